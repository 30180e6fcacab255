#include "comms/modbus/slave.h"

#include "comms/modbus/frames.h"

#include <string.h>

enum { HEADER = MODBUS_TCP_HEADER, LONGEST_RTU = 256 };

int modbus_measure_rtu(const uint8_t *bytes, size_t count)
{
    if (count < 4)
        return FRAME_UNFINISHED;
    const uint8_t function = bytes[1];
    const size_t counted_at = function == MODBUS_WRITE_COILS || function == MODBUS_WRITE_REGISTERS ? 6
                              : function == MODBUS_WRITE_AND_READ                                  ? 10
                                                                                                   : 0;
    if (bytes[0] > 247 || !function || function >= 0x80)
        return NOT_A_FRAME;
    /* The length of a function that we do not know shows only by its checksum ending the data. */
    if (function > MODBUS_WRITE_REGISTER && !counted_at)
        return count <= LONGEST_RTU && !modbus_crc(bytes, count) ? (int)count
               : count < 32                                      ? FRAME_UNFINISHED
                                                                 : NOT_A_FRAME;
    const size_t size = !counted_at ? 8 : count > counted_at ? counted_at + 3 + bytes[counted_at] : LONGEST_RTU;
    return count < size ? FRAME_UNFINISHED : modbus_crc(bytes, size) ? NOT_A_FRAME : (int)size;
}

int modbus_measure_tcp(const uint8_t *bytes, size_t count)
{
    if (count < HEADER)
        return FRAME_UNFINISHED;
    const size_t length = big_endian16(bytes + 4);
    return big_endian16(bytes + 2) || length < 2 || length > 254 ? NOT_A_FRAME
           : count < HEADER + length                             ? FRAME_UNFINISHED
                                                                 : (int)(HEADER + length);
}

/* Takes an address and a count from a request. */
static enum modbus_exception take_span(struct modbus_span *span, enum modbus_area area, const uint8_t *fields, int most)
{
    span->area = area;
    span->first = big_endian16(fields);
    span->count = big_endian16(fields + 2);
    return span->count < 1 || span->count > most ? MODBUS_BAD_VALUE
           : span->first + span->count > 0x10000 ? MODBUS_NO_ADDRESS
                                                 : MODBUS_DONE;
}

static enum modbus_exception serve_read(struct call *call, const struct modbus_memory *memory, struct modbus_span *span)
{
    const enum modbus_exception outcome = memory->read(call, span);
    const int size = span->area >= AREA_INPUT ? 2 * span->count : (span->count + 7) / 8;
    for (int i = 0; span->area < AREA_INPUT && !outcome && i < span->count; i++)
        span->data[i / 8] = (uint8_t)((i % 8 ? span->data[i / 8] : 0) | span->data[i] << i % 8);
    frame_add_byte(&call->reply, (unsigned)size);
    frame_add(&call->reply, span->data, outcome ? 0 : (size_t)size);
    return outcome;
}

/* `fields` is the address, the count, the number of bytes, and those. */
static enum modbus_exception serve_write(struct call *call, const struct modbus_memory *memory,
                                         struct modbus_span *span, enum modbus_area area, const uint8_t *fields,
                                         size_t size)
{
    const enum modbus_exception outcome =
        size < 5 ? MODBUS_BAD_VALUE : take_span(span, area, fields, area == AREA_COIL ? 1968 : 123);
    if (outcome)
        return outcome;
    if (fields[4] != size - 5 || fields[4] != (area == AREA_COIL ? (span->count + 7) / 8 : 2 * span->count))
        return MODBUS_BAD_VALUE;
    memcpy(span->data, fields + 5, fields[4]);
    for (int i = 0; area == AREA_COIL && i < span->count; i++)
        span->data[i] = fields[5 + i / 8] >> i % 8 & 1;
    return memory->write(call, span);
}

static enum modbus_exception serve(struct call *call, const struct modbus_memory *memory, struct modbus_span *span,
                                   uint8_t function, const uint8_t *fields, size_t size)
{
    static const enum modbus_area read_by[] = {[1] = AREA_COIL, AREA_DISCRETE, AREA_HOLDING, AREA_INPUT};
    if (!function || (function > MODBUS_WRITE_REGISTER && function != MODBUS_WRITE_COILS &&
                      function != MODBUS_WRITE_REGISTERS && function != MODBUS_WRITE_AND_READ))
        return MODBUS_NO_FUNCTION;
    if (size < 4 || (function <= MODBUS_WRITE_REGISTER && size != 4))
        return MODBUS_BAD_VALUE;
    if (function < MODBUS_WRITE_COIL || function == MODBUS_WRITE_AND_READ) {
        const enum modbus_area area = function == MODBUS_WRITE_AND_READ ? AREA_HOLDING : read_by[function];
        enum modbus_exception outcome = take_span(span, area, fields, area >= AREA_INPUT ? 125 : 2000);
        /* A read that must fail does so before anything is written. */
        if (!outcome && function == MODBUS_WRITE_AND_READ && !(outcome = memory->read(call, span)))
            outcome = serve_write(call, memory, span, area, fields + 4, size - 4);
        take_span(span, area, fields, 2000);
        return outcome ? outcome : serve_read(call, memory, span);
    }
    frame_add(&call->reply, fields, 4);
    if (function >= MODBUS_WRITE_COILS)
        return serve_write(call, memory, span, function == MODBUS_WRITE_COILS ? AREA_COIL : AREA_HOLDING, fields, size);
    if (function == MODBUS_WRITE_COIL && (fields[3] || (fields[2] && fields[2] != 0xFF)))
        return MODBUS_BAD_VALUE;
    const uint8_t as_many[] = {fields[0], fields[1], 0, 1, function == MODBUS_WRITE_COIL ? 1 : 2, fields[2], fields[3]};
    return serve_write(call, memory, span, function == MODBUS_WRITE_COIL ? AREA_COIL : AREA_HOLDING, as_many,
                       function == MODBUS_WRITE_COIL ? 6 : 7);
}

static size_t header_of(const struct call *call)
{
    return call->settings->listen.transport == TRANSPORT_SERIAL ? 0 : HEADER;
}

static void finish(struct call *call, enum modbus_exception outcome)
{
    struct frame *reply = &call->reply;
    const size_t header = header_of(call);
    if (outcome) {
        reply->bytes[header + 1] |= 0x80;
        reply->size = header + 2;
        frame_add_byte(reply, outcome);
    }
    if (header) {
        reply->bytes[5] = (uint8_t)(reply->size - HEADER);
        return;
    }
    modbus_add_crc(reply);
}

void modbus_answer(struct call *call, const struct modbus_memory *memory)
{
    const size_t header = header_of(call);
    const uint8_t *request = call->request.bytes + header;
    const bool broadcast = !header && request[0] == 0, ours = broadcast || memory->has_unit(call, request[0]);
    struct modbus_span span;
    if (!ours && !header)
        return;
    span.unit = request[0];
    frame_add(&call->reply, call->request.bytes, header + 2);
    finish(call,
           ours ? serve(call, memory, &span, request[1], request + 2, call->request.size - (header ? header + 2 : 4))
                : MODBUS_NO_UNIT);
    if (broadcast)
        call->reply.size = 0;
}

void modbus_refuse(struct call *call)
{
    finish(call, MODBUS_FAILURE);
}
