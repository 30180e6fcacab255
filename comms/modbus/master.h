/* Reads and writes one device, with whichever functions it has, and asks again while it is busy. */
#pragma once

#include "comms/modbus/slave.h"
#include "comms/modbus/transaction.h"

#include <modbus/modbus.h>

/* Start from zero. */
struct modbus_master {
    struct line *line;
    struct modbus_target target;
    int exception;    /* of the last refusal */
    int busy_answers; /* in a row, in this round */
    bool in_doubt;    /* a write went unanswered, and so did the read that was to show why */
    /* For coils and for registers: the function that the device lacks, or 0, and when that was found. */
    struct {
        int function;
        int64_t found_ms;
    } lacks[2];
    uint32_t proven; /* a bit for each function that it has answered */
};

/* Before each round of requests. */
bool modbus_master_ready(struct modbus_master *master, struct line *line, const struct modbus_target *target,
                         struct error *error);

enum modbus_outcome modbus_master_read(struct modbus_master *master, struct modbus_span *span, struct error *error);

/* A read that shows whether the device is there, after a silence. A refusal will do. */
bool modbus_master_answers(struct modbus_master *master, struct modbus_span *span);

/* Unless it is answered, a part of the span may have been written. */
enum modbus_outcome modbus_master_write(struct modbus_master *master, const struct modbus_span *span,
                                        struct error *error);

/* Writes one holding register and reads it back, in one request. */
enum modbus_outcome modbus_master_exchange(struct modbus_master *master, int address, uint16_t request,
                                           uint16_t *answer, struct error *error);

/* Starts a list with what is unusual about the device and its line. */
void modbus_master_describe(const struct modbus_master *master, struct error *list);

extern const char *const modbus_area_names[];
