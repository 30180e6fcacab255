/* Another PROMOS station: reads its values, writes them, or sends it commands. */
#include "comms/numbers.h"
#include "comms/promos/memory.h"
#include "comms/promos/modem.h"
#include "comms/promos/telegram.h"
#include "core/process/image.h"
#include "core/text.h"
#include "io/meters/request.h"

#include <string.h>

enum value_form { FORM_REAL, FORM_BYTE, FORM_WORD, FORM_SWITCH, FORM_TOTAL, FORM_TEMPERATURE, FORM_STATUS };

static const struct {
    const char *name;
    size_t size;
    enum number_format format; /* of all but 3BF */
    double divisor;
} forms[] = {
    [FORM_REAL] = {"3BF", REAL_SIZE, FORMAT_UINT8, 1},
    [FORM_BYTE] = {"byte", 1, FORMAT_UINT8, 1},
    [FORM_WORD] = {"word", 2, FORMAT_UINT16, 1},
    [FORM_SWITCH] = {"switch", 1, FORMAT_UINT8, 1},
    [FORM_TOTAL] = {"meter value", 4, FORMAT_INT32, 100},
    [FORM_TEMPERATURE] = {"meter temperature", 2, FORMAT_INT16, 100},
    [FORM_STATUS] = {"meter status", 1, FORMAT_UINT8, 1},
};

static const char *const stated_forms[] = {"3bf", "byte", "word", NULL};

struct station_request {
    enum value_form format, form[METER_VALUES];
    int sender, via, count;
    const char *read, *write, *dial;
    bool await;
    int place; /* the address or pointer there; for commands, the number of the first from 0 */
    bool commands;
};

static const struct setting settings[] = {
    INTEGER(struct station_request, sender, .required = true, .high = 255),
    INTEGER(struct station_request, via, .high = 255),
    INTEGER(struct station_request, count, .fallback = "1", .low = 1, .high = METER_VALUES),
    TEXT(struct station_request, read, .fallback = ""),
    TEXT(struct station_request, write, .fallback = ""),
    TEXT(struct station_request, dial, .fallback = ""),
    CHOICE(struct station_request, format, .choices = stated_forms, .fallback = "3bf"),
    FLAG(struct station_request, await, .fallback = "yes"),
    {0},
};

static const struct setting sending_settings[] = {
    SETTING("from", SETTING_POINTS, struct device, sources, .use = USE_READ, .required = true),
    {0},
};

static enum value_form form_of(const struct cell *cell)
{
    switch (cell->kind) {
    case CELL_SWITCH:
        return FORM_SWITCH;
    case CELL_COUNT:
        return FORM_WORD;
    case CELL_METER:
        return cell->size == 4 ? FORM_TOTAL : FORM_TEMPERATURE;
    case CELL_METER_STATUS:
        return FORM_STATUS;
    default:
        return FORM_REAL;
    }
}

/* Takes the forms from the map of the other station's memory. Returns for how many values in a row it knows them. */
static int find_forms(struct station_request *own)
{
    const point_id any_meter = *own->read ? POINT_AD : POINT_NONE;
    struct cell cell = cell_at(own->place, any_meter);
    int known = 0;
    for (; known < own->count && cell.point && !cell.skipped; cell = cell_at(cell.next, any_meter))
        own->form[known++] = form_of(&cell);
    return known;
}

static bool choose_forms(struct station_request *own, const struct section *section, const char *text,
                         struct error *error)
{
    int address;
    const bool stated = section_entry(section, "format") != NULL;
    if (own->commands)
        return !stated || FAIL(error, "commands are bits, and take no format");
    const int known = stated ? 0 : find_forms(own);
    if (known == own->count)
        return true;
    /* Past the end of what is known, the original's memory goes on in 3BF or as the technician says. */
    if (known && own->form[0] != FORM_REAL && !integer_parse(text, &address))
        return FAIL(error, "from %s on there %s only %d, not %d", text, known == 1 ? "is" : "are", known, own->count);
    for (int i = 0; i < own->count; i++)
        own->form[i] = own->format;
    return true;
}

static bool find_place(struct station_request *own, const char *text, struct error *error)
{
    if (text_is(text, "BAFALLM")) {
        own->place = BAFALLM;
        return *own->read || FAIL(error, "BAFALLM can only be read");
    }
    const point_id point = point_by_name(text);
    own->commands = *own->write && point_in(point, POINT_P, 64);
    if (own->commands) {
        own->place = point - POINT_P;
        return (own->place % 8 == 0 && own->place + own->count <= 64) ||
               FAIL(error, "commands go by the eight, from P1, P9 and so on, up to P64");
    }
    if (!point)
        return (integer_parse(text, &own->place) && own->place >= 0 && own->place <= 0xFFFF) ||
               FAIL(error, "\"%s\" is neither a point nor an address such as D61Ah", text);
    own->place = point_address(point) >= 0 ? point_address(point) : point_pointer(point);
    return own->place >= 0 || FAIL(error, "the manual gives no address of %s", text);
}

