#include "comms/promos/slave.h"

#include "comms/numbers.h"
#include "comms/promos/memory.h"
#include "comms/promos/telegram.h"
#include "core/process/image.h"
#include "core/text.h"

#include <string.h>

enum { COMMANDS = 64 };

static bool set_commands(struct call *call, const struct telegram *telegram)
{
    const uint8_t *mask = telegram->operation + 1, *data = mask + 1;
    const double *values = call->access->values(call->access);
    struct point_write writes[COMMANDS];
    size_t count = 0;
    if (telegram->size != 2 + (size_t)__builtin_popcount(*mask))
        return false;
    for (int i = 0; i < COMMANDS; i++) {
        if (!(*mask >> i / 8 & 1))
            continue;
        /* Commands come by the eight, so one that is not listed is no offence while it stays as it is. */
        const bool on = *data >> i % 8 & 1;
        if (on != is_on(values[POINT_P + i]))
            writes[count++] = (struct point_write){point_at(POINT_P, i), on};
        data += i % 8 == 7;
    }
    return call_write(call, writes, count) == WRITE_DONE;
}

static void encode_cell(const struct cell *cell, double value, uint8_t *bytes)
{
    if (cell->kind == CELL_REAL)
        real_encode(bytes, value);
    else if (cell->kind == CELL_METER)
        number_encode(bytes, cell->size == 4 ? FORMAT_INT32 : FORMAT_INT16, ORDER_DCBA, value * 100);
    else
        number_encode(bytes, FORMAT_UINT16, ORDER_DCBA, fmod(value, 0x10000));
}

static uint8_t meter_status(struct call *call, const double *values)
{
    bool failed = call->access->condition(call->access).meter_alarm;
    for (int i = 0; i < BAFALLM_VALUES; i++)
        failed |= is_bad(values[call->settings->meter + i]);
    return failed;
}

/* Bytes that were written to TUP9 singly need not be a number that it can take. */
static double spare_number(const uint8_t *bytes)
{
    const double value = real_decode(bytes);
    return value >= point_family(POINT_TUP9)->low && value <= point_family(POINT_TUP9)->high ? value : 0;
}

/* The bytes that were last written to TUP9, unless it has been given another number since. */
static void spare_bytes(const double *values, uint8_t *bytes)
{
    const uint32_t kept = (uint32_t)values[POINT_TUP9_BYTES];
    for (int i = 0; i < REAL_SIZE; i++)
        bytes[i] = (uint8_t)(kept >> 8 * i);
    if (spare_number(bytes) != values[POINT_TUP9])
        real_encode(bytes, values[POINT_TUP9]);
}

static bool read_cell(struct call *call, const double *values, const struct cell *cell, bool with_status,
                      uint8_t *bytes)
{
    const double value = values[cell->point];
    if (cell->kind == CELL_METER_STATUS)
        *bytes = meter_status(call, values);
    else if (cell->kind == CELL_METER && with_status && is_bad(value))
        encode_cell(cell, 0, bytes);
    else if (is_bad(value))
        return false; /* 3BF cannot say "bad", and no number may stand in for that */
    else if (cell->point == POINT_TUP9)
        spare_bytes(values, bytes);
    else
        encode_cell(cell, value, bytes);
    return true;
}

static bool read_memory(struct call *call, struct telegram *telegram, int address, size_t count)
{
    const double *values = call->access->values(call->access);
    const bool with_status = address + (int)count > BAFALLM_STATUS;
    if (telegram->size != PROMOS_MEMORY_HEAD || count > PROMOS_OPERATION_MOST - PROMOS_MEMORY_HEAD)
        return false;
    while (count) {
        const struct cell cell = cell_at(address, call->settings->meter);
        uint8_t bytes[4] = {0};
        if (!cell.point || !read_cell(call, values, &cell, with_status, bytes))
            return false;
        for (int i = cell.skipped; i < cell.size && count; i++, count--)
            telegram->operation[telegram->size++] = bytes[i];
        address = cell.next;
    }
    return true;
}

