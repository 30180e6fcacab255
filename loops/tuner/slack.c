#include "loops/tuner/slack.h"

/* Too much would make every reversal overshoot, and cannot be seen. So it is given up little by little. */
static const double kept_share = 0.95;

static void measure(struct slack *slack, const struct loop_sample *sample, double patience_s)
{
    const double closed_by = (slack->error_then - sample->error) * (slack->opening ? 1 : -1);
    const double travel = fabs(sample->position - slack->turned_at);
    slack->still_s = sample->position == slack->last_position ? slack->still_s + sample->step_s : 0;
    slack->last_position = sample->position;
    if (closed_by > sample->noise) {
        const double seen = slack->idle_travel > 0 ? slack->idle_travel : kept_share * kept_share * slack->size;
        slack->size = fmin((slack->size + seen) / 2, SLACK_LARGEST);
        slack->measuring = false;
    } else if (travel > 2 * SLACK_LARGEST || sample->short_of_heat) {
        slack->measuring = false;
    } else if (slack->still_s > patience_s) {
        slack->idle_travel = travel;
    }
}

double slack_step(struct slack *slack, const struct loop_sample *sample, double wanted, double step, double patience_s)
{
    const double ahead = wanted + (slack->opening ? slack->size : 0) - sample->position;
    /* Or the backlash would come and go with each flicker of `wanted` about the seat. */
    if (wanted <= 0) {
        slack->opening = slack->measuring = false;
        return 0;
    }
    if (slack->opening ? ahead <= -step : ahead >= step)
        *slack = (struct slack){.size = slack->size,
                                .opening = !slack->opening,
                                .measuring = true,
                                .turned_at = sample->position,
                                .error_then = sample->error};
    if (slack->measuring)
        measure(slack, sample, patience_s);
    return slack->opening ? fmin(wanted + slack->size, 1) : wanted;
}
