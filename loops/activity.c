#include "loops/activity.h"

enum activity activity_of(const struct servo *servo, enum activity intends)
{
    switch (servo->mode) {
    case SERVO_INTERLOCKED:
        return ACTIVITY_INTERLOCKED;
    case SERVO_BY_HAND:
        return ACTIVITY_BY_HAND;
    case SERVO_SENSOR_LOST:
        return ACTIVITY_SENSOR_LOST;
    case SERVO_OUTPUT_LOST:
        return ACTIVITY_OUTPUT_LOST;
    default:
        return intends;
    }
}

const char *activity_name(double state)
{
    static const char *const names[ACTIVITY_OUTPUT_LOST + 1] = {
        [ACTIVITY_SETBACK] = "setback",     [ACTIVITY_FROST] = "frost",     [ACTIVITY_LEGIONELLA] = "legionella",
        [ACTIVITY_FORCED] = "forced",       [ACTIVITY_SCREED] = "screed",   [ACTIVITY_SUMMER] = "summer",
        [ACTIVITY_YIELDING] = "giving way", [ACTIVITY_STANDBY] = "standby", [ACTIVITY_COLD_SOURCE] = "source cold",
        [ACTIVITY_TOO_HOT] = "too hot",
    };
    const char *name = state >= 0 && state <= ACTIVITY_OUTPUT_LOST ? names[(int)state] : NULL;
    return name ? name : "";
}

struct branch activity_explain(enum activity activity, const struct section *section, struct branch at)
{
    static const char *const texts[] = {
        [ACTIVITY_OFF] = "is off",
        [ACTIVITY_HEATING] = "heats",
        [ACTIVITY_SETBACK] = "heats with a setback",
        [ACTIVITY_FROST] = "heats against frost",
        [ACTIVITY_LEGIONELLA] = "runs its legionella cycle",
        [ACTIVITY_FORCED] = "is forced to a flow",
        [ACTIVITY_SCREED] = "runs its screed programme",
        [ACTIVITY_SUMMER] = "is stopped by the heating limit",
        [ACTIVITY_YIELDING] = "gives way to hot water",
        [ACTIVITY_STANDBY] = "stands by, as no heat is needed",
        [ACTIVITY_COLD_SOURCE] = "waits for its source to be warmer than the tank",
        [ACTIVITY_TOO_HOT] = "has stopped its pump, as the flow is over max",
        [ACTIVITY_INTERLOCKED] = "is stopped by its interlock",
        [ACTIVITY_BY_HAND] = "is under manual control",
        [ACTIVITY_SENSOR_LOST] = "has a bad sensor",
        [ACTIVITY_OUTPUT_LOST] = "has an output that its device does not confirm",
    };
    return explain(at, true, "[%s] %s", section->title, texts[activity]);
}
