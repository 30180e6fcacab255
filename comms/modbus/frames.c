#include "comms/modbus/frames.h"

#include <string.h>

enum { CRC_SIZE = 2 };

uint16_t modbus_crc(const uint8_t *bytes, size_t count)
{
    uint16_t crc = 0xFFFF;
    while (count--) {
        crc ^= *bytes++;
        for (int bit = 0; bit < 8; bit++)
            crc = (uint16_t)(crc >> 1 ^ (crc & 1 ? 0xA001 : 0));
    }
    return crc;
}

void modbus_add_crc(struct frame *frame)
{
    const uint16_t crc = modbus_crc(frame->bytes, frame->size);
    frame_add(frame, (uint8_t[]){(uint8_t)crc, (uint8_t)(crc >> 8)}, CRC_SIZE);
}

static void add_word(struct frame *frame, int word)
{
    frame_add(frame, (uint8_t[]){(uint8_t)(word >> 8), (uint8_t)word}, 2);
}

static void add_bits(struct frame *frame, const uint8_t *bits, int count)
{
    frame_add_byte(frame, (unsigned)(count + 7) / 8);
    for (int first = 0; first < count; first += 8) {
        unsigned byte = 0;
        for (int i = first; i < count && i < first + 8; i++)
            byte |= (unsigned)(bits[i] != 0) << i % 8;
        frame_add_byte(frame, byte);
    }
}

static void add_fields(struct frame *frame, const struct modbus_request *request)
{
    const enum modbus_function function = request->function;
    add_word(frame, request->first);
    if (function == MODBUS_WRITE_COIL)
        add_word(frame, request->data[0] ? 0xFF00 : 0);
    else
        add_word(frame, function == MODBUS_WRITE_REGISTER ? big_endian16(request->data) : request->count);
    if (function == MODBUS_WRITE_AND_READ) {
        add_word(frame, request->first);
        add_word(frame, request->count);
    }
    if (function == MODBUS_WRITE_COILS)
        add_bits(frame, request->data, request->count);
    if (function >= MODBUS_WRITE_REGISTERS) {
        frame_add_byte(frame, 2 * (unsigned)request->count);
        frame_add(frame, request->data, 2 * (size_t)request->count);
    }
}

static bool reads(int function)
{
    return function < MODBUS_WRITE_COIL || function == MODBUS_WRITE_AND_READ;
}

/* From the unit to the last byte of data. */
static size_t answer_size(const struct modbus_request *request)
{
    const size_t count = (size_t)request->count;
    if (!reads((int)request->function))
        return 6;
    return 3 + (request->function < MODBUS_READ_HOLDING ? (count + 7) / 8 : 2 * count);
}

void modbus_query_build(struct modbus_query *query, const struct modbus_request *request, int unit, bool rtu,
                        uint16_t number)
{
    struct frame *frame = &query->frame;
    query->header = frame->size = rtu ? 0 : MODBUS_TCP_HEADER;
    query->kind = (struct request_kind){unit, (int)request->function, answer_size(request)};
    frame_add(frame, (uint8_t[]){(uint8_t)unit, (uint8_t)request->function}, 2);
    add_fields(frame, request);
    if (rtu) {
        modbus_add_crc(frame);
        return;
    }
    const uint8_t length = (uint8_t)(frame->size - MODBUS_TCP_HEADER);
    memcpy(frame->bytes, (uint8_t[]){(uint8_t)(number >> 8), (uint8_t)number, 0, 0, 0, length}, MODBUS_TCP_HEADER);
}

/* Whether a byte can stand at that place of the answer. On TCP, devices are known to get length and unit wrong. */
static bool fits(const struct modbus_query *query, size_t at, uint8_t byte, bool exception)
{
    const uint8_t asked = query->frame.bytes[at];
    const int function = query->kind.function;
    if (query->header && at <= query->header)
        return at >= 4 || byte == asked;
    at -= query->header;
    if (at == 1)
        return (byte & ~MODBUS_EXCEPTION_FLAG) == asked;
    if (at > 1 && exception)
        return true;
    if (at > 1 && reads(function))
        return at > 2 || byte == query->kind.answer_size - 3;
    /* A device may answer with the value that it has made of the one written. */
    return byte == asked || (at >= 4 && function <= MODBUS_WRITE_REGISTER);
}

static int measure_answer(const struct modbus_query *query, const uint8_t *bytes, size_t count)
{
    const size_t header = query->header;
    const bool exception = count > header + 1 && bytes[header + 1] & MODBUS_EXCEPTION_FLAG;
    const size_t size = header + (exception ? 3 : query->kind.answer_size) + (header ? 0 : CRC_SIZE);
    for (size_t at = 0; at < count && at < size && at < header + 6; at++)
        if (!fits(query, at, bytes[at], exception))
            return NOT_A_FRAME;
    if (count < size)
        return FRAME_UNFINISHED;
    return header || !modbus_crc(bytes, size) ? (int)size : NOT_A_FRAME;
}

bool modbus_query_is_own_answer(const struct modbus_query *query)
{
    return measure_answer(query, query->frame.bytes, query->frame.size) == (int)query->frame.size;
}

static int measure_echo(const struct frame *request, const uint8_t *bytes, size_t count)
{
    if (memcmp(bytes, request->bytes, count < request->size ? count : request->size) != 0)
        return NOT_A_FRAME;
    return count < request->size ? FRAME_UNFINISHED : (int)request->size;
}

enum modbus_find modbus_query_find(const struct modbus_query *query, struct modbus_search search,
                                   struct frame_finder *received, struct frame *answer)
{
    for (size_t at = 0; at < received->count; at++) {
        const uint8_t *bytes = received->bytes + at;
        const size_t left = received->count - at;
        const int echo = search.echo ? measure_echo(&query->frame, bytes, left) : NOT_A_FRAME;
        const int size = measure_answer(query, bytes, left);
        if (echo > 0) {
            frame_finder_remove(received, 0, at + (size_t)echo);
            return MODBUS_FOUND_ECHO;
        }
        if ((echo == FRAME_UNFINISHED || size == FRAME_UNFINISHED) && !search.ended) {
            frame_finder_remove(received, 0, at);
            return MODBUS_FOUND_BEGINNING;
        }
        if (size > 0) {
            answer->size = 0;
            frame_add(answer, bytes, (size_t)size);
            frame_finder_remove(received, 0, at + (size_t)size);
            return MODBUS_FOUND_ANSWER;
        }
    }
    received->count = 0;
    return MODBUS_FOUND_NOTHING;
}
