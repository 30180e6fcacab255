/* A plant: everything that its file says, checked. It never changes once it is built. */
#pragma once

#include "comms/mqtt/settings.h"
#include "comms/protocol.h"
#include "db/history/banks.h"
#include "gates/calendar.h"
#include "gates/program.h"
#include "io/io.h"
#include "loops/loops.h"
#include "regulator/notify/settings.h"
#include "regulator/panel/settings.h"
#include "regulator/web/settings.h"

#include <stdatomic.h>

struct station_settings {
    const char *name;
    const char *timezone;
    double latitude, longitude;
    int64_t manual_timeout_ms;
    point_id heat_meter, hot_water_meter;
    double heat_unit_kwh, hot_water_unit_kwh;
};

struct plant {
    struct document document;
    struct dictionary dictionary;
    struct station_settings station;
    struct io_settings io;
    struct loops_settings loops;
    struct program program;
    struct calendar_settings calendar;
    struct history_settings history;
    struct panel_settings panel;
    struct server_settings servers[SERVERS];
    int server_count;
    struct web_settings web;
    struct mqtt_settings mqtt;
    struct notify_settings notify;
    point_id sensors[PHYSICAL_END]; /* inputs that raise an alarm when bad */
    int sensor_count;
    atomic_int *holders; /* outside the struct, whose checksum must not change */
};

void plant_free(struct plant *plant);

/* Keeps the plant alive until plant_free has been called once more, from any thread. */
struct plant *plant_hold(struct plant *plant);

/* CRC-32 of the text and of all that was built from it. */
uint32_t plant_checksum(const struct plant *plant);

/* Whether two plants have the same devices and model, and their points connected alike. */
bool plant_same_wiring(const struct plant *a, const struct plant *b);

/* A physical point, or an R that a device serves. */
static inline bool plant_is_terminal(const struct plant *plant, point_id point)
{
    return point < PHYSICAL_END &&
           (!point_in(point, POINT_R, REGISTERS + SPARE_CELLS) || plant->dictionary.info[point].device);
}
