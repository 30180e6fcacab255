/* The far end of one of a plant's wires: its devices, emulated, for a server to answer for. */
#pragma once

#include "comms/protocol.h"
#include "sim/boards/rack.h"

struct meter_state {
    bool selected;
    int page;
    uint8_t last_request;
};

/* The context of each protocol here. `terminals` is as in struct board; a mapped point's is in engineering units. */
struct remote {
    const struct io_settings *io;
    int line;
    double *terminals;
    int64_t now_ms;
    struct rack rack;
    struct teco *tecos[DEVICES], *addressed;
    struct meter_state meters[DEVICES];
    uint16_t shifted[16]; /* the last word back from each address of the serial bus */
};

/* Returns the protocol that the line's devices speak, or NULL if they cannot be emulated. */
const struct protocol *remote_init(struct remote *remote, const struct io_settings *io, int line, double *terminals);

void remote_free(struct remote *remote);

void remote_tick(struct remote *remote, int64_t now_ms);

/* The device of the line that has that unit number, or NULL. */
const struct device *remote_device(const struct remote *remote, int unit);

extern const struct protocol modbus_devices, meter_devices, epsnet_devices;
