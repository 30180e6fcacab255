#include "comms/echo.h"

#include <string.h>

enum {
    LATEST_MS = 500,
    PROMPT_MS = 30, /* a USB adapter holds bytes back for up to 16 ms */
};

int echo_expect(struct echo_filter *filter, const struct frame *request, const struct frame *reply)
{
    filter->repeats = request->size == reply->size && !memcmp(request->bytes, reply->bytes, reply->size);
    filter->missed = true;
    filter->reply = *reply;
    if (!filter->repeats || filter->state == ECHO_PRESENT)
        return LATEST_MS;
    if (filter->state == ECHO_ABSENT)
        echo_give_up(filter);
    return PROMPT_MS;
}

void echo_give_up(struct echo_filter *filter)
{
    filter->reply.size = 0;
}

bool echo_remove(struct echo_filter *filter, struct frame_finder *received)
{
    const struct frame *reply = &filter->reply;
    for (size_t at = 0; reply->size && at < received->count; at++) {
        const size_t left = received->count - at;
        if (memcmp(received->bytes + at, reply->bytes, left < reply->size ? left : reply->size) != 0)
            continue;
        if (left < reply->size)
            return false;
        frame_finder_remove(received, at, reply->size);
        filter->missed = false;
        if (!filter->repeats)
            filter->state = ECHO_PRESENT;
        echo_give_up(filter);
    }
    return true;
}

void echo_note_request(struct echo_filter *filter, bool after_noise)
{
    /* A copy of a write that came late may have been the echo after all. */
    if (filter->missed && !filter->repeats)
        filter->state = after_noise ? ECHO_UNKNOWN : ECHO_ABSENT;
    filter->missed = false;
    echo_give_up(filter);
}
