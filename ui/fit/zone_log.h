/* A zone's history, hour by hour, as the fit takes it. */
#pragma once

#include "loops/heating/heating.h"
#include "ui/history/archive.h"

enum { HOUR_S = 3600, DAY_HOURS = 24, LONGEST_LOG_DAYS = 800 };

/* The ways to tell how much heat a zone got. */
enum heat_input { INPUT_POWER, INPUT_FLOW, INPUT_MEAN_WATER, INPUT_SPREAD, INPUT_BLEND, HEAT_INPUTS };

/* Heat in the input's own unit, with the room at the log's mean; and how much less each kelvin more of room makes it.
 */
struct heat {
    double value, slope;
};

/* Means of one hour. What is unknown is NaN, but for the pump, the sun and the wind, which have stand-ins. */
struct zone_hour {
    double room; /* as the hour begins */
    double outdoor, flow, return_water, power;
    double pumping; /* share of the time */
    double sun;     /* W/m² on the windows */
    double wind;    /* m/s */
    double day_cos, day_sin;
    double working; /* 1 in working hours and else 0, less the mean of that over a week */
    struct heat heat[HEAT_INPUTS];
};

struct zone_log {
    int64_t from_s; /* a whole hour */
    struct zone_hour *hours;
    size_t count;
    size_t past;                 /* so many hours begin before the archive's end. The rest have no room */
    size_t first_room, end_room; /* the first hour that has a room, and the one after the last */
    double mean_room;
    bool sun_measured, wind_measured, pump_recorded;
    bool power_is_total; /* and so is left out */
    double power_kw;     /* of one unit of `power`; NaN if that is not known */
};

/* Reads the archive's range, and the inputs alone from there to `until_s`, unless that is 0. Free the log in any case.
 */
bool zone_log_read(struct zone_log *log, const struct archive *archive, const struct heating_settings *loop,
                   int64_t until_s, struct error *error);
void zone_log_free(struct zone_log *log);

/* What radiators that suit a curve give, as a share of the design load, with the flow so far over the room. */
struct heat radiator_heat(const struct curve *curve, double lift);

static inline int64_t zone_log_time(const struct zone_log *log, size_t hour)
{
    return log->from_s + (int64_t)hour * HOUR_S;
}

static inline bool is_driven(const struct zone_hour *hour, enum heat_input input)
{
    return !isnan(hour->outdoor + hour->heat[input].value);
}
