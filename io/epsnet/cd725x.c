/* CD-7251 and CD-7252 telemetry modules, through their zones in a TC700's R registers. */
#include "core/process/image.h"
#include "core/text.h"
#include "io/epsnet/epsnet.h"
#include "io/receipts.h"

#include <string.h>

enum { BUSY_PAUSE_MS = 2 * SECOND_MS, SENT_MOST = 243, SENT_OVERHEAD = 7, CD_ACKNOWLEDGE = 1 };

enum result { RESULT_DONE, RESULT_UNDER_WAY, RESULT_REJECTED, RESULT_BUSY };

struct outstation {
    uint8_t turn, turn_at_sending;    /* ALTR */
    int64_t turned_ms, repeat_due_ms; /* 0 for no repeat */
    uint8_t sent[CD_DATA_MOST];
    bool has_sent, waiting, acknowledging;
    enum result result;
    uint8_t mode; /* DISC and DCM, as the module has them */
};

struct memory {
    struct epsnet_master master;
    struct outstation stations[CD_STATIONS];
};

static bool parse_lengths(const char *text, void *field, struct error *error)
{
    struct cd_lengths *lengths = field;
    char copy[200], *rest = copy;
    text_copy(copy, sizeof copy, text);
    for (const char *word; (word = text_word(&rest)); lengths->count++) {
        if (lengths->count == CD_STATIONS)
            return FAIL(error, "more than %d outstations", CD_STATIONS);
        if (!integer_parse(word, &lengths->of[lengths->count]) || lengths->of[lengths->count] < 1 ||
            lengths->of[lengths->count] > CD_DATA_MOST)
            return FAIL(error, "\"%s\" is not a length from 1 to %d", word, CD_DATA_MOST);
    }
    return true;
}

static const struct setting settings[] = {
    INTEGER(struct cd_settings, input_zone, .required = true, .high = 0xFFFF),
    INTEGER(struct cd_settings, output_zone, .high = 0xFFFF),
    CUSTOM(struct cd_settings, receive, .parse = parse_lengths, .required = true),
    CUSTOM(struct cd_settings, send, .parse = parse_lengths, .required = true),
    FLAG(struct cd_settings, confirm, .fallback = "yes"),
    DURATION(struct cd_settings, stale, .fallback = "1m", .low = SECOND_MS, .high = DAY_MS),
    INTEGER(struct cd_settings, emulate_silent, .fallback = "-1", .low = -1, .high = CD_STATIONS - 1),
    INTEGER(struct cd_settings, emulate_rejecting, .fallback = "-1", .low = -1, .high = CD_STATIONS - 1),
    INTEGER(struct cd_settings, emulate_busy, .fallback = "-1", .low = -1, .high = CD_STATIONS - 1),
    {0},
};

int cd_zone(const struct cd_settings *own, int station, bool output)
{
    int address = output ? own->output_zone : own->input_zone;
    for (int i = 0; i < station; i++)
        address += CD_HEAD + (output ? own->send : own->receive).of[i];
    return address;
}

static void configure(struct io_settings *io, struct device *device, struct reader *reader)
{
    struct cd_settings *own = device->settings;
    const int count = own->receive.count, input_end = cd_zone(own, count, false);
    epsnet_check_unit(io, device, reader);
    own->output_zone = section_entry(device->section, "output_zone") ? own->output_zone : input_end;
    const int output_end = cd_zone(own, count, true), sent = output_end - own->output_zone - CD_HEAD * count;
    if (own->send.count != count || (device->driver == &cd7252_driver && count != 1))
        settings_error(reader, device->section, "send",
                       "receive and send need one length for each outstation, and a CD-7252 is just one");
    else if (sent > SENT_MOST - SENT_OVERHEAD * count)
        settings_error(reader, device->section, "send", "the lengths add up to %d; with %d outstations the limit is %d",
                       sent, count, SENT_MOST - SENT_OVERHEAD * count);
    else if (input_end > 0x10000 || output_end > 0x10000 ||
             (own->output_zone < input_end && own->input_zone < output_end))
        settings_error(reader, device->section, "input_zone",
                       "the zones R%d to R%d and R%d to R%d overlap or pass R65535", own->input_zone, input_end - 1,
                       own->output_zone, output_end - 1);
}

