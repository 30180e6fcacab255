#include "sim/equipment/burner.h"

static const double thermostat_hysteresis = 5; /* K */
static const double modulation_lag_s = 15;

void burner_step(struct burner *burner, const struct burner_settings *settings, bool called, double wanted,
                 double water, double step_s)
{
    burner->too_hot = water > settings->limit - (burner->too_hot ? thermostat_hysteresis : 0);
    burner->purging = false;
    if (!called || burner->too_hot) {
        burner->purged_s = burner->fire = 0;
        return;
    }
    if (burner->purged_s * SECOND_MS < (double)settings->purge_ms) {
        burner->purged_s += step_s;
        burner->purging = true;
        return;
    }
    const double least = settings->min_modulation / 100;
    burner->starts += burner->fire == 0;
    burner->fire = lag_toward(fmax(burner->fire, least), clamp(wanted, least, 1), step_s, modulation_lag_s);
    burner->running_s += step_s;
}

/* The flue gas's vapour holds a tenth of the gross value, and condenses only below its dew point. What stays vapour
 * follows the saturation pressure, which halves in about 13 K. The dry gas takes 1 % more for each 20 K. */
double burner_efficiency(bool condensing, double return_water)
{
    const double dew_point = 55, latent = 0.1;
    const double vapour = condensing && return_water < dew_point ? exp2((return_water - dew_point) / 13) : 1;
    const double flue = fmax(return_water, 20) + (condensing ? 5 : 100);
    return 1 - latent * vapour - (flue - 20) * 0.0005;
}
