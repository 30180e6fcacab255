#include "comms/quirks.h"

#include "core/clock.h"
#include "core/text.h"

enum {
    PATIENCE_MS = 5 * SECOND_MS, /* with a connection that may only be deaf so far; every other one gets thrice that */
    TRIAL_WAIT_MS = 2 * SECOND_MS,
    DEAFNESS_KEPT_MS = 10 * MINUTE_MS,
    PROOF = 2, /* connections in a row; one alone may have met an outage */
};

void quirks_note_connection(struct quirks *quirks, int64_t now_ms)
{
    const bool hung_up = quirks->opened_ms && !quirks->given_up;
    quirks->useless_connections = quirks->opened_ms && !quirks->answers ? quirks->useless_connections + 1 : 0;
    if (quirks->answers)
        quirks->short_lived = hung_up && quirks->answers == 1 ? quirks->short_lived + 1 : 0;
    if (quirks->deaf >= PROOF && now_ms - quirks->deaf_seen_ms > DEAFNESS_KEPT_MS)
        quirks->deaf = PROOF - 1;

    quirks->wait_ms = 0;
    if (quirks->deaf >= PROOF)
        quirks->wait_ms = quirks->deaf_ms;
    else if (hung_up && quirks->useless_connections && quirks->useless_connections % 2 == 0)
        quirks->wait_ms = TRIAL_WAIT_MS; /* some hang up on a request that comes too early */
    quirks->opened_ms = now_ms;
    quirks->answers = quirks->silences = 0;
    quirks->given_up = false;
}

static void note_first_answer(struct quirks *quirks, struct request_kind kind, int64_t sent_ms)
{
    const struct request_kind *ignored = &quirks->ignored;
    const int64_t age_ms = sent_ms - quirks->opened_ms;
    if (!quirks->silences) {
        if (!quirks->wait_ms)
            quirks->deaf = 0;
        return;
    }
    /* It may have been the request that was ignored, and not the moment. */
    if (kind.unit != ignored->unit || kind.function != ignored->function || kind.answer_size < ignored->answer_size)
        return;
    if (age_ms > 3 * PATIENCE_MS)
        return;
    if (quirks->wait_ms)
        quirks->deaf = 0; /* waiting did not help */
    if (!quirks->deaf || age_ms < quirks->deaf_ms)
        quirks->deaf_ms = (int)age_ms;
    quirks->deaf++;
    quirks->deaf_seen_ms = sent_ms;
}

void quirks_note_answer(struct quirks *quirks, struct request_kind kind, int64_t sent_ms)
{
    if (quirks->answers)
        quirks->short_lived = 0;
    else
        note_first_answer(quirks, kind, sent_ms);
    quirks->answers += quirks->answers < 2;
    quirks->silences = 0;
}

bool quirks_note_silence(struct quirks *quirks, struct request_kind kind, bool patient, int64_t now_ms)
{
    quirks->ignored = kind;
    if (!quirks->silences) {
        quirks->silences = 1;
        quirks->silent_since_ms = now_ms;
        return false;
    }
    quirks->silences = 2;
    int patience_ms = 0;
    if (!quirks->answers && quirks->useless_connections % 2)
        patience_ms = 3 * PATIENCE_MS;
    else if (!quirks->answers || quirks->deaf || patient)
        patience_ms = PATIENCE_MS;
    quirks->given_up = now_ms - quirks->silent_since_ms >= patience_ms;
    return quirks->given_up;
}

void detected_add(struct error *list, const char *format, ...)
{
    char item[120];
    va_list arguments;
    va_start(arguments, format);
    text_format_printable(item, sizeof item, format, arguments);
    va_end(arguments);
    text_append(list->text, sizeof list->text, "%s%s", *list->text ? "; " : "", item);
}

void quirks_describe(const struct quirks *quirks, struct error *list)
{
    if (quirks->echoes)
        detected_add(list, "the adapter echoes");
    if (quirks->short_lived >= PROOF)
        detected_add(list, "closes after each answer");
    if (quirks->deaf)
        detected_add(list, "deaf for up to %.1f s after connecting", (double)quirks->deaf_ms / SECOND_MS);
}