/* An output that is a bit of Cont, for the module itself. */
static bool place_mode(const struct device *device, point_id point, int mask, struct channel *channel,
                       struct error *error)
{
    channel->index = CD_MODE;
    channel->width = 1;
    channel->bit = __builtin_ctz((unsigned)mask);
    if (device->driver != &cd7251_driver)
        return FAIL(error, "only a CD-7251 has DISC and DCM");
    return point_in(point, POINT_O, BINARY_OUTPUTS) || FAIL(error, "DISC and DCM need an o point");
}

static bool place(const struct device *device, point_id point, const struct section *section, struct channel *channel,
                  struct error *error)
{
    const struct cd_settings *own = device->settings;
    char copy[64], *rest = copy;
    text_copy(copy, sizeof copy, channel->address);
    const char *station = text_trim(strsep(&rest, ":"));
    if (!rest || !integer_parse(station, &channel->area) || channel->area < 0 || channel->area >= own->receive.count)
        return FAIL(error, "expected an outstation from 0 to %d, a colon and a byte, such as 0:4 or 0:4.1",
                    own->receive.count - 1);
    rest = text_trim(rest);
    if (text_is(rest, "disc") || text_is(rest, "dcm"))
        return place_mode(device, point, text_is(rest, "disc") ? CD_DISC : CD_DCM, channel, error);
    channel->index = 0;
    if (text_is(rest, "error"))
        channel->index = CD_ERROR;
    else if (text_is(rest, "result"))
        channel->index = CD_RESULT;
    if (channel->index) {
        channel->filter = 0;
        return point_is_analog(point) || FAIL(error, "\"%s\" needs an AD or R point", rest);
    }
    return epsnet_place(rest, (point_has(point, TRAIT_OUTPUT) ? own->send : own->receive).of[channel->area], point,
                        section, channel, error);
}

static const char *error_text(uint8_t code)
{
    static const char *const texts[0x100] = {[0] = "no exchange",
                                             [CD_REJECTED] = "wrong parameters",
                                             [3] = "its CPU does not serve the module",
                                             [8] = "too much data for its zone",
                                             [CD_BUSY] = "no data available",
                                             [0x10] = "wrong first character",
                                             [0x11] = "parity error",
                                             [0x12] = "wrong length",
                                             [0x18] = "wrong checksum",
                                             [0x20] = "wrong service",
                                             [0x30] = "wrong CRC",
                                             [CD_SILENT] = "no answer"};
    return texts[code] ? texts[code] : "unknown error";
}

static void note(struct poll *poll, int number, const char *text)
{
    text_append(poll->trouble.text, sizeof poll->trouble.text, "%soutstation %d: %s", *poll->trouble.text ? "; " : "",
                number, text);
}

/* Returns whether the zone's data are good. */
static bool judge(struct poll *poll, struct outstation *station, int number, const uint8_t *zone)
{
    const struct cd_settings *own = poll->device->settings;
    const uint8_t stat = zone[0], code = zone[1], turn = stat & CD_ALTR;
    const bool acknowledged = poll->device->driver == &cd7251_driver && stat & CD_ACK,
               refused = acknowledged && stat & CD_EREC;
    if (station->mode & CD_DISC) {
        station->has_sent = station->waiting = false;
        station->turned_ms = 0;
        return false;
    }
    if (turn != station->turn || !station->turned_ms)
        station->turned_ms = poll->now_ms;
    station->turn = turn;
    /* Until ALTR has moved on, ACK may still be that of the command before. */
    if (station->waiting && acknowledged && turn != station->turn_at_sending) {
        station->waiting = false;
        station->result = RESULT_DONE;
        if (refused)
            station->result = code == CD_REJECTED ? RESULT_REJECTED : RESULT_BUSY;
        station->repeat_due_ms = station->result == RESULT_BUSY ? poll->now_ms + BUSY_PAUSE_MS : 0;
    }
    const bool fresh = poll->now_ms - station->turned_ms < own->stale_ms,
               sound = stat & CD_COM && (!code || (refused && (code == CD_REJECTED || code == CD_BUSY)));
    if (!sound || !fresh)
        note(poll, number, sound ? "its status stands still" : error_text(code));
    else if (station->result >= RESULT_REJECTED)
        note(poll, number, station->result == RESULT_BUSY ? "too busy for the command" : "command rejected as wrong");
    /* One that has been away may have lost its outputs. */
    station->has_sent &= (stat & CD_COM) != 0;
    return sound && fresh;
}

