#include "comms/modbus/master.h"

#include <string.h>

enum { BUSY_REPEATS = 3, FIRST_BUSY_PAUSE_MS = 30, LACK_KEPT_MS = HOUR_MS };

const char *const modbus_area_names[] = {"coil", "discrete", "input", "holding", NULL};

bool modbus_master_ready(struct modbus_master *master, struct line *line, const struct modbus_target *target,
                         struct error *error)
{
    master->line = line;
    master->target = *target;
    master->busy_answers = 0;
    return modbus_line_ready(line, target, error);
}

/* A device that stays busy gets one try at the round's other requests, so that it does not hold the line. */
static enum modbus_outcome transact(struct modbus_master *master, const struct modbus_request *request,
                                    struct modbus_answer *answer, struct error *error)
{
    enum modbus_outcome outcome;
    do
        outcome = modbus_transact(master->line, &master->target, request, answer, error);
    while (outcome == MODBUS_BUSY && master->busy_answers < BUSY_REPEATS &&
           line_pause(master->line, FIRST_BUSY_PAUSE_MS << master->busy_answers++));
    if (outcome != MODBUS_BUSY)
        master->busy_answers = 0;
    if (outcome == MODBUS_ANSWERED)
        master->proven |= UINT32_C(1) << request->function;
    master->exception = answer->exception;
    return outcome;
}

enum modbus_outcome modbus_master_read(struct modbus_master *master, struct modbus_span *span, struct error *error)
{
    static const enum modbus_function functions[] = {MODBUS_READ_COILS, MODBUS_READ_DISCRETE, MODBUS_READ_INPUT,
                                                     MODBUS_READ_HOLDING};
    const struct modbus_request request = {functions[span->area], span->first, span->count, NULL};
    struct modbus_answer answer;
    const enum modbus_outcome outcome = transact(master, &request, &answer, error);
    if (outcome != MODBUS_ANSWERED)
        return outcome;
    if (span->area >= AREA_INPUT)
        memcpy(span->data, answer.data, 2 * (size_t)span->count);
    for (int i = 0; span->area < AREA_INPUT && i < span->count; i++)
        span->data[i] = answer.data[i / 8] >> i % 8 & 1;
    return outcome;
}

bool modbus_master_answers(struct modbus_master *master, struct modbus_span *span)
{
    struct error ignored;
    enum modbus_outcome outcome = modbus_master_read(master, span, &ignored);
    /* The first answer after a silence may have been dropped as a late one. */
    if (outcome == MODBUS_LOST && master->line->port >= 0)
        outcome = modbus_master_read(master, span, &ignored);
    if (outcome != MODBUS_ANSWERED && outcome != MODBUS_REFUSED)
        return false;
    /* A device answers in order, so no earlier request's answer can come now. */
    master->line->quirks.unanswered[master->target.unit] = 0;
    return true;
}

static enum modbus_outcome write_by(struct modbus_master *master, enum modbus_function function,
                                    const struct modbus_span *span, struct error *error)
{
    const int step = function >= MODBUS_WRITE_COILS ? span->count : 1, size = span->area == AREA_COIL ? 1 : 2;
    enum modbus_outcome outcome = MODBUS_ANSWERED;
    struct modbus_answer answer;
    for (int i = 0; i < span->count && outcome == MODBUS_ANSWERED; i += step)
        outcome = transact(master, &(struct modbus_request){function, span->first + i, step, span->data + i * size},
                           &answer, error);
    return outcome;
}

/* Some devices ignore a function that they lack. It looks so when one answers a read between two such silences. */
static bool is_alive(struct modbus_master *master, enum modbus_function function, const struct modbus_span *span)
{
    /* A dead one is tested only every other time, as each test costs a time-out. */
    if (master->in_doubt) {
        master->in_doubt = false;
        return false;
    }
    const struct modbus_request read =
        modbus_test_read(&master->target, &(struct modbus_request){.function = function, .first = span->first});
    struct modbus_answer answer;
    struct error ignored;
    const enum modbus_outcome outcome = transact(master, &read, &answer, &ignored);
    master->in_doubt = outcome == MODBUS_SILENT;
    return outcome == MODBUS_ANSWERED || outcome == MODBUS_REFUSED;
}

static enum modbus_function other_of_pair(enum modbus_function function)
{
    const int distance = MODBUS_WRITE_COILS - MODBUS_WRITE_COIL;
    return (enum modbus_function)((int)function + (function < MODBUS_WRITE_COILS ? distance : -distance));
}

static enum modbus_function choose_function(struct modbus_master *master, const struct modbus_span *span)
{
    const bool registers = span->area != AREA_COIL;
    const enum modbus_function single = registers ? MODBUS_WRITE_REGISTER : MODBUS_WRITE_COIL;
    const enum modbus_function usual = span->count == 1 ? single : other_of_pair(single);
    if (master->lacks[registers].function != (int)usual)
        return usual;
    if (clock_monotonic_ms() - master->lacks[registers].found_ms < LACK_KEPT_MS)
        return other_of_pair(usual);
    master->lacks[registers].function = 0;
    return usual;
}

enum modbus_outcome modbus_master_write(struct modbus_master *master, const struct modbus_span *span,
                                        struct error *error)
{
    const enum modbus_function function = choose_function(master, span);
    enum modbus_outcome outcome = write_by(master, function, span, error);
    bool lacked = false;
    if (outcome == MODBUS_SILENT && !(master->proven >> function & 1) && is_alive(master, function, span)) {
        outcome = write_by(master, function, span, error);
        lacked = outcome == MODBUS_SILENT;
    }
    const int exception = master->exception;
    lacked |= outcome == MODBUS_REFUSED && exception == MODBUS_NO_FUNCTION;
    /* Not every device gives the right code. But a value that was refused whole must not be written in halves. */
    const bool worth_trying = outcome == MODBUS_REFUSED && span->count == 1 && exception <= MODBUS_BAD_VALUE &&
                              !(master->proven >> function & 1);
    if (!lacked && !worth_trying)
        return outcome;

    struct error other_error;
    const enum modbus_outcome other = write_by(master, other_of_pair(function), span, &other_error);
    if (!lacked && other != MODBUS_ANSWERED) {
        master->exception = exception;
        return outcome;
    }
    if (other != MODBUS_ANSWERED) {
        *error = other_error;
    } else if (lacked) {
        master->lacks[span->area != AREA_COIL].function = (int)function;
        master->lacks[span->area != AREA_COIL].found_ms = clock_monotonic_ms();
    }
    return other;
}

enum modbus_outcome modbus_master_exchange(struct modbus_master *master, int address, uint16_t request,
                                           uint16_t *answer, struct error *error)
{
    const uint8_t word[] = {(uint8_t)(request >> 8), (uint8_t)request};
    struct modbus_answer got;
    const enum modbus_outcome outcome =
        transact(master, &(struct modbus_request){MODBUS_WRITE_AND_READ, address, 1, word}, &got, error);
    if (outcome == MODBUS_ANSWERED)
        *answer = big_endian16(got.data);
    return outcome;
}

void modbus_master_describe(const struct modbus_master *master, struct error *list)
{
    list->text[0] = '\0';
    if (master->line)
        quirks_describe(&master->line->quirks, list);
    for (size_t i = 0; i < COUNT(master->lacks); i++)
        if (master->lacks[i].function)
            detected_add(list, "lacks function %d, so gets %d", master->lacks[i].function,
                         (int)other_of_pair((enum modbus_function)master->lacks[i].function));
}
