#include "comms/modbus/transaction.h"

#include "comms/port.h"
#include "core/clock.h"

#include <modbus/modbus.h>
#include <string.h>

enum {
    ECHO_KNOWN_MS = 3 * SECOND_MS,
    LONGEST_ANSWER_MS = 3 * SECOND_MS, /* once begun, beyond the time of its bytes on our own line */
    SETTLE_MS = 20,
};

struct attempt {
    struct line *line;
    const struct modbus_target *target;
    struct error *error;
    struct modbus_query query;
    bool own_answer; /* the request's echo would pass for its answer */
    bool sent, echoed;
    size_t heard;
    struct frame answer;
};

bool modbus_line_ready(struct line *line, const struct modbus_target *target, struct error *error)
{
    line->trace_in_brackets = true;
    return line_ready(line, target->link, (struct framing){19200, 8, 'E', 1}, error);
}

static bool is_rtu(const struct modbus_target *target)
{
    return target->rtu_over_tcp || target->link->transport == TRANSPORT_SERIAL;
}

static bool is_echo_known(const struct attempt *attempt)
{
    /* No adapter stands in the way of Modbus TCP, unless it has been seen to. */
    if (!is_rtu(attempt->target) && !attempt->line->quirks.echoes)
        return true;
    return clock_monotonic_ms() < attempt->line->quirks.echo_known_until_ms;
}

static int answer_ms(const struct attempt *attempt)
{
    return attempt->target->answer_ms + framing_time_ms(attempt->line->framing, 8 + attempt->query.frame.size);
}

static enum modbus_find find(struct attempt *attempt, bool echo_possible, bool ended)
{
    const struct modbus_search search = {echo_possible && !attempt->echoed, ended};
    struct frame_finder *received = &attempt->line->finder;
    const enum modbus_find found = modbus_query_find(&attempt->query, search, received, &attempt->answer);
    if (found != MODBUS_FOUND_ECHO)
        return found;
    attempt->echoed = true;
    return modbus_query_find(&attempt->query, (struct modbus_search){false, ended}, received, &attempt->answer);
}

static enum modbus_outcome await_answer(struct attempt *attempt, bool echo_possible)
{
    struct line *line = attempt->line;
    const int64_t begun_by_ms = clock_monotonic_ms() + answer_ms(attempt);
    const int64_t ended_by_ms = begun_by_ms + framing_time_ms(line->framing, 256) + LONGEST_ANSWER_MS;
    for (int64_t until_ms = begun_by_ms; clock_monotonic_ms() < until_ms;) {
        const ssize_t count = line_receive(line, until_ms - clock_monotonic_ms(), attempt->error);
        if (count < 0)
            return MODBUS_LOST;
        if (!count)
            continue;
        attempt->heard += (size_t)count;
        const enum modbus_find found = find(attempt, echo_possible, false);
        if (found == MODBUS_FOUND_ANSWER)
            return MODBUS_ANSWERED;
        until_ms = found == MODBUS_FOUND_BEGINNING ? clock_monotonic_ms() + answer_ms(attempt) : begun_by_ms;
        until_ms = until_ms < ended_by_ms ? until_ms : ended_by_ms;
    }
    if (find(attempt, echo_possible, true) == MODBUS_FOUND_ANSWER)
        return MODBUS_ANSWERED;
    if (attempt->heard > (attempt->echoed ? attempt->query.frame.size : 0))
        error_set(attempt->error, "no sound answer, only noise or other frames");
    else
        error_set(attempt->error, attempt->echoed ? "no answer, only the adapter's echo" : "no answer");
    return MODBUS_SILENT;
}

static void learn_echo(const struct attempt *attempt, bool answered)
{
    struct quirks *quirks = &attempt->line->quirks;
    const int64_t now_ms = clock_monotonic_ms();
    if (attempt->echoed && (answered || !attempt->own_answer)) {
        quirks->echoes = true;
        quirks->echo_known_until_ms = now_ms + ECHO_KNOWN_MS;
    } else if (answered && !attempt->own_answer) {
        /* Bytes besides the answer may be an echo that was garbled, so then it is checked once more. */
        const bool garbled = quirks->echoes && attempt->heard > attempt->answer.size;
        quirks->echoes = false;
        quirks->echo_known_until_ms = garbled ? 0 : now_ms + ECHO_KNOWN_MS;
    }
}