/* The control byte goes last, with its top bit changed from what the module has now. */
static bool send_zone(struct poll *poll, struct memory *memory, int number, const uint8_t *data, unsigned control)
{
    const struct cd_settings *own = poll->device->settings;
    const int address = cd_zone(own, number, true), length = own->send.of[number];
    struct epsnet_message request = epsnet_request(EPSNET_WRITE, EPSNET_WRITE_N), answer;
    uint8_t head[CD_HEAD] = {0, 0, (uint8_t)length, 0};
    if (epsnet_read(&memory->master, EPSNET_R, address, head, 1, &poll->error) != EPSNET_ANSWERED)
        return false;
    head[0] = (uint8_t)((~(unsigned)head[0] & CD_ALTS) | control | memory->stations[number].mode);
    epsnet_add_block(&request, EPSNET_R, address + CD_HEAD, length);
    epsnet_add(&request, data, (size_t)length);
    if (epsnet_ask(&memory->master, &request, 0, &answer, &poll->error) != EPSNET_ANSWERED)
        return false;
    request.size = 1;
    epsnet_add_block(&request, EPSNET_R, address, sizeof head);
    epsnet_add(&request, head, sizeof head);
    return epsnet_ask(&memory->master, &request, 0, &answer, &poll->error) == EPSNET_ANSWERED;
}

static bool is_mode_of(const struct poll *poll, point_id point, int number)
{
    return poll->io->channel[point].area == number && poll->io->channel[point].index == CD_MODE;
}

/* Cont is read on every poll, since a PLC that restarts forgets it. `toggled` tells that it had to be written. */
static bool keep_mode(struct poll *poll, struct memory *memory, int number, bool *toggled)
{
    const struct device *device = poll->device;
    const int address = cd_zone(device->settings, number, true);
    struct epsnet_message request = epsnet_request(EPSNET_WRITE, EPSNET_WRITE_N), answer;
    unsigned owned = 0, wanted = 0;
    uint8_t control = 0;
    for (int i = 0; i < device->output_count; i++) {
        const point_id point = device->outputs[i];
        if (!is_mode_of(poll, point, number))
            continue;
        owned |= 1u << poll->io->channel[point].bit;
        wanted |= (unsigned)is_on(poll->field->output[point]) << poll->io->channel[point].bit;
    }
    if (owned && epsnet_read(&memory->master, EPSNET_R, address, &control, 1, &poll->error) != EPSNET_ANSWERED)
        return false;
    *toggled = poll->field->outputs_ready && (control & owned) != wanted;
    if (*toggled) {
        /* Without SCOM, or the last command would go out again. */
        control = (uint8_t)(((control ^ CD_ALTS) & (CD_ALTS | CD_DISC | CD_DCM) & ~owned) | wanted);
        epsnet_add_block(&request, EPSNET_R, address, 1);
        epsnet_add(&request, &control, 1);
        if (epsnet_ask(&memory->master, &request, 0, &answer, &poll->error) != EPSNET_ANSWERED)
            return false;
    }
    memory->stations[number].mode = control & (CD_DISC | CD_DCM);
    for (int i = 0; i < device->output_count && poll->field->outputs_ready; i++)
        if (is_mode_of(poll, device->outputs[i], number))
            receipt_confirm(poll, device->outputs[i]);
    return true;
}

