#include "sim/equipment/solar_panel.h"

#include <math.h>

/* The usual quadratic efficiency curve, with a selective absorber's coefficients. */
double panel_gain_w_m2(double irradiance, double fluid, double outdoor)
{
    const double excess = fluid - outdoor;
    return 0.78 * irradiance - (3.7 + 0.012 * fabs(excess)) * excess;
}