static void learn_connection(const struct attempt *attempt, enum modbus_outcome outcome, int64_t sent_ms)
{
    struct line *line = attempt->line;
    if (line->endpoint.transport != TRANSPORT_TCP || outcome == MODBUS_LOST)
        return;
    if (outcome == MODBUS_ANSWERED)
        quirks_note_answer(&line->quirks, attempt->query.kind, sent_ms);
    else if (quirks_note_silence(&line->quirks, attempt->query.kind, is_rtu(attempt->target), clock_monotonic_ms()))
        line_close(line);
}

static enum modbus_outcome ask_once(struct attempt *attempt)
{
    struct line *line = attempt->line;
    if (!line_pause(line, 0)) {
        error_set(attempt->error, "interrupted");
        return MODBUS_LOST;
    }
    if (!modbus_line_ready(line, attempt->target, attempt->error))
        return MODBUS_LOST;
    const int64_t deaf_ms = line->quirks.opened_ms + line->quirks.wait_ms - clock_monotonic_ms();
    if (deaf_ms > 0)
        line_drain(line, (int)deaf_ms);
    const bool echo_possible = !attempt->own_answer || line->quirks.echoes || !is_echo_known(attempt);
    const int64_t sent_ms = clock_monotonic_ms();
    attempt->echoed = false;
    attempt->heard = 0;
    attempt->sent = true;
    if (!line_send(line, &attempt->query.frame, attempt->error))
        return MODBUS_LOST;
    const enum modbus_outcome outcome = await_answer(attempt, echo_possible);
    learn_echo(attempt, outcome == MODBUS_ANSWERED);
    learn_connection(attempt, outcome, sent_ms);
    return outcome;
}

static int exception_of(const struct attempt *attempt)
{
    const uint8_t *function = attempt->answer.bytes + attempt->query.header + 1;
    if (!(*function & MODBUS_EXCEPTION_FLAG))
        return 0;
    return function[1] ? function[1] : MODBUS_EXCEPTION_NOT_DEFINED;
}

/* Keeps the silence between two frames. Returns whether a second answer came in it. */
static bool is_followed(struct attempt *attempt)
{
    struct line *line = attempt->line;
    const int gap_ms = 1 + framing_time_ms(line->framing, 3);
    const int64_t end_ms = clock_monotonic_ms() + answer_ms(attempt);
    struct error ignored;
    struct frame second;
    do {
        if (modbus_query_find(&attempt->query, (struct modbus_search){0}, &line->finder, &second) ==
            MODBUS_FOUND_ANSWER)
            return true;
    } while (clock_monotonic_ms() < end_ms && line_receive(line, gap_ms, &ignored) > 0);
    return false;
}

/* RTU answers carry no number. One may be a lost request's if it has that one's shape, or has another close behind
 * it. Neither is believed, and the line must fall silent before the next. */
static enum modbus_outcome doubt_late_answer(struct attempt *attempt, enum modbus_outcome outcome)
{
    const struct request_kind *kind = &attempt->query.kind;
    uint64_t *unanswered = &attempt->line->quirks.unanswered[kind->unit];
    const uint64_t shape = UINT64_C(1) << (7 * (size_t)kind->function + kind->answer_size) % 64;
    if (outcome != MODBUS_ANSWERED) {
        *unanswered |= attempt->sent ? shape : 0;
        line_drain(attempt->line, SETTLE_MS + framing_time_ms(attempt->line->framing, 3));
        return outcome;
    }
    const bool followed = is_followed(attempt);
    if (!followed && !(*unanswered & (exception_of(attempt) ? UINT64_MAX : shape)))
        return MODBUS_ANSWERED;
    line_drain(attempt->line, answer_ms(attempt));
    *unanswered = 0;
    if (followed)
        attempt->line->quirks.echo_known_until_ms = 0;
    error_set(attempt->error, "an answer that may have been a late one was dropped");
    return MODBUS_LOST;
}

static enum modbus_outcome ask(struct attempt *attempt)
{
    const struct line *line = attempt->line;
    enum modbus_outcome outcome = ask_once(attempt);
    /* A device that hangs up after an answer may do so just as the next request leaves. */
    if (outcome == MODBUS_LOST && attempt->sent && line->port < 0 && line->quirks.answers)
        outcome = ask_once(attempt);
    return is_rtu(attempt->target) ? doubt_late_answer(attempt, outcome) : outcome;
}

