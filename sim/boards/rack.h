/* Emulated PROMOS boards on one bus, register by register. */
#pragma once

#include "io/boards/boards.h"

/* `terminals` is indexed by point, and holds what a screw terminal would: a level, converter steps, a count of
 * pulses, or per cent of an analogue output. */
struct board {
    const struct emulation *emulation;
    const struct device *device;
    double *terminals;
    bool unplugged;
    int64_t now_ms;
    int64_t fed_ms; /* the watchdog */
    uint32_t latch; /* the last word written */
    int channel, previous_channel;
    int64_t switched_ms;
};

struct rack {
    struct bus bus;
    struct board boards[DEVICES];
    int count;
    struct board *at_port[256], *at_address[16];
};

struct emulation {
    const struct driver *driver;
    void (*plug)(struct rack *rack, struct board *board);
    uint8_t (*read_port)(struct board *board, uint8_t port);
    void (*write_port)(struct board *board, uint8_t port, uint8_t value);
    uint16_t (*exchange)(struct board *board, uint8_t address, uint16_t request);
    void (*watchdog)(struct board *board); /* it has run out */
};

/* Fills the rack with the boards of one line. */
void rack_init(struct rack *rack, const struct io_settings *io, int line, double *terminals);

/* Tells the boards the time, which runs their watchdogs. */
void rack_tick(struct rack *rack, int64_t now_ms);

/* For the emulations. */
void board_plug_into_serial_bus(struct rack *rack, struct board *board);
uint32_t board_sense(const struct board *board, int terminal, int count);
void board_switch(struct board *board, int terminal, int count, uint32_t bits);
uint16_t board_convert(const struct board *board, int terminal);
uint32_t board_count(const struct board *board, int terminal);
void board_set_analog(struct board *board, int terminal, int channels, uint16_t word);

extern const struct emulation sbps02_emulation, pcio01_emulation, pbio03_emulation, pbi03_emulation, pcnt02_emulation,
    pao01_emulation;
