/* Tunes a loop while it runs: docs/control.md, "Self-tuning", tells the method. */
#pragma once

#include "core/process/explanation.h"
#include "core/process/retention.h"
#include "core/process/scan.h"
#include "core/settings/settings.h"
#include "loops/tuner/hunting.h"
#include "loops/tuner/response.h"
#include "loops/tuner/slack.h"

enum { TUNER_POSITIONS = 5 };

struct tuner_settings {
    bool self_tuning;
    bool keeps_dead_band, keeps_smallest_move; /* the file states them */
    const char *title;
    point_id point; /* that its events are about */
};

/* The settings of a loop that the tuner may change. */
struct tuning_values {
    double gain; /* % of stroke per unit of error */
    double integral_s;
    double dead_band;
    double smallest_move; /* % */
    double finest_move;   /* %, the least that the motor can do */
};

struct tuner {
    /* Powers of two, by which the file's values are multiplied. The gain has one for each of a few valve positions. */
    double gain_octaves[TUNER_POSITIONS], integral_octaves;
    double rest_s;     /* until the gain may rise again */
    bool was_sluggish; /* once may be chance */
    struct hunting hunting;
    struct response response;
    struct slack slack;
    struct tuning_values in_force;
};

/* `point` is the loop's sensor. */
void tuner_read(struct tuner_settings *settings, struct reader *reader, struct section *section, point_id point);

/* Sets `in_force` for the valve's usual position. */
void tuner_choose(struct tuner *tuner, const struct tuner_settings *settings, const struct tuning_values *stated,
                  double position);

/* Returns where the motor must go for the valve to be at `wanted`. */
double tuner_take_up_slack(struct tuner *tuner, const struct tuning_values *stated, const struct loop_sample *sample,
                           double wanted);

/* Watches one scan of a loop that is in control. Returns the position that the PID should go on from, or bad. */
double tuner_learn(struct tuner *tuner, const struct tuner_settings *settings, const struct tuning_values *stated,
                   const struct loop_sample *sample, const struct scan *scan);

/* For any other scan. */
void tuner_interrupt(struct tuner *tuner);

void tuner_retain(struct tuner *tuner, const struct retention *kept);

void tuner_explain(const struct tuner *tuner, const struct tuner_settings *settings, double stated_gain,
                   struct branch at);
