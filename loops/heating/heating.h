/* An ÚT loop: the weather decides a flow temperature, and a mixing valve, or else its source, holds it. */
#pragma once

#include "loops/activity.h"
#include "loops/heating/curve.h"
#include "loops/heating/force.h"
#include "loops/heating/frost.h"
#include "loops/heating/limits.h"
#include "loops/heating/room/correction.h"
#include "loops/heating/room/idling.h"
#include "loops/heating/room/optimum_start.h"
#include "loops/heating/room/optimum_stop.h"
#include "loops/heating/screed.h"
#include "loops/heating/sun.h"
#include "loops/heating/wind.h"
#include "loops/kind.h"
#include "loops/weather/outdoor.h"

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
    struct optimum_stop_settings optimum_stop;
    struct frost_settings frost;
    struct limits_settings limits;
    struct wind_settings wind;
    struct force_settings force;
    struct screed_settings screed;
    double margin; /* K over its consumers' demand, as a source */
    struct servo_settings servo;
};

/* What decides the flow, from the lowest rank up. */
enum heating_duty { DUTY_CURVE, DUTY_SOURCE, DUTY_FORCED, DUTY_SCREED };

/* How the last scan came to its flow temperature. */
struct heating_terms {
    double room;      /* wanted, after the setback */
    double setback;   /* K */
    double sun_trust; /* the share of the sun's gain that counts */
    double load;
    double lift;
    double curve;                /* room + lift */
    double forced, yielded, cut; /* taken off by gates, for hot water, and by the return or power limit */
    double basis;                /* the curve, or what its consumers ask of a source */
    double frost_floor;
    double needed; /* the target that it would have if it were not forced; 0 for none */
    double target; /* before the ramp */
};

struct heating {
    bool started;
    bool curve_known; /* `terms.load` and `terms.lift` are of the present settings */
    bool restored;    /* `outdoor` is from the store, and no reading has borne it out yet */
    struct outdoor weather;
    double outdoor; /* smoothed */
    double flow;    /* wanted: TVP */
    bool summer;    /* stopped by the heating limit */
    struct idling idling;
    bool forced;
    bool too_hot; /* an unmixed circuit, over its max */
    enum heating_duty duty;
    enum activity activity;
    struct screed screed;
    struct heating_terms terms;
    struct sun_gain sun;
    struct room_correction room;
    struct optimum_start optimum_start;
    struct optimum_stop optimum_stop;
    struct frost frost;
    struct limits limits;
    struct wind wind;
    struct servo servo;
};

extern const struct loop_kind heating_kind;

/* NULL for a loop of another kind. */
static inline const struct heating_settings *heating_settings_of(const struct loop *loop)
{
    return loop->kind == &heating_kind ? loop->settings : NULL;
}

/* The flow that the curve alone gives for the room's setpoint, within `min` and `max`. */
static inline double heating_curve_flow(const struct heating_settings *loop, double outdoor)
{
    const double lift = curve_lift(&loop->curve, curve_load(&loop->curve, loop->setpoint, outdoor, 0));
    return clamp(loop->setpoint + lift, loop->min, loop->max);
}

/* The kind's table and functions. */
extern const struct setting heating_settings[];
void heating_read(struct loop *loop, struct reader *reader, bool sound);
void heating_connect(struct loop *loop, struct reader *reader);
void heating_advise(const struct loop *loop, const struct document *document, const struct dictionary *dictionary,
                    struct problems *problems);
void heating_step(const struct loop *loop, void *state, const struct scan *scan);
bool heating_explain(const struct loop *loop, const void *state, point_id point, bool decides, struct branch at);
