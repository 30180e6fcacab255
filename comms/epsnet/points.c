#include "comms/epsnet/points.h"

#include "comms/epsnet/slave.h"
#include "comms/map.h"
#include "comms/numbers.h"
#include "core/process/image.h"
#include "core/text.h"

enum {
    SYSTEM_SIZE = 64,
    CLOCK_AT = 6,
    FIRST_YEAR = 1980, /* of the hundred that two digits can name */
    WORD_RUN = 1 << 15,
    WORD_BLOCKED = 1 << 14,
    WORD_ALARM = 1 << 0,
    WORD_FAULT = 1 << 1
};

static const struct setting settings[] = {
    FLAG(struct server_settings, allow_clock, .fallback = "no"),
    FLAG(struct server_settings, allow_control, .fallback = "no"),
    FLAG(struct server_settings, allow_clearing, .fallback = "no"),
    {0},
};

static bool is_ours(const struct call *call, const struct epsnet_message *request)
{
    /* On Ethernet a Tecomat is always number 0. */
    return request->target == call->settings->address ||
           (call->settings->listen.transport == TRANSPORT_UDP && !request->target);
}

static bool attend(struct call *call, const struct epsnet_message *request, enum epsnet_verdict *verdict)
{
    const struct server_settings *own = call->settings;
    const unsigned service = request->size ? request->data[0] : 0;
    const bool clearing = service == EPSNET_READ_BD || service == EPSNET_READ_ND || service == EPSNET_WANDR_ND;
    if (request->control == EPSNET_READ
            ? clearing && !own->allow_clearing
            : request->control == EPSNET_WRITE &&
                  ((service == EPSNET_SET_TID && !own->allow_clock) ||
                   ((service == EPSNET_SET_CW || service == EPSNET_MASK_CW) && !own->allow_control)))
        *verdict = EPSNET_NOT_ALLOWED;
    else if (request->size && !call->access->condition(call->access).settled)
        *verdict = EPSNET_BUSY;
    call->context = (void *)call->access->values(call->access);
    return is_ours(call, request);
}

static point_id bit_point(int area, int address, int bit)
{
    const struct family *family = point_family(area == EPSNET_X ? POINT_I : POINT_O);
    return area <= EPSNET_Y && 8 * address + bit < family->count ? point_at(family->first, 8 * address + bit)
                                                                 : POINT_NONE;
}

/* `call->context` holds the values, so that a whole answer is of one scan. */
static bool read_byte(struct call *call, int area, int address, uint8_t *byte)
{
    static const point_id clock[] = {POINT_SECOND, POINT_MINUTE, POINT_HOUR, POINT_WEEKDAY,
                                     POINT_DAY,    POINT_MONTH,  POINT_YEAR};
    const double *values = call->context;
    *byte = 0;
    if (area == EPSNET_R || area == EPSNET_DATABOX) {
        const enum number_format format = area == EPSNET_R ? FORMAT_FLOAT32 : FORMAT_FLOAT64;
        const int size = (int)format_size(format);
        uint8_t bytes[8];
        number_encode(bytes, format, ORDER_DCBA, map_point(address / size) ? values[map_point(address / size)] : BAD);
        *byte = bytes[address % size];
        return address / size < MAP_SLOTS;
    }
    if (area == EPSNET_S && address >= CLOCK_AT && address < CLOCK_AT + (int)COUNT(clock))
        number_encode(byte, FORMAT_UINT8, ORDER_ABCD, fmod(values[clock[address - CLOCK_AT]], 100));
    for (int bit = 0; bit < 8 && bit_point(area, address, bit); bit++)
        *byte |= (uint8_t)(is_on(values[bit_point(area, address, bit)]) << bit);
    return area == EPSNET_S ? address < SYSTEM_SIZE : bit_point(area, address, 0) != POINT_NONE;
}

struct writes {
    struct point_write items[8 * EPSNET_DATA_MOST];
    size_t count;
};

/* Bits that are not listed may share a byte with one that is, as long as they stay as they are. */
static enum epsnet_verdict gather_bits(const struct call *call, const struct epsnet_change *change,
                                       struct writes *writes)
{
    const double *values = call->context;
    const size_t before = writes->count;
    for (int bit = 0; bit < 8; bit++) {
        const point_id point = bit_point(change->area, change->address, bit);
        const bool on = change->value >> bit & 1;
        if (point && change->mask >> bit & 1 &&
            (on != is_on(values[point]) || point_set_has(&call->settings->writable, point)))
            writes->items[writes->count++] = (struct point_write){point, on};
    }
    return writes->count > before ? EPSNET_OK : EPSNET_NOT_ALLOWED;
}

/* Half a value is never written. */
static enum epsnet_verdict gather_number(const struct epsnet_change *changes, size_t count, struct writes *writes)
{
    uint8_t bytes[4];
    for (size_t i = 0; i < sizeof bytes; i++) {
        if (i == count || changes->address % 4 || changes[i].area != EPSNET_R || changes[i].mask != 0xFF ||
            changes[i].address != changes->address + (int)i)
            return EPSNET_NO_ADDRESS;
        bytes[i] = changes[i].value;
    }
    writes->items[writes->count++] = (struct point_write){
        map_point(changes->address / 4), number_from_float(number_decode(bytes, FORMAT_FLOAT32, ORDER_DCBA))};
    return EPSNET_OK;
}

