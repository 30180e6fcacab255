#include "sim/equipment/heat_pump.h"

#include "core/base.h"

static const double approach = 5; /* K across each exchanger */
static const double least_lift = 15;

double heat_pump_cop(double carnot_share, double outdoor, double water)
{
    const double condensing = water + approach, evaporating = outdoor - approach;
    return fmax(1, carnot_share * (condensing + 273.15) / fmax(condensing - evaporating, least_lift));
}

/* The compressor moves a fixed volume, and the vapour thins by about 3 % for each kelvin. */
double heat_pump_capacity(double outdoor)
{
    return fmin(exp(0.03 * (outdoor - 7)), 1.3);
}
