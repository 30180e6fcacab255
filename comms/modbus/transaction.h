/* One Modbus request on a line, and its answer. libmodbus cannot pass over an echo or noise, nor be interrupted. */
#pragma once

#include "comms/line.h"
#include "comms/modbus/frames.h"

enum modbus_outcome {
    MODBUS_ANSWERED,
    MODBUS_REFUSED, /* by an exception from the device itself */
    MODBUS_BUSY,    /* it asks to be asked again */
    MODBUS_SILENT,
    MODBUS_LOST, /* the line has failed, or the answer cannot be believed */
};

struct modbus_target {
    const struct endpoint *link;
    int unit;
    bool rtu_over_tcp;
    int answer_ms;
    int idle_register; /* one that is harmless to read, if reading what is written is not; otherwise 0 */
};

struct modbus_answer {
    int exception;     /* 0 for none */
    uint8_t data[256]; /* that was read, as on the wire */
};

/* Opens the line if need be. */
bool modbus_line_ready(struct line *line, const struct modbus_target *target, struct error *error);

enum modbus_outcome modbus_transact(struct line *line, const struct modbus_target *target,
                                    const struct modbus_request *request, struct modbus_answer *answer,
                                    struct error *error);

/* A short read that shows whether the device that would take this request is there. */
struct modbus_request modbus_test_read(const struct modbus_target *target, const struct modbus_request *request);
