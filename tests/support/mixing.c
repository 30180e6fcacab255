#include "tests/support/mixing.h"

#include <string.h>

void mixing_start(struct mixing *plant, const char *keys)
{
    char *text =
        allocate_text("[ut1]\noutdoor = AD1\nflow = AD2\nvalve = %s\n%s", plant->analog ? "DA1" : "o1 o2", keys);
    plant->fixture = fixture_create(text);
    plant->noise.state = 7;
    plant->water = plant->sensed = 28;
    for (size_t i = 0; i < COUNT(plant->pipe); i++)
        plant->pipe[i] = plant->water;
    free(text);
}

/* Returns whether the motor has started. */
static bool move(struct mixing *plant, const double *value)
{
    const double reach = 0.5 / 120, before = plant->motion;
    const double step = plant->analog ? clamp(value[POINT_DA] / 100 - plant->motor, -reach, reach)
                                      : (value[POINT_O] - value[POINT_O + 1]) * reach;
    plant->motor = clamp(plant->motor + step, 0, 1);
    plant->plug = clamp(plant->plug, plant->motor - plant->backlash, plant->motor);
    plant->motion = (step > 1e-9) - (step < -1e-9);
    return plant->motion != 0 && plant->motion != before;
}

static void count_events(struct mixing *plant)
{
    struct events *events = &plant->fixture->state->events;
    for (size_t i = 0; i < events->count; i++) {
        plant->lowered += strstr(events->item[i].text, "lowers the gain") != NULL;
        plant->raised += strstr(events->item[i].text, "raises the gain") != NULL;
    }
    events->count = 0;
}

struct mixing_result mixing_run(struct mixing *plant, double hours)
{
    double *value = plant->fixture->state->image.value;
    const double *wanted = fixture_value(plant->fixture, "TVP1");
    const long scans = lround(hours * 7200), delay = lround(2 * plant->pipe_s) + 1;
    double squares = 0, starts = 0;
    for (long i = 0; i < scans; i++, plant->scans++) {
        starts += move(plant, value);
        const double plug = fmax(plant->plug, 0), share = plant->oversize * plug / (1 + (plant->oversize - 1) * plug);
        const double phase = plant->swing ? fmod((double)plant->scans / 2 / plant->swing_s, 1) : 0;
        const double supply = plant->supply + plant->swing * (phase < 0.3 ? phase / 0.15 - 1 : (0.65 - phase) / 0.35);
        const double flow = plant->pipe[plant->scans % delay];
        plant->pipe[plant->scans % delay] = plant->water + share * (supply - plant->water);
        /* 75/60 at the design load, and ten minutes of water in the radiators. */
        plant->water += (flow - plant->water - 15 * pow(fmax(plant->water - 21, 0) / 39, 1.3)) * 0.5 / 600;
        plant->sensed = lag_toward(plant->sensed, flow, 0.5, plant->sensor_s);
        value[POINT_AD] = plant->outdoor;
        value[POINT_AD + 1] = round(10 * plant->sensed + random_between(&plant->noise, -1, 1)) / 10;
        fixture_scan(plant->fixture, 1);
        count_events(plant);
        squares += (flow - *wanted) * (flow - *wanted);
    }
    return (struct mixing_result){sqrt(squares / (double)scans), starts * 24 / hours};
}
