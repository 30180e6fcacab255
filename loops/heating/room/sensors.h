/* One room temperature from several sensors, riding out an open window or a sunbeam on any of them. */
#pragma once

#include "core/process/explanation.h"
#include "core/process/scan.h"
#include "core/settings/settings.h"

enum { ROOM_SENSORS = 6 };

enum room_method { ROOM_MEAN, ROOM_MEDIAN, ROOM_COLDEST };

struct room_sensors_settings {
    point_id room_sensor[ROOM_SENSORS];
    enum room_method room_method;
    int64_t room_ride_out_ms; /* 0 believes every reading */
};

enum disturbance { DISTURBANCE_WINDOW = -1, DISTURBANCE_NONE, DISTURBANCE_SUNBEAM };

struct room_reading {
    bool known;
    enum disturbance disturbance;
    int64_t disturbed_ms;
    double quick, slow; /* the reading, under two lags; `slow` stands still during a disturbance */
    double deepest;     /* K, of the disturbance */
};

struct room_sensors {
    struct room_reading readings[ROOM_SENSORS];
    double value;   /* bad with no good sensor */
    double coldest; /* as read, for frost protection */
    bool disturbed;
};

struct room_aim {
    double wanted, comfort; /* the setpoint in force, and the one without setback */
    double push;            /* K by which the loop has lately raised or cut its heat */
};

void room_sensors_read(struct room_sensors_settings *settings, struct reader *reader, struct section *section);

void room_sensors_step(struct room_sensors *state, const struct room_sensors_settings *settings,
                       const struct scan *scan, const struct room_aim *aim);

/* Combines readings, any of which may be bad. It reorders them. */
double room_combine(enum room_method method, double *readings, int count);

void room_sensors_explain(const struct room_sensors *state, const struct room_sensors_settings *settings,
                          struct branch at);
