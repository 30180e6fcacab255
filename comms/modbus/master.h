/* libmodbus on a line of ours, with its traps fenced off. */
#pragma once

#include "comms/line.h"
#include "comms/modbus/slave.h"

#include <modbus/modbus.h>

/* Start from zero. */
struct modbus_master {
    modbus_t *context;
    struct line *line;
    bool rtu;
    int answer_ms;
    bool in_doubt; /* an RTU request went unanswered, and its answer may yet come */
};

enum modbus_outcome {
    MODBUS_ANSWERED,
    MODBUS_REFUSED, /* by an exception from the device itself */
    MODBUS_LOST,
};

struct modbus_target {
    const struct endpoint *link;
    int unit;
    bool rtu_over_tcp;
    int answer_ms;
};

/* Before each round of requests. */
bool modbus_master_ready(struct modbus_master *master, struct line *line, const struct modbus_target *target,
                         struct error *error);
void modbus_master_free(struct modbus_master *master);

enum modbus_outcome modbus_master_read(struct modbus_master *master, struct modbus_span *span, struct error *error);
enum modbus_outcome modbus_master_write(struct modbus_master *master, const struct modbus_span *span,
                                        struct error *error);

/* Writes one holding register and reads it back, in one request. */
enum modbus_outcome modbus_master_exchange(struct modbus_master *master, int address, uint16_t request,
                                           uint16_t *answer, struct error *error);

extern const char *const modbus_area_names[];