static enum epsnet_verdict write_bytes(struct call *call, const struct epsnet_change *changes, size_t count, bool apply)
{
    static const enum epsnet_verdict verdicts[] = {[WRITE_DONE] = EPSNET_OK,
                                                   [WRITE_NOT_LISTED] = EPSNET_NOT_ALLOWED,
                                                   [WRITE_OUT_OF_RANGE] = EPSNET_OUT_OF_RANGE,
                                                   [WRITE_FAILED] = EPSNET_BUSY};
    struct writes writes;
    enum epsnet_verdict verdict = EPSNET_OK;
    writes.count = 0;
    for (size_t i = 0; i < count && !verdict; i += changes[i].area == EPSNET_R ? 4 : 1)
        verdict = changes[i].area == EPSNET_R ? gather_number(changes + i, count - i, &writes)
                                              : gather_bits(call, &changes[i], &writes);
    verdict = verdict ? verdict : verdicts[(apply ? call_write : call_check)(call, writes.items, writes.count)];
    call->context = (void *)call->access->values(call->access);
    return verdict;
}

static enum epsnet_verdict set_clock(struct call *call, const uint8_t *time)
{
    const int year = time[0] + (time[0] >= FIRST_YEAR % 100 ? 1900 : 2000);
    const struct civil civil = {year, time[1], time[2], time[3], time[4], time[5], 0};
    if (time[0] > 99 || civil.month < 1 || civil.month > 12 || civil.day < 1 ||
        civil.day > civil_days_in_month(civil.year, civil.month) || civil.hour > 23 || civil.minute > 59 ||
        civil.second > 59)
        return EPSNET_OUT_OF_RANGE;
    call->access->set_clock(call->access, &civil, call->who);
    call->wrote = true;
    return EPSNET_OK;
}

static enum epsnet_verdict other(struct call *call, const struct epsnet_message *request, struct epsnet_message *answer)
{
    const struct station_condition condition = call->access->condition(call->access);
    const double *values = call->context;
    const uint8_t *parameters = request->data + 1;
    const unsigned service = request->data[0];
    unsigned word = (condition.running ? WORD_RUN : 0u) | (condition.blocked ? WORD_BLOCKED : 0u) |
                    (is_on(values[FLAG_POINT(53)]) ? WORD_ALARM : 0u) | (is_on(values[POINT_FAULTS]) ? WORD_FAULT : 0u);
    if (request->control == EPSNET_IDENT) {
        epsnet_identify(answer, "PROMOS", PROMOS_VERSION);
    } else if (service == EPSNET_GET_SW) {
        epsnet_add(answer, (const uint8_t[]){(uint8_t)word, (uint8_t)(word >> 8)}, 2);
    } else if (service == EPSNET_GET_ERR) {
        for (size_t i = 0; i < COUNT(condition.faults); i++) {
            const struct past_fault *fault = &condition.faults[i];
            const int slot = fault->point ? map_slot(fault->point) : 0;
            const uint8_t code[] = {0xA0,
                                    (uint8_t)(!fault->point                 ? 3
                                              : fault->point < PHYSICAL_END ? 2
                                                                            : 1),
                                    (uint8_t)slot, (uint8_t)(slot >> 8)};
            epsnet_add(answer, fault->happened ? code : (const uint8_t[sizeof code]){0}, sizeof code);
        }
    } else if (service == EPSNET_SET_TID) {
        return set_clock(call, parameters);
    } else {
        word = service == EPSNET_SET_CW
                   ? little_endian16(parameters)
                   : (word & ~(unsigned)little_endian16(parameters)) | little_endian16(parameters + 2);
        return call->access->set_mode(call->access, word & WORD_RUN, word & WORD_BLOCKED, call->who) ? EPSNET_OK
                                                                                                     : EPSNET_BUSY;
    }
    return EPSNET_OK;
}

static void answer(struct call *call)
{
    epsnet_answer(call, &(struct epsnet_memory){attend, read_byte, write_bytes, other});
}

static bool attend_busy(struct call *call, const struct epsnet_message *request, enum epsnet_verdict *verdict)
{
    *verdict = EPSNET_BUSY;
    return is_ours(call, request);
}

static void refuse(struct call *call)
{
    epsnet_answer(call, &(struct epsnet_memory){.attend = attend_busy});
}

static int map(point_id point, struct map_row *rows)
{
    const int first = point_family(point)->first;
    rows[0].format = "float32";
    text_format(rows[0].place, sizeof rows->place, "R%d", 4 * map_slot(point));
    rows[1].format = "float64";
    text_format(rows[1].place, sizeof rows->place, "DataBox %d", 8 * map_slot(point));
    rows[2].format = "bit";
    text_format(rows[2].place, sizeof rows->place, "%c%d.%d", first == POINT_I ? 'X' : 'Y', (point - first) / 8,
                (point - first) % 8);
    return first == POINT_I || first == POINT_O ? 3 : 2;
}

const struct protocol epsnet_protocol = {EPSNET_WIRE,      .highest_address = 99, .settings = settings,
                                         .answer = answer, .refuse = refuse,      .map = map};