static void prepare(struct attempt *attempt, const struct modbus_request *request)
{
    const struct modbus_target *target = attempt->target;
    modbus_query_build(&attempt->query, request, target->unit, is_rtu(target), ++attempt->line->requests);
    attempt->own_answer = modbus_query_is_own_answer(&attempt->query);
}

struct modbus_request modbus_test_read(const struct modbus_target *target, const struct modbus_request *request)
{
    const enum modbus_function function = request->function;
    if (target->idle_register)
        return (struct modbus_request){MODBUS_READ_HOLDING, target->idle_register, 1, NULL};
    if (function < MODBUS_WRITE_COIL)
        return (struct modbus_request){function, request->first, 1, NULL};
    const bool coils = function == MODBUS_WRITE_COIL || function == MODBUS_WRITE_COILS;
    return (struct modbus_request){coils ? MODBUS_READ_COILS : MODBUS_READ_HOLDING, request->first, 1, NULL};
}

/* Sends a request whose echo cannot be mistaken. Returns whether it went out and no echo came. */
static bool test_for_echo(const struct attempt *of, const struct modbus_request *request)
{
    struct error ignored;
    struct attempt test = {.line = of->line, .target = of->target, .error = &ignored};
    const struct modbus_request read = modbus_test_read(of->target, request);
    prepare(&test, &read);
    const enum modbus_outcome outcome = ask(&test);
    return !test.echoed && (test.answer.size || (outcome == MODBUS_SILENT && !test.heard));
}

/* For a request that equals its answer: one copy counts only on a line that is known not to echo. */
static enum modbus_outcome ask_past_echo(struct attempt *attempt, const struct modbus_request *request)
{
    struct quirks *quirks = &attempt->line->quirks;
    if (!is_echo_known(attempt))
        test_for_echo(attempt, request);
    const bool known = is_echo_known(attempt);
    const enum modbus_outcome outcome = ask(attempt);
    if (known || outcome != MODBUS_SILENT || !attempt->echoed || !test_for_echo(attempt, request))
        return outcome;
    /* The one copy was the answer. A device that ignores reads would make every further test as slow as this. */
    if (!is_echo_known(attempt))
        quirks->echo_known_until_ms = clock_monotonic_ms() + HOUR_MS;
    quirks->echoes = false;
    quirks->unanswered[attempt->target->unit] = 0;
    attempt->answer = attempt->query.frame;
    return MODBUS_ANSWERED;
}

static enum modbus_outcome outcome_of(int exception)
{
    switch (exception) {
    case 0:
        return MODBUS_ANSWERED;
    case MODBUS_EXCEPTION_ACKNOWLEDGE:
    case MODBUS_EXCEPTION_SLAVE_OR_SERVER_BUSY:
        return MODBUS_BUSY;
    case MODBUS_EXCEPTION_GATEWAY_PATH:
        return MODBUS_LOST;
    case MODBUS_EXCEPTION_GATEWAY_TARGET:
        return MODBUS_SILENT;
    default:
        return MODBUS_REFUSED;
    }
}

enum modbus_outcome modbus_transact(struct line *line, const struct modbus_target *target,
                                    const struct modbus_request *request, struct modbus_answer *answer,
                                    struct error *error)
{
    struct attempt attempt = {.line = line, .target = target, .error = error};
    answer->exception = 0;
    prepare(&attempt, request);
    const enum modbus_outcome outcome = attempt.own_answer ? ask_past_echo(&attempt, request) : ask(&attempt);
    if (outcome != MODBUS_ANSWERED)
        return outcome;
    answer->exception = exception_of(&attempt);
    if (!answer->exception)
        memcpy(answer->data, attempt.answer.bytes + attempt.query.header + 3, attempt.query.kind.answer_size - 3);
    else if (answer->exception < MODBUS_EXCEPTION_MAX && answer->exception != MODBUS_EXCEPTION_NOT_DEFINED)
        error_set(error, "%s", modbus_strerror(MODBUS_ENOBASE + answer->exception));
    else
        error_set(error, "exception %d", answer->exception);
    return outcome_of(answer->exception);
}
