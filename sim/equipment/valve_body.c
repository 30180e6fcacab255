#include "sim/equipment/valve_body.h"

#include "core/base.h"

static const double rangeability = 30;

/* At a constant pressure across the valve. */
static double inherent_flow(enum characteristic characteristic, double lift)
{
    switch (characteristic) {
    case VALVE_QUADRATIC:
        return lift * lift;
    case VALVE_EQUAL_PERCENTAGE:
        return (pow(rangeability, lift) - 1) / (rangeability - 1);
    case VALVE_QUICK_OPENING:
        return lift * (2 - lift);
    default:
        return lift;
    }
}

void valve_body_follow(struct valve_body *body, const struct valve_body_settings *settings, double motor)
{
    const double play = settings->backlash / 100, oversize = settings->valve_oversize;
    body->plug = clamp(body->plug, motor - play, motor);
    const double flow = inherent_flow(settings->characteristic, body->plug / (1 - play));
    /* The installed characteristic, for an authority of 1 / oversize²: the pipes take the rest of the pressure. */
    body->opening = oversize > 1 ? flow / sqrt(flow * flow + (1 - flow * flow) / (oversize * oversize)) : flow;
}
