/* The slave's side of Modbus, over TCP and RTU. libmodbus would let a slow client hold the station up. */
#pragma once

#include "comms/protocol.h"

enum modbus_area { AREA_COIL, AREA_DISCRETE, AREA_INPUT, AREA_HOLDING };

enum modbus_exception {
    MODBUS_DONE,
    MODBUS_NO_FUNCTION,
    MODBUS_NO_ADDRESS,
    MODBUS_BAD_VALUE,
    MODBUS_FAILURE,
    MODBUS_NO_UNIT = 0x0B,
};

/* Bits take a byte each in `data`, and registers two, as on the wire. */
struct modbus_span {
    int unit;
    enum modbus_area area;
    int first, count;
    uint8_t data[2000];
};

/* What stands behind the addresses. */
struct modbus_memory {
    bool (*has_unit)(struct call *call, int unit);
    enum modbus_exception (*read)(struct call *call, struct modbus_span *span);
    enum modbus_exception (*write)(struct call *call, const struct modbus_span *span);
};

frame_measure modbus_measure_rtu, modbus_measure_tcp;

void modbus_answer(struct call *call, const struct modbus_memory *memory);

/* Replaces the reply with "server device failure". */
void modbus_refuse(struct call *call);

#define MODBUS_FRAMING                                                                                                 \
    .transports = OVER(TRANSPORT_TCP) | OVER(TRANSPORT_SERIAL), .usual = {19200, 8, 'E', 1},                           \
    .measure = modbus_measure_rtu, .measure_network = modbus_measure_tcp, .strict = true, .rtu = true
