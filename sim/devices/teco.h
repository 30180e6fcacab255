/* The inner workings of the emulated EPSNET devices. */
#pragma once

#include "io/epsnet/epsnet.h"

struct teco {
    const struct io_settings *io;
    const struct device *device;
    double *terminals;
    uint8_t memory[EPSNET_R + 1][0x10000]; /* by area, or a PCIO-31S's block */
    int64_t now_ms, heard_ms;
    int64_t changed_ms[PCIO_CHANNELS], rose_ms[PCIO_CHANNELS], period_ms[PCIO_CHANNELS];
    uint8_t heard_control[CD_STATIONS];
};

void teco_power_on(struct teco *teco);

/* Moves between the terminals and the memory. */
void teco_tick(struct teco *teco, int64_t now_ms);
