#include "loops/tuner/response.h"

static const double upset = 4, at_rest = 2; /* times the noise */
static const double setpoint_lag_s = 1200;
static const double calm_before_load_s = 2 * 3600; /* a source that cycles allows no such calm */
static const double longest_closing_s = 4 * 3600;

static void enter(struct response *response, enum response_phase phase)
{
    response->phase = phase;
    response->phase_s = 0;
}

static void wait_for_upset(struct response *response, const struct loop_sample *sample)
{
    if (fabs(sample->error) < upset * sample->noise)
        return;
    /* The setpoint is the cause if it has moved at least as far as the error shows. */
    const double moved = sample->setpoint - response->former_setpoint;
    response->by_setpoint = moved / (sample->setpoint - sample->measured) > 0.5;
    response->direction = sample->error > 0 ? 1 : -1;
    response->first_setpoint = response->former_setpoint;
    response->area = response->peak = 0;
    enter(response, response->by_setpoint || response->phase_s > calm_before_load_s ? RESPONSE_CLOSING : RESPONSE_VOID);
}

static void follow_closing(struct response *response, const struct loop_sample *sample)
{
    const double error = response->direction * sample->error;
    response->area += error * sample->step_s;
    if (error > response->peak) {
        response->peak = response->lowest = error;
        response->peak_s = response->phase_s;
    }
    response->lowest = fmin(response->lowest, error);
    /* An error that grows again has met another load, as a tank does with each tap. */
    if (error > response->lowest + sample->noise || sample->short_of_heat || sample->position <= 0 ||
        response->phase_s > longest_closing_s) {
        enter(response, RESPONSE_VOID);
        return;
    }
    if (error > at_rest * sample->noise)
        return;
    /* An error that grew slowly tells of a supply that failed slowly, and not of the loop. */
    const bool sudden = response->peak_s < response->phase_s / 3;
    const double size = fmax(response->peak, fabs(sample->setpoint - response->first_setpoint));
    response->residence_s = response->area / size;
    response->closing_s = response->phase_s;
    enter(response, response->by_setpoint || sudden ? RESPONSE_SETTLING : RESPONSE_VOID);
}

double response_step(struct response *response, const struct loop_sample *sample)
{
    if (!response->primed)
        *response = (struct response){.primed = true, .phase = RESPONSE_VOID, .former_setpoint = sample->setpoint};
    response->former_setpoint = lag_toward(response->former_setpoint, sample->setpoint, sample->step_s, setpoint_lag_s);
    response->phase_s += sample->step_s;
    switch (response->phase) {
    case RESPONSE_CALM:
        wait_for_upset(response, sample);
        break;
    case RESPONSE_CLOSING:
        follow_closing(response, sample);
        break;
    case RESPONSE_SETTLING:
        if (fabs(sample->error) > upset * sample->noise) {
            enter(response, RESPONSE_VOID);
        } else if (response->phase_s > response->closing_s / 2) {
            enter(response, RESPONSE_CALM);
            return response->residence_s;
        }
        break;
    case RESPONSE_VOID:
        if (fabs(sample->error) < at_rest * sample->noise)
            enter(response, RESPONSE_CALM);
        break;
    }
    return 0;
}