static void configure(struct io_settings *io, struct device *device, struct reader *reader)
{
    struct station_request *own = device->settings;
    const struct entry *code = section_entry(device->section, "protocol");
    struct error error;
    own->await &= !code || !text_is(code->value, "02");
    device->no_result = !own->await;
    own->via = section_entry(device->section, "via") ? own->via : device->unit;
    if (strlen(own->dial) > 40 || own->dial[strspn(own->dial, "0123456789TPW,*#+- ")] ||
        (code && text_is(code->value, "FF") && !*own->dial))
        settings_error(reader, device->section, "dial", "expected a telephone number, of digits and T P W , * # + -");
    if (*own->write && settings_read(reader, device->section, sending_settings, device))
        for (own->count = 0; own->count < SOURCES && device->sources[own->count];)
            own->count++;
    if (text_is(own->read, "BAFALLM") && !section_entry(device->section, "count"))
        own->count = BAFALLM_VALUES + 1;
    const char *place = *own->read ? own->read : own->write;
    if (!*own->read == !*own->write || (*own->read && !own->await))
        settings_error(reader, device->section, "read", "a request either reads and awaits its answer, or writes");
    else if (!find_place(own, place, &error) || !choose_forms(own, device->section, place, &error))
        settings_error(reader, device->section, *own->read ? "read" : "write", "%s", error.text);
    for (int i = 0; *own->read && i < own->count; i++)
        request_claim(io, device, reader, forms[own->form[i]].name, "");
}

static bool encode_value(enum value_form form, double value, uint8_t *bytes, struct error *error)
{
    if (is_bad(value))
        return FAIL(error, "a value to send is bad");
    if (form == FORM_SWITCH)
        value = is_on(value);
    if (form == FORM_REAL)
        real_encode(bytes, value);
    else if (format_holds(forms[form].format, value))
        number_encode(bytes, forms[form].format, ORDER_DCBA, value);
    else
        return FAIL(error, "%s does not fit a %s", number_text(value).text, forms[form].name);
    return true;
}

static void decode_values(const struct station_request *own, const uint8_t *bytes, double *values)
{
    for (int i = 0; i < own->count; bytes += forms[own->form[i++]].size) {
        const enum value_form form = own->form[i];
        values[i] = form == FORM_REAL ? real_decode(bytes)
                                      : number_decode(bytes, forms[form].format, ORDER_DCBA) / forms[form].divisor;
        /* What stands before a status of failure is no measurement. */
        for (int j = 0; j < i && form == FORM_STATUS && values[i] != 0; j++)
            values[j] = BAD;
    }
}

static bool compose(const struct station_request *own, const double *sent, struct telegram *telegram,
                    struct error *error)
{
    uint8_t *operation = telegram->operation;
    if (own->commands) {
        operation[0] = 'b';
        for (int i = 0; i < own->count; i++) {
            operation[1] |= (uint8_t)(1 << (own->place + i) / 8);
            operation[2 + i / 8] |= (uint8_t)(is_on(sent[i]) << i % 8);
        }
        telegram->size = 2 + (size_t)(own->count + 7) / 8;
        return true;
    }
    size_t size = 0;
    for (int i = 0; i < own->count; i++)
        size += forms[own->form[i]].size;
    const uint8_t head[] = {
        'Q', *own->read ? 'N' : 'n', PROMOS_BANK, (uint8_t)own->place, (uint8_t)(own->place >> 8), (uint8_t)size};
    memcpy(operation, head, telegram->size = sizeof head);
    for (int i = 0; *own->write && i < own->count; telegram->size += forms[own->form[i++]].size)
        if (!encode_value(own->form[i], sent[i], operation + telegram->size, error))
            return false;
    return true;
}

static bool accept(const struct frame *request, const struct frame *answer, void *context)
{
    struct telegram asked, *got = context;
    telegram_decode(request, &asked);
    telegram_decode(answer, got);
    const size_t echoed = asked.operation[0] == 'b' ? asked.size : PROMOS_MEMORY_HEAD;
    const bool reading = asked.operation[0] == 'Q' && asked.operation[1] == 'N';
    return !got->asks && got->next == asked.sender && got->origin == asked.target &&
           (reading ? got->size == echoed + asked.operation[5] : got->size >= echoed) &&
           !memcmp(got->operation, asked.operation, echoed);
}

static bool poll_station(struct poll *poll)
{
    const struct device *device = poll->device;
    const struct station_request *own = device->settings;
    struct telegram telegram = {(uint8_t)own->via, (uint8_t)own->sender, (uint8_t)device->unit, (uint8_t)own->sender,
                                .asks = true};
    struct frame request, answer;
    if (poll->raw && *own->write)
        return FAIL(&poll->error, "it writes to the other station, which a probe never does");
    if (!compose(own, poll->field->outgoing[device - poll->io->devices], &telegram, &poll->error) ||
        !line_ready(poll->line, &device->link, (struct framing)PROMOS_FRAMING, &poll->error) ||
        (*own->dial && !modem_dial(poll->line, own->dial, &poll->error)))
        return false;
    telegram_encode(&telegram, &request);
    const struct question question = {
        &request, telegram_measure, accept, &telegram, (int)device->answer_time_ms, .retries = device->retries};
    const bool done = own->await ? line_ask(poll->line, &question, &answer, &poll->error)
                                 : line_send(poll->line, &request, &poll->error);
    if (*own->dial)
        modem_hang_up(poll->line);
    if (done && *own->read) {
        double values[METER_VALUES];
        decode_values(own, telegram.operation + PROMOS_MEMORY_HEAD, values);
        request_put(poll, values);
    }
    return done;
}

const struct driver station_driver = {.name = "promos",
                                      REQUEST_DRIVER,
                                      .settings = settings,
                                      .settings_size = sizeof(struct station_request),
                                      .configure = configure,
                                      .poll = poll_station};
