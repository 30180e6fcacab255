/* The PROMOS buses behind a Modbus slave. docs/devices.md gives its register map. */
#pragma once

#include "comms/modbus/master.h"
#include "io/boards/bus.h"
#include "io/io.h"

enum { BRIDGE_SERIAL_BUS = 0x100 }; /* holding registers below it are ports, and the 16 from it serial addresses */

struct bridge {
    struct bus bus;
    struct line *line;
    struct modbus_target target;
    struct modbus_master master;
};

/* It takes its unit and timing from the first board on the line. */
void bridge_init(struct bridge *bridge, struct line *line, const struct io_settings *io, int line_number);
void bridge_free(struct bridge *bridge);