static bool command(struct poll *poll, struct memory *memory, int number, const uint8_t *data, uint8_t stat)
{
    const struct cd_settings *own = poll->device->settings;
    struct outstation *station = &memory->stations[number];
    const bool slave = poll->device->driver == &cd7252_driver, acknowledging = slave && stat & CD_RCA;
    const bool changed = !station->has_sent || memcmp(data, station->sent, sizeof station->sent) != 0;
    if (!(stat & CD_COM) || (!changed && acknowledging == station->acknowledging &&
                             (!station->repeat_due_ms || poll->now_ms < station->repeat_due_ms)))
        return true;
    if (!send_zone(poll, memory, number, data,
                   slave ? acknowledging * (unsigned)CD_ACKNOWLEDGE : CD_SCOM | own->confirm * (unsigned)CD_RAC))
        return false;
    memcpy(station->sent, data, sizeof station->sent);
    station->has_sent = true;
    station->acknowledging = acknowledging;
    station->waiting = !slave && own->confirm;
    station->turn_at_sending = station->turn;
    if (changed)
        station->result = station->waiting ? RESULT_UNDER_WAY : RESULT_DONE;
    station->repeat_due_ms = station->waiting ? poll->now_ms + own->stale_ms : 0;
    return true;
}

/* It is the outstation that must have the data, and not just the module. */
static void give_receipts(struct poll *poll, const struct outstation *station, int number, bool reached)
{
    for (int i = 0; i < poll->device->output_count; i++) {
        const point_id point = poll->device->outputs[i];
        if (poll->io->channel[point].area != number || is_mode_of(poll, point, number))
            continue;
        if (!reached || station->result >= RESULT_REJECTED)
            receipt_fail(poll, point);
        else if (station->result == RESULT_DONE && !station->waiting)
            receipt_confirm(poll, point);
    }
}

static bool poll_outstation(struct poll *poll, struct memory *memory, int number)
{
    const struct device *device = poll->device;
    const struct cd_settings *own = device->settings;
    struct outstation *station = &memory->stations[number];
    uint8_t zone[CD_HEAD + CD_DATA_MOST] = {0}, data[CD_DATA_MOST] = {0};
    if (epsnet_read(&memory->master, EPSNET_R, cd_zone(own, number, false), zone,
                    CD_HEAD + (size_t)own->receive.of[number], &poll->error) != EPSNET_ANSWERED)
        return false;
    bool toggled = false;
    if (!keep_mode(poll, memory, number, &toggled))
        return false;
    const bool good = judge(poll, station, number, zone);
    bool sends = device->driver == &cd7252_driver;
    for (int i = 0; i < device->point_count; i++) {
        const point_id point = device->points[i];
        const struct channel *channel = &poll->io->channel[point];
        if (channel->area != number || channel->index == CD_MODE)
            continue;
        sends |= point_has(point, TRAIT_OUTPUT);
        if (point_has(point, TRAIT_OUTPUT))
            mapping_give(channel, point, poll->field->output[point], data + channel->index);
        else if (channel->index < 0)
            mapping_put(poll, point, channel->index == CD_ERROR ? zone[1] : station->result);
        else
            mapping_put(poll, point, good ? mapping_decode(channel, zone + CD_HEAD + channel->index) : BAD);
    }
    if (!sends || !poll->field->outputs_ready)
        return true;
    /* The module would miss two changes of ALTS within one of its cycles. */
    const bool may_send = !toggled && !(station->mode & CD_DISC);
    if (may_send && !command(poll, memory, number, data, zone[0]))
        return false;
    if (may_send || !good)
        give_receipts(poll, station, number, good);
    return true;
}

static bool poll_zones(struct poll *poll)
{
    struct memory *memory = poll->memory;
    bool done = epsnet_poll_ready(poll, &memory->master, 0);
    for (int i = 0; done && i < ((const struct cd_settings *)poll->device->settings)->receive.count; i++)
        done = poll_outstation(poll, memory, i);
    return done;
}

#define CD_DRIVER                                                                                                      \
    EPSNET_DRIVER, .period_ms = SCAN_MS, .settings = settings, .settings_size = sizeof(struct cd_settings),            \
                   .memory_size = sizeof(struct memory), .configure = configure, .place = place, .poll = poll_zones

const struct driver cd7251_driver = {.name = "cd-7251", CD_DRIVER}, cd7252_driver = {.name = "cd-7252", CD_DRIVER};