static double decode_cell(const struct cell *cell, const uint8_t *bytes)
{
    if (cell->kind == CELL_REAL)
        return real_decode(bytes);
    return cell->kind == CELL_COUNT ? little_endian16(bytes) : *bytes != 0;
}

static bool write_memory(struct call *call, struct telegram *telegram, int address, size_t count)
{
    struct point_write writes[PROMOS_OPERATION_MOST];
    size_t made = 0;
    if (telegram->size != PROMOS_MEMORY_HEAD + count)
        return false;
    for (size_t at = PROMOS_MEMORY_HEAD; at < telegram->size;) {
        const struct cell cell = cell_at(address, POINT_NONE);
        const size_t left = telegram->size - at, room = (size_t)(cell.size - cell.skipped),
                     size = left < room ? left : room;
        const bool whole = size == (size_t)cell.size;
        uint8_t bytes[4] = {0};
        if (!cell.point || (!whole && cell.point != POINT_TUP9))
            return false;
        if (!whole && !read_cell(call, call->access->values(call->access), &cell, false, bytes))
            return false;
        memcpy(bytes + cell.skipped, telegram->operation + at, size);
        writes[made++] = (struct point_write){cell.point, whole ? decode_cell(&cell, bytes) : spare_number(bytes)};
        if (cell.point == POINT_TUP9)
            writes[made++] = (struct point_write){POINT_TUP9_BYTES, bytes[0] | bytes[1] << 8 | bytes[2] << 16};
        at += size;
        address = cell.next;
    }
    telegram->size = PROMOS_MEMORY_HEAD;
    return call_write(call, writes, made) == WRITE_DONE;
}

/* Turns the operation into that of the answer. */
static bool operate(struct call *call, struct telegram *telegram)
{
    const uint8_t *operation = telegram->operation;
    if (operation[0] == 'b')
        return set_commands(call, telegram);
    if (operation[0] != 'Q' || operation[2] != PROMOS_BANK || (operation[1] != 'N' && operation[1] != 'n'))
        return false;
    return (operation[1] == 'N' ? read_memory : write_memory)(call, telegram, little_endian16(operation + 3),
                                                              operation[5]);
}

static void answer(struct call *call)
{
    const uint8_t self = (uint8_t)call->settings->address;
    struct telegram telegram;
    telegram_decode(&call->request, &telegram);
    if (telegram.sender == self)
        return;
    call->heard[telegram.sender] = true;
    if (telegram.next == self && telegram.target != self) {
        telegram.next = telegram.target;
        telegram.sender = self;
        telegram_encode(&telegram, &call->reply);
        call->access->relay(call->access, call, telegram.target);
    } else if (telegram.next == self && telegram.asks && operate(call, &telegram)) {
        telegram.next = telegram.sender;
        telegram.target = telegram.origin;
        telegram.sender = telegram.origin = self;
        telegram.asks = false;
        telegram_encode(&telegram, &call->reply);
    }
}

static int map(point_id point, struct map_row *rows)
{
    static const char *const formats[] = {[CELL_REAL] = "3BF", [CELL_SWITCH] = "uint8", [CELL_COUNT] = "uint16"};
    const int places[] = {point_address(point), point_pointer(point)};
    int count = 0;
    for (size_t i = 0; i < COUNT(places); i++) {
        if (places[i] < 0)
            continue;
        rows[count].format = formats[cell_at(places[i], POINT_NONE).kind];
        text_format(rows[count++].place, sizeof rows->place, "%s %04Xh", i ? "pointer" : "address",
                    (unsigned)places[i]);
    }
    if (point_in(point, POINT_P, COMMANDS)) {
        rows[count].format = "bit";
        text_format(rows[count++].place, sizeof rows->place, "b, byte %d, bit %d", (point - POINT_P) / 8,
                    (point - POINT_P) % 8);
    }
    return count;
}

const struct protocol promos_protocol = {
    .name = "promos",
    .transports = OVER(TRANSPORT_TCP) | OVER(TRANSPORT_SERIAL),
    .usual = PROMOS_FRAMING,
    .highest_address = 255,
    .measure = telegram_measure,
    .answer = answer,
    .map = map,
};
