/* The drivers that speak EPSNET, and what their emulations need to know of them. */
#pragma once

#include "comms/epsnet/master.h"
#include "io/mapping.h"

#define EPSNET_DRIVER .repeats = true, .transports = OVER(TRANSPORT_SERIAL) | OVER(TRANSPORT_UDP) | OVER(TRANSPORT_TCP)

extern const struct driver pcio31s_driver, tc600_driver, cd7251_driver, cd7252_driver;

bool epsnet_poll_ready(struct poll *poll, struct epsnet_master *master, int usual_baud);
void epsnet_check_unit(struct io_settings *io, struct device *device, struct reader *reader);

/* Reads `12` or `12.3` into a channel, as a number that is low byte first or as a bit. It must end within `size`. */
bool epsnet_place(char *text, int size, point_id point, const struct section *section, struct channel *channel,
                  struct error *error);

enum {
    PCIO_CHANNELS = 8,
    PCIO_SETTINGS = 1, /* the block, and its offsets */
    PCIO_DELAY = 0,
    PCIO_TIMEOUT = 2,
    PCIO_FLASH = 4,
    PCIO_FILTER_LOW = 8,
    PCIO_FILTER_HIGH = 24,
    PCIO_SETTINGS_SIZE = 32,
    PCIO_PROCESS = 2,
    PCIO_RAW = 0,
    PCIO_FILTERED = 2,
    PCIO_OUTPUTS = 4,
    PCIO_COUNTERS = 6,
    PCIO_PERIODS = 70,
    PCIO_PROCESS_SIZE = 86,
    PCIO_TIMEOUT_STEP_MS = 255,
};

enum tc600_coding { TC634_NONE, TC634_FULL_SCALE, TC634_UNITS, TC634_PID, TC605_FULL_SCALE };
enum { TC634_OVER = 0x7FFF, TC634_UNDER = -0x7FFF };

/* The raw value of an analogue input that is broken or over its range. */
int tc600_over_range(enum tc600_coding coding);

enum {
    CD_STATIONS = 16,
    CD_HEAD = 4,
    CD_DATA_MOST = 236,
    CD_ERROR = -1,
    CD_RESULT = -2,
    CD_MODE = -3, /* as a channel's index */
    CD_ALTR = 0xE0,
    CD_EREC = 4,
    CD_RCA = 4,
    CD_COM = 2,
    CD_ACK = 1, /* Stat */
    CD_ALTS = 0x80,
    CD_DCM = 8,
    CD_RAC = 4,
    CD_DISC = 2,
    CD_SCOM = 1, /* Cont */
    CD_REJECTED = 1,
    CD_BUSY = 9,
    CD_SILENT = 0x50, /* Err */
};

struct cd_lengths {
    int of[CD_STATIONS], count;
};

struct cd_settings {
    int input_zone, output_zone;
    struct cd_lengths receive, send;
    bool confirm;
    int64_t stale_ms;
    int emulate_silent, emulate_rejecting, emulate_busy;
};

/* Where a station's zone begins in R. */
int cd_zone(const struct cd_settings *own, int station, bool output);
