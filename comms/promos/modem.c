#include "comms/promos/modem.h"

#include "core/clock.h"
#include "core/text.h"

#include <ctype.h>
#include <string.h>

enum { DIALLING_MS = MINUTE_MS, COMMAND_MS = 2 * SECOND_MS, GUARD_MS = 1100, LONGEST_LINE = 80 };

static const char *const results[] = {"CONNECT", "OK", "BUSY", "NO CARRIER", "NO DIAL", "NO ANSWER", "ERROR"};

int modem_measure(const uint8_t *bytes, size_t count)
{
    size_t size = 0;
    while (size < count && size < LONGEST_LINE && isprint(bytes[size]))
        size++;
    return size == count ? FRAME_UNFINISHED : size && bytes[size] == '\r' ? (int)size + 1 : NOT_A_FRAME;
}

static bool is_result(const struct frame *request, const struct frame *answer, void *context)
{
    (void)request;
    const char **result = context;
    for (size_t i = 0; i < COUNT(results) && !*result; i++)
        if (answer->size > strlen(results[i]) && !memcmp(answer->bytes, results[i], strlen(results[i])))
            *result = results[i];
    return *result != NULL;
}

/* Returns the modem's result, or NULL. */
static const char *command(struct line *line, const char *text, int answer_ms, struct error *error)
{
    struct frame request = {0}, answer;
    const char *result = NULL;
    frame_add(&request, text, strlen(text));
    line_ask(line, &(struct question){&request, modem_measure, is_result, &result, .answer_ms = answer_ms}, &answer,
             error);
    return result;
}

bool modem_dial(struct line *line, const char *number, struct error *error)
{
    char text[LONGEST_LINE];
    /* A restart in the middle of a call leaves the modem on line, and deaf to commands. */
    if (!command(line, "AT\r", COMMAND_MS, error)) {
        modem_hang_up(line);
        if (!command(line, "AT\r", COMMAND_MS, error))
            return FAIL(error, "the modem does not answer");
    }
    text_format(text, sizeof text, "ATD%s\r", number);
    const char *result = command(line, text, DIALLING_MS, error);
    if (!result)
        command(line, "\r", COMMAND_MS, error); /* any key ends the attempt */
    return result == results[0] || FAIL(error, "dialling %s: %s", number, result ? result : "no result");
}

void modem_hang_up(struct line *line)
{
    /* A call must end even when the controller is stopping. */
    const int interrupt = line->interrupt;
    struct error ignored;
    line->interrupt = -1;
    line_pause(line, GUARD_MS);
    command(line, "+++", COMMAND_MS, &ignored);
    command(line, "ATH0\r", COMMAND_MS, &ignored);
    line->interrupt = interrupt;
}
