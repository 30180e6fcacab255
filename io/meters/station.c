/* Another PROMOS station: reads its values, writes them, or sends it commands. */
#include "comms/promos/memory.h"
#include "comms/promos/modem.h"
#include "comms/promos/telegram.h"
#include "core/process/image.h"
#include "core/text.h"
#include "io/meters/request.h"

#include <string.h>

struct station_request {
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
    FLAG(struct station_request, await, .fallback = "yes"),
    {0},
};

static const struct setting sending_settings[] = {
    SETTING("from", SETTING_POINTS, struct device, sources, .use = USE_READ, .required = true),
    {0},
};

static bool find_place(struct station_request *own, const char *text, struct error *error)
{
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
    return (own->place >= 0 && cell_at(own->place, POINT_NONE).kind == CELL_REAL) ||
           FAIL(error, "no 3BF address of %s is known", text);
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
    if (!*own->read == !*own->write || (*own->read && !own->await))
        settings_error(reader, device->section, "read", "a request either reads and awaits its answer, or writes");
    else if (!find_place(own, *own->read ? own->read : own->write, &error))
        settings_error(reader, device->section, *own->read ? "read" : "write", "%s", error.text);
    for (int i = 0; *own->read && i < own->count; i++)
        request_claim(io, device, reader, "3BF", "");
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
    const uint8_t head[] = {'Q',
                            *own->read ? 'N' : 'n',
                            PROMOS_BANK,
                            (uint8_t)own->place,
                            (uint8_t)(own->place >> 8),
                            (uint8_t)(own->count * REAL_SIZE)};
    memcpy(operation, head, telegram->size = sizeof head);
    for (int i = 0; *own->write && i < own->count; i++, telegram->size += REAL_SIZE) {
        if (is_bad(sent[i]))
            return FAIL(error, "a value to send is bad");
        real_encode(operation + telegram->size, sent[i]);
    }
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
    double values[METER_VALUES];
    for (int i = 0; i < device->point_count; i++)
        values[i] = real_decode(telegram.operation + PROMOS_MEMORY_HEAD + (size_t)i * REAL_SIZE);
    if (done)
        request_put(poll, values);
    return done;
}

const struct driver station_driver = {.name = "promos",
                                      REQUEST_DRIVER,
                                      .settings = settings,
                                      .settings_size = sizeof(struct station_request),
                                      .configure = configure,
                                      .poll = poll_station};
