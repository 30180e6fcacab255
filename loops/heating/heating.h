/* An ÚT loop: the weather decides a flow temperature, and a mixing valve holds it. */
#pragma once

#include "loops/heating/curve.h"
#include "loops/heating/frost.h"
#include "loops/heating/limits.h"
#include "loops/heating/optimum_start.h"
#include "loops/heating/outdoor.h"
#include "loops/heating/room.h"
#include "loops/heating/sun.h"
#include "loops/heating/wind.h"
#include "loops/servo/servo.h"

struct heating_settings {
    int index;
    const struct section *section;
    const char *name;
    bool on;
    point_id outdoor, flow, setback;
    double setpoint; /* the key "room" */
    struct curve curve;
    double min, max;
    double ramp;          /* K a minute; 0 is no limit */
    double heating_limit; /* NaN for none */
    struct outdoor_settings weather;
    int64_t outdoor_lag_ms;
    double priority_drop;
    struct sun_settings sun;
    struct room_settings room;
    struct optimum_start_settings optimum_start;
    struct frost_settings frost;
    struct limits_settings limits;
    struct wind_settings wind;
    struct servo_settings servo;
};

/* How the last scan came to its flow temperature. */
struct heating_terms {
    double room;      /* wanted, after the setback */
    double setback;   /* K */
    double sun_trust; /* the share of the sun's gain that counts */
    double load;
    double lift;
    double curve;                /* room + lift */
    double forced, yielded, cut; /* taken off by gates, for hot water, and by the return or power limit */
    double frost_floor;
    double target; /* before the ramp */
};

struct heating {
    bool started;
    bool restored; /* `outdoor` is from the store, and no reading has borne it out yet */
    struct outdoor weather;
    double outdoor; /* smoothed */
    double flow;    /* wanted: TVP */
    bool summer;    /* stopped by the heating limit */
    struct heating_terms terms;
    struct sun_gain sun;
    struct room_correction room;
    struct optimum_start optimum_start;
    struct frost frost;
    struct limits limits;
    struct wind wind;
    struct servo servo;
};

void heating_read(struct heating_settings *settings, struct reader *reader, struct section *section, int index);

/* `yielding` is set while a hot-water loop claims priority. */
void heating_step(struct heating *loop, const struct heating_settings *settings, const struct scan *scan,
                  bool yielding);

void heating_retain(struct heating *loop, const struct heating_settings *settings, const struct retention *kept);

/* Whether the operator and the gates leave the loop switched on. */
bool heating_is_enabled(const struct heating_settings *settings, const struct image *image);

/* Add the terms of TVP, and what besides its switches starts or stops the loop. */
void heating_explain(const struct heating *loop, const struct heating_settings *settings, struct branch at);
void heating_explain_running(const struct heating *loop, const struct heating_settings *settings, struct branch at);
