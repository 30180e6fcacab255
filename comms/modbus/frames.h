/* A master's frames: building a request, and finding its answer among echoes and stray bytes. */
#pragma once

#include "comms/frame_finder.h"
#include "comms/quirks.h"

enum modbus_function {
    MODBUS_READ_COILS = 1,
    MODBUS_READ_DISCRETE,
    MODBUS_READ_HOLDING,
    MODBUS_READ_INPUT,
    MODBUS_WRITE_COIL,
    MODBUS_WRITE_REGISTER,
    MODBUS_WRITE_COILS = 15,
    MODBUS_WRITE_REGISTERS,
    MODBUS_WRITE_AND_READ = 23,
};

enum { MODBUS_TCP_HEADER = 6, MODBUS_EXCEPTION_FLAG = 0x80 };

uint16_t modbus_crc(const uint8_t *bytes, size_t count);
void modbus_add_crc(struct frame *frame);

/* In `data`, bits take a byte each and registers two. Function 23 writes and reads the same registers. */
struct modbus_request {
    enum modbus_function function;
    int first, count;
    const uint8_t *data;
};

/* A request as it is sent, and what its answer must look like. */
struct modbus_query {
    struct frame frame;
    size_t header; /* bytes before the unit; 0 for RTU */
    struct request_kind kind;
};

/* `number` is the transaction's on Modbus TCP. */
void modbus_query_build(struct modbus_query *query, const struct modbus_request *request, int unit, bool rtu,
                        uint16_t number);

/* Whether its echo would pass for its answer, as with functions 5 and 6. */
bool modbus_query_is_own_answer(const struct modbus_query *query);

enum modbus_find { MODBUS_FOUND_NOTHING, MODBUS_FOUND_BEGINNING, MODBUS_FOUND_ECHO, MODBUS_FOUND_ANSWER };

struct modbus_search {
    bool echo;  /* a copy of the request is an echo */
    bool ended; /* no more bytes will come, so a beginning is not waited for */
};

/* Takes the first echo or answer out of what has come, with all before it. An answer may be an exception. */
enum modbus_find modbus_query_find(const struct modbus_query *query, struct modbus_search search,
                                   struct frame_finder *received, struct frame *answer);
