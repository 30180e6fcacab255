#include "loops/heating/curve.h"

double curve_load(const struct curve *curve, double room, double outdoor, double gain)
{
    const double load = (room - outdoor) / (curve->room - curve->design_outdoor) - gain;
    return load > 0 ? load : 0;
}

/* The radiator power law: output grows as the mean water's excess over the room, raised to the exponent. At a constant
 * water flow, the spread between flow and return is proportional to the load. */
double curve_lift(const struct curve *curve, double load)
{
    const double mean = (curve->design_flow + curve->design_return) / 2;
    return (mean - curve->room) * pow(load, 1 / curve->exponent) + (curve->design_flow - mean) * load;
}
