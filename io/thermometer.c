#include "io/thermometer.h"

const char *const thermometer_names[] = {"none", "pt100", "pt1000", "ni1000", "ni1000-5000", NULL};

double thermometer_ohms(enum thermometer kind, double celsius)
{
    const double t = celsius, t2 = t * t;
    switch (kind) {
    case THERMOMETER_PT100:
    case THERMOMETER_PT1000: /* IEC 60751 */
        return (kind == THERMOMETER_PT100 ? 100 : 1000) *
               (1 + 3.9083e-3 * t - 5.775e-7 * t2 - (t < 0 ? 4.183e-12 * (t - 100) * t2 * t : 0));
    case THERMOMETER_NI1000: /* DIN 43760, 6180 ppm/K */
        return 1000 * (1 + 5.485e-3 * t + 6.65e-6 * t2 + 2.805e-11 * t2 * t2 - 2e-17 * t2 * t2 * t2);
    case THERMOMETER_NI1000_5000:
        return 1000 * (1 + 4.427e-3 * t + 5.172e-6 * t2 + 5.585e-9 * t2 * t);
    default:
        return celsius;
    }
}

double thermometer_celsius(enum thermometer kind, double ohms)
{
    if (kind == THERMOMETER_NONE)
        return ohms;
    const bool nickel = kind >= THERMOMETER_NI1000;
    if (!(ohms >= thermometer_ohms(kind, nickel ? -60 : -200) && ohms <= thermometer_ohms(kind, nickel ? 250 : 850)))
        return NAN;
    double celsius = 0;
    for (int step = 0; step < 8; step++) {
        const double here = thermometer_ohms(kind, celsius);
        celsius += (ohms - here) * 0.01 / (thermometer_ohms(kind, celsius + 0.01) - here);
    }
    return celsius;
}
