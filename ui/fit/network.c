#include "ui/fit/network.h"

#include "sim/model/zone.h"

enum { STEPS_AN_HOUR = 4, MASS_KEEPS_H = 2 * DAY_HOURS };

static double walls_of(const struct network *network)
{
    return zone_walls(network->value[PARAMETER_DRAUGHT], network->value[PARAMETER_COUPLING]);
}

/* Backward Euler, with the emitters and the mass put into the air's equation. */
void network_step(const struct network *network, struct network_state *state, const struct drive *drive)
{
    const double *value = network->value;
    const double air_rate = value[PARAMETER_AIR_H] * STEPS_AN_HOUR, mass_rate = value[PARAMETER_MASS_H] * STEPS_AN_HOUR;
    const double coupling = value[PARAMETER_COUPLING], walls = walls_of(network);
    const double draught = value[PARAMETER_DRAUGHT] * (1 + value[PARAMETER_WIND] * (drive->wind - USUAL_WIND));
    const double follows = 1 / (1 + value[PARAMETER_EMITTER_H] * STEPS_AN_HOUR);
    const double per_mass = 1 / (mass_rate + coupling + walls);
    const double per_air =
        1 / (air_rate + draught + coupling * (1 - coupling * per_mass) + follows * drive->heat.slope);
    const double into_air = drive->gains + SUN_TO_AIR * drive->sun + draught * drive->outdoor;
    const double into_mass = (1 - SUN_TO_AIR) * drive->sun + walls * drive->outdoor;
    struct network_state now = *state;
    for (int step = 0; step < STEPS_AN_HOUR; step++) {
        const double emitted = now.emitted + follows * (drive->heat.value - now.emitted);
        const double mass = (mass_rate * now.mass + into_mass) * per_mass;
        now.air = (air_rate * now.air + into_air + emitted + coupling * mass) * per_air;
        now.mass = mass + coupling * per_mass * now.air;
        now.emitted = emitted - follows * drive->heat.slope * now.air;
    }
    *state = now;
}

static struct drive drive_of(const struct network *network, const struct zone_log *log, const struct zone_hour *hour)
{
    const double *value = network->value;
    const struct heat heat = hour->heat[network->input];
    return (struct drive){.outdoor = hour->outdoor + value[PARAMETER_SHELTERED] * (network->ground - hour->outdoor),
                          .wind = hour->wind,
                          .gains = value[PARAMETER_GAINS] + value[PARAMETER_DAY_COS] * hour->day_cos +
                                   value[PARAMETER_DAY_SIN] * hour->day_sin + value[PARAMETER_WORKING] * hour->working,
                          .sun = value[PARAMETER_SUN] * hour->sun / 100,
                          .heat = {value[PARAMETER_HEAT] * (heat.value + heat.slope * log->mean_room),
                                   value[PARAMETER_HEAT] * heat.slope}};
}

static struct network_state steady_at(const struct network *network, double room, const struct drive *drive)
{
    const double walls = walls_of(network);
    return (struct network_state){drive->heat.value - drive->heat.slope * room, room,
                                  room -
                                      (room - drive->outdoor) * walls / (walls + network->value[PARAMETER_COUPLING])};
}

void network_run(const struct network *network, const struct zone_log *log, size_t count, double *room)
{
    struct network_state state = {NAN, NAN, NAN};
    double first_mass = network->value[PARAMETER_FIRST_MASS], last_room = NAN;
    size_t still_h = 0;
    for (size_t i = 0; i < count; i++) {
        const struct zone_hour *hour = &log->hours[i];
        const struct drive drive = drive_of(network, log, hour);
        const bool driven = is_driven(hour, network->input);
        last_room = isnan(hour->room) ? last_room : hour->room;
        if (isnan(state.air) && driven && (!isnan(hour->room) || i >= log->past)) {
            const double kept_mass = still_h <= MASS_KEEPS_H ? state.mass : BAD;
            state = steady_at(network, last_room, &drive);
            state.mass = isnan(kept_mass) ? state.mass + first_mass : kept_mass;
            first_mass = 0;
        }
        room[i] = state.air;
        still_h = driven && !isnan(state.air) ? 0 : still_h + 1;
        if (!still_h)
            network_step(network, &state, &drive);
        else
            state.air = NAN;
    }
}

void network_time_constants(const struct network *network, double hours[2])
{
    const double *value = network->value, coupling = value[PARAMETER_COUPLING];
    const double air = (value[PARAMETER_DRAUGHT] + coupling) / value[PARAMETER_AIR_H];
    const double mass = (walls_of(network) + coupling) / value[PARAMETER_MASS_H];
    const double apart = hypot(air - mass, 2 * coupling / sqrt(value[PARAMETER_AIR_H] * value[PARAMETER_MASS_H]));
    hours[0] = 2 / (air + mass + apart);
    hours[1] = 2 / (air + mass - apart);
}
