#include "comms/habits.h"

#include "core/clock.h"
#include "core/text.h"

enum {
    PATIENCE_MS = 5 * SECOND_MS, /* with a connection that may only be deaf so far; every other one gets thrice that */
    TRIAL_WAIT_MS = 2 * SECOND_MS,
    DEAFNESS_KEPT_MS = 10 * MINUTE_MS,
    PROOF = 2, /* connections in a row; one alone may have met an outage */
};

void habits_note_connection(struct habits *habits, int64_t now_ms)
{
    const bool hung_up = habits->opened_ms && !habits->given_up;
    habits->fruitless = habits->opened_ms && !habits->answers ? habits->fruitless + 1 : 0;
    if (habits->answers)
        habits->short_lived = hung_up && habits->answers == 1 ? habits->short_lived + 1 : 0;
    if (habits->deaf >= PROOF && now_ms - habits->deaf_seen_ms > DEAFNESS_KEPT_MS)
        habits->deaf = PROOF - 1;

    habits->wait_ms = 0;
    if (habits->deaf >= PROOF)
        habits->wait_ms = habits->deaf_ms;
    else if (hung_up && habits->fruitless && habits->fruitless % 2 == 0)
        habits->wait_ms = TRIAL_WAIT_MS; /* some hang up on a request that comes too early */
    habits->opened_ms = now_ms;
    habits->answers = habits->silences = 0;
    habits->given_up = false;
}

static void note_first_answer(struct habits *habits, struct request_kind kind, int64_t sent_ms)
{
    const struct request_kind *ignored = &habits->ignored;
    const int64_t age_ms = sent_ms - habits->opened_ms;
    if (!habits->silences) {
        if (!habits->wait_ms)
            habits->deaf = 0;
        return;
    }
    /* It may have been the request that was ignored, and not the moment. */
    if (kind.unit != ignored->unit || kind.function != ignored->function || kind.answer_size < ignored->answer_size)
        return;
    if (age_ms > 3 * PATIENCE_MS)
        return;
    if (habits->wait_ms)
        habits->deaf = 0; /* waiting did not help */
    if (!habits->deaf || age_ms < habits->deaf_ms)
        habits->deaf_ms = (int)age_ms;
    habits->deaf++;
    habits->deaf_seen_ms = sent_ms;
}

void habits_note_answer(struct habits *habits, struct request_kind kind, int64_t sent_ms)
{
    if (habits->answers)
        habits->short_lived = 0;
    else
        note_first_answer(habits, kind, sent_ms);
    habits->answers += habits->answers < 2;
    habits->silences = 0;
}

bool habits_note_silence(struct habits *habits, struct request_kind kind, bool patient, int64_t now_ms)
{
    habits->ignored = kind;
    if (!habits->silences) {
        habits->silences = 1;
        habits->silent_since_ms = now_ms;
        return false;
    }
    habits->silences = 2;
    int patience_ms = 0;
    if (!habits->answers && habits->fruitless % 2)
        patience_ms = 3 * PATIENCE_MS;
    else if (!habits->answers || habits->deaf || patient)
        patience_ms = PATIENCE_MS;
    habits->given_up = now_ms - habits->silent_since_ms >= patience_ms;
    return habits->given_up;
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

void habits_describe(const struct habits *habits, struct error *list)
{
    if (habits->echoes)
        detected_add(list, "the adapter echoes");
    if (habits->short_lived >= PROOF)
        detected_add(list, "closes after each answer");
    if (habits->deaf)
        detected_add(list, "deaf for up to %.1f s after connecting", (double)habits->deaf_ms / SECOND_MS);
}
