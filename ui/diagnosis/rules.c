#include "ui/diagnosis/rule.h"

extern const struct rule frozen_flow_rule, frozen_outdoor_rule, frozen_room_rules[ROOM_SENSORS], frozen_return_rule,
    manual_rule, valve_stuck_rule, valve_leaks_rule, short_of_heat_rule, hunting_rule, poor_cooling_rule,
    curve_too_high_rule, warm_weather_rule, outdoor_in_sun_rule, short_cycling_rule, legionella_rule, makeup_rule;

/* A cause comes before what it explains. */
const struct rule *const rules[] = {
    &frozen_flow_rule,     &frozen_outdoor_rule,
    &frozen_room_rules[0], &frozen_room_rules[1],
    &frozen_room_rules[2], &frozen_room_rules[3],
    &frozen_room_rules[4], &frozen_room_rules[5],
    &frozen_return_rule,   &manual_rule,
    &valve_stuck_rule,     &valve_leaks_rule,
    &short_of_heat_rule,   &hunting_rule,
    &poor_cooling_rule,    &curve_too_high_rule,
    &warm_weather_rule,    &outdoor_in_sun_rule,
    &short_cycling_rule,   &legionella_rule,
    &makeup_rule,          NULL,
};
