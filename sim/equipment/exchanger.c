#include "sim/equipment/exchanger.h"

#include <math.h>

/* The effectiveness-NTU method. */
double exchanger_transfer_w_k(double conductance, double primary_flow, double secondary_flow)
{
    const double smaller = fmin(primary_flow, secondary_flow);
    if (smaller < 1e-6)
        return 0;
    const double ratio = smaller / fmax(primary_flow, secondary_flow), units = conductance / smaller;
    if (ratio > 1 - 1e-6)
        return smaller * units / (1 + units);
    const double decay = exp(-units * (1 - ratio));
    return smaller * (1 - decay) / (1 - ratio * decay);
}
