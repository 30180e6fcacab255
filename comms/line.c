#include "comms/line.h"

#include "comms/port.h"
#include "core/clock.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/socket.h>
#include <termios.h>
#include <unistd.h>

enum { CONNECT_MS = 1500, QUIET_MS = 60, LONGEST_DRAIN_MS = 2000, LONGEST_ANSWER = 300 };

enum wait { WAIT_READY, WAIT_OVER, WAIT_INTERRUPTED };

void line_init(struct line *line, const struct endpoint *endpoint, int interrupt)
{
    *line = (struct line){.endpoint = *endpoint, .port = -1, .interrupt = interrupt};
}

void line_close(struct line *line)
{
    if (line->port >= 0)
        port_close(line->port);
    line->port = -1;
}

static enum wait wait_for(const struct line *line, int port, short events, int64_t ms)
{
    struct pollfd watched[] = {{.fd = port, .events = events}, {.fd = line->interrupt, .events = POLLIN}};
    const int count = poll(watched, COUNT(watched), ms > 0 ? (int)ms : 0);
    return watched[1].revents ? WAIT_INTERRUPTED : count > 0 ? WAIT_READY : WAIT_OVER;
}

bool line_pause(const struct line *line, int ms)
{
    return wait_for(line, -1, 0, ms) != WAIT_INTERRUPTED;
}

static bool broken(struct line *line, int cause, struct error *error)
{
    char name[200];
    endpoint_describe(&line->endpoint, name, sizeof name);
    line_close(line);
    return FAIL(error, "%s: %s", name, cause ? strerror(cause) : "the other end has gone");
}

static bool finish_connecting(struct line *line, struct error *error)
{
    int cause = ETIMEDOUT;
    socklen_t size = sizeof cause;
    if (wait_for(line, line->port, POLLOUT, CONNECT_MS) == WAIT_READY)
        getsockopt(line->port, SOL_SOCKET, SO_ERROR, &cause, &size);
    return !cause || broken(line, cause, error);
}

static bool is_serial(const struct line *line)
{
    return line->endpoint.transport == TRANSPORT_SERIAL;
}

bool line_switch(struct line *line, struct framing framing, struct error *error)
{
    const struct framing *now = &line->framing;
    if (!is_serial(line) || (now->baud == framing.baud && now->bits == framing.bits && now->parity == framing.parity &&
                             now->stop == framing.stop))
        return true;
    tcdrain(line->port);
    line->framing = framing;
    return port_set_framing(line->port, framing, error) || broken(line, errno, error);
}

bool line_ready(struct line *line, const struct endpoint *link, struct framing usual, struct error *error)
{
    const struct framing framing = framing_or(link->framing, usual);
    line->turn_ms = link->turn_ms;
    /* This is how a connection that was closed meanwhile, or an adapter that was pulled, comes to light. */
    line_drain(line, 0);
    if (line->port >= 0)
        return line_switch(line, framing, error);
    line->framing = is_serial(line) ? framing : (struct framing){0};
    line->port = port_open(link, framing, error);
    if (line->port < 0)
        return false;
    if (line->endpoint.transport != TRANSPORT_TCP) {
        line->quirks.echo_known_until_ms = 0; /* it may be another adapter */
        return true;
    }
    if (!finish_connecting(line, error))
        return false;
    quirks_note_connection(&line->quirks, clock_monotonic_ms());
    return true;
}

static void trace(const struct line *line, bool sent, const uint8_t *bytes, size_t count)
{
    if (!line->trace)
        return;
    if (!line->trace_in_brackets)
        fputs(sent ? "  sent    " : "  received", line->trace);
    for (size_t i = 0; i < count; i++) {
        if (line->trace_in_brackets)
            fprintf(line->trace, sent ? "[%02X]" : "<%02X>", bytes[i]);
        else
            fprintf(line->trace, " %02X", bytes[i]);
    }
    fputc('\n', line->trace);
}

/* Returns how many bytes came, or -1 once it has closed the line. */
static ssize_t take_in(struct line *line, struct error *error)
{
    struct frame_finder *finder = &line->finder;
    const size_t room = frame_finder_room(finder);
    const ssize_t count = read(line->port, finder->bytes + finder->count, room);
    if (count < 0 ? errno == EAGAIN || errno == EINTR : count == 0 && line->endpoint.transport == TRANSPORT_UDP)
        return 0;
    if (count <= 0)
        return broken(line, count ? errno : 0, error) - 1;
    trace(line, false, finder->bytes + finder->count, (size_t)count);
    finder->count += (size_t)count;
    return count;
}

