/* The PROMOS boards: their registers, and the order of their terminals in device.points.
 * The manual gives ports and channels. The bit layout of the serial-bus words is ours: see docs/devices.md. */
#pragma once

#include "io/boards/bus.h"
#include "io/driver.h"

enum {
    COUNTER_READ_MS = 1250,
    WORD_CHANNEL_SHIFT = 12, /* a converter's word: channel or inputs above, steps below */
};

struct board_settings {
    int address;
    int more_ports; /* that follow it */
    point_id first_input, first_output, first_analog, first_counter;
    bool analog_outputs;
    bool enable;
    int64_t watchdog_ms;
};

enum {
    SBPS02_PORT_COUNTERS = 0x70,
    SBPS02_PORT_IO = 0x74,
    SBPS02_PORT_HIGH_INPUTS = 0x75,
    SBPS02_ADDRESS_AD = 0, /* the two addresses that the serial bus reserves */
    SBPS02_ADDRESS_DA = 15,
};
enum { SBPS02_INPUTS = 0, SBPS02_RELAYS = 12, SBPS02_AD = 20, SBPS02_COUNTERS = 28, SBPS02_DA = 32 };
extern const struct driver sbps02_driver;

enum {
    PCIO01_RELAY_COUNT = 10,
    PCIO01_CHANNELS = 7,
    PCIO01_CHANNEL_SHIFT = 10,
    PCIO01_ENABLE = 0x8000,
};
enum { PCIO01_INPUTS = 0, PCIO01_RELAYS = 4, PCIO01_AD = 14 };
extern const struct driver pcio01_driver;

enum { PBIO03_RELAYS = 8, PBI03_PORTS = 4, FIRST_PORT = 0x80, PANEL_PORT = 0x8F };
extern const struct driver pbio03_driver, pbi03_driver, pcnt02_driver, pao01_driver;

/* What the drivers of all boards say alike. */
#define BOARD_DRIVER                                                                                                   \
    .transports = OVER(TRANSPORT_EMULATED) | OVER(TRANSPORT_TCP) | OVER(TRANSPORT_SERIAL), .on_bus = true,             \
    .settings = settings, .settings_size = sizeof(struct board_settings)

/* The levels that a driver last handed on, so that it hands on only changes. */
struct levels {
    bool known;
    uint32_t bits;
};

/* Samples `count` binary terminals from the bits of a register. */
void board_put_bits(struct poll *poll, int terminal, int count, uint32_t bits, struct levels *last);

/* Gathers binary terminals into the bits of a register, from an array indexed by point. */
uint32_t board_gather(const struct device *device, const double *values, int terminal, int count);

/* The word that sets one channel of a DA converter from its terminal. */
uint16_t board_analog_word(const struct poll *poll, int terminal, int channel);

/* Whether the counters' turn has come; they are read every 1.25 s. */
bool board_counters_due(const struct poll *poll, int64_t *due_ms);

/* Takes over the bus's error and forgets the driver's memory, so that a board that returns is read afresh. */
bool board_failed(struct poll *poll);

/* Checks that a `first_…` key names a point of the family, and claims from there. */
void board_claim_from(struct io_settings *io, struct device *device, struct reader *reader, const char *key,
                      point_id first, int family, int count, struct channel like);

/* The index of the first input and output of a board on a port. */
int board_first_bit(const struct device *device);

/* Reports a board that shares a port or a serial-bus address with an earlier one, stands out of order, or does
 * not fit the layout. */
bool board_check_address(const struct io_settings *io, const struct device *device, struct reader *reader);