ssize_t line_receive(struct line *line, int64_t wait_ms, struct error *error)
{
    const enum wait outcome = wait_for(line, line->port, POLLIN, wait_ms);
    if (outcome != WAIT_INTERRUPTED)
        return outcome == WAIT_READY ? take_in(line, error) : 0;
    error_set(error, "interrupted");
    return -1;
}

size_t line_drain(struct line *line, int silence_ms)
{
    const int64_t end_ms = clock_monotonic_ms() + (silence_ms ? LONGEST_DRAIN_MS : 20);
    struct error ignored;
    size_t dropped = 0;
    for (ssize_t count; line->port >= 0 && wait_for(line, line->port, POLLIN, silence_ms) == WAIT_READY &&
                        (count = take_in(line, &ignored)) >= 0 && clock_monotonic_ms() < end_ms;)
        dropped += (size_t)count;
    line->finder.count = 0;
    return dropped;
}

bool line_send(struct line *line, const struct frame *frame, struct error *error)
{
    line_drain(line, line->turn_ms);
    if (line->port < 0)
        return broken(line, 0, error);
    trace(line, true, frame->bytes, frame->size);
    const ssize_t count = is_serial(line) ? write(line->port, frame->bytes, frame->size)
                                          : send(line->port, frame->bytes, frame->size, MSG_NOSIGNAL);
    return count == (ssize_t)frame->size || broken(line, count < 0 ? errno : ENOBUFS, error);
}

static bool find_answer(struct line *line, const struct question *question, bool quiet, struct frame *answer)
{
    const struct frame *request = question->request;
    struct frame_finder *finder = &line->finder;
    /* Some level converters give back all that is sent. */
    if (question->ends_quiet && finder->count >= request->size && !memcmp(finder->bytes, request->bytes, request->size))
        memmove(finder->bytes, finder->bytes + request->size, finder->count -= request->size);
    while ((quiet || !question->ends_quiet) && frame_finder_next(finder, question->measure, quiet, answer))
        if (question->accept(request, answer, question->context))
            return true;
    return false;
}

bool line_await(struct line *line, const struct question *question, struct frame *answer, struct error *error)
{
    const int quiet_ms = (question->ends_quiet ? 3 : 1) * QUIET_MS + framing_time_ms(line->framing, 4);
    const int64_t first_byte_by_ms =
        clock_monotonic_ms() + framing_time_ms(line->framing, question->request->size) + question->answer_ms;
    const int64_t last_byte_by_ms = first_byte_by_ms + framing_time_ms(line->framing, LONGEST_ANSWER) + 2 * quiet_ms;
    size_t heard = 0;
    for (bool quiet = false;;) {
        if (find_answer(line, question, quiet, answer))
            return true;
        /* An answer that has begun in time may take as long as its bytes need. */
        const int64_t now_ms = clock_monotonic_ms();
        const bool coming = heard && !quiet;
        if (now_ms >= (coming ? last_byte_by_ms : first_byte_by_ms))
            return FAIL(error,
                        heard > question->request->size ? "no sound answer, only noise or other frames" : "no answer");
        const enum wait outcome = wait_for(line, line->port, POLLIN, coming ? quiet_ms : first_byte_by_ms - now_ms);
        const ssize_t count = outcome == WAIT_READY ? take_in(line, error) : 0;
        if (count < 0 || outcome == WAIT_INTERRUPTED)
            return count < 0 ? false : FAIL(error, "interrupted");
        heard += (size_t)count;
        quiet = outcome == WAIT_OVER;
    }
}

bool line_ask(struct line *line, const struct question *question, struct frame *answer, struct error *error)
{
    const struct framing asking = line->framing;
    for (int try = 0; try <= question->retries && line->port >= 0; try++) {
        if (!line_pause(line, 0))
            return FAIL(error, "interrupted");
        if (!line_switch(line, asking, error) || !line_send(line, question->request, error) ||
            !line_switch(line, framing_or(question->answer_framing, asking), error))
            return false;
        if (line_await(line, question, answer, error)) {
            /* After a repeat there may be two answers, and the second must not be left for the next request. */
            if (try > 0)
                line_drain(line, question->answer_ms);
            return true;
        }
    }
    return false;
}
