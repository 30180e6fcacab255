#include "tests/soak/world.h"

#include "tests/soak/boiler_room.h"
#include "ui/simulation/project.h"

#include <stdlib.h>
#include <string.h>

enum { PULSES_IN_STEP = 3 };

void world_init(struct world *world, const struct weather *weather, int64_t from_s, struct random *dice)
{
    struct project project;
    struct problems problems = {.file = "the soak's plant"};
    site_init(&world->site);
    char *text = site_plant_file(&world->site);
    if (!project_build(&project, text, &problems)) {
        problems_print(&problems, stderr);
        exit(2);
    }
    world->settings = project.model;
    world->settings.seed = random_below(dice, INT32_MAX);
    for (int i = 0; i < LOOPS; i++) {
        int64_t *travel_ms = &world->settings.circuits[i].travel_ms;
        const double slowness = i % 3 ? random_between(dice, 0.92, 1.08) : 1.08;
        *travel_ms = (int64_t)((double)*travel_ms * slowness);
    }
    for (int point = 1; point < POINT_COUNT; point++)
        world->setpoints[point] = project.plant->dictionary.info[point].initial;
    moment_advance(&world->moment, 0, from_s * SECOND_MS);
    model_init(&world->model, &world->settings, weather, world->setpoints, from_s);
    world->boiler_room = boiler_room_create(world);
    modules.item[MODULE_CONTACTS].pulses = UINT32_MAX - 1000; /* both counters soon wrap */
    problems_free(&problems);
    project_free(&project);
    free(text);
}

void world_read_outputs(struct world *world)
{
    const struct terminal *terminals = world->site.terminals;
    for (const struct terminal *terminal = terminals; terminal < terminals + world->site.count; terminal++) {
        if (!terminal_is_output(terminal))
            continue;
        const double value = terminal_output(terminal) * (terminal->point < POINT_O ? 0.1 : 1);
        double *wire = &world->wires[terminal->point];
        *wire = terminal[-1].point == terminal->point ? fmax(*wire, value) : value;
    }
}

static void put_words(uint16_t *registers, uint32_t value)
{
    registers[0] = (uint16_t)(value >> 16);
    registers[1] = (uint16_t)value;
}

void world_put_sample(const struct terminal *terminal, float value)
{
    uint16_t *registers = &modules.item[terminal->module].input[terminal->address];
    const double scale = site_sensor_scale(terminal->point);
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    if (scale > 0)
        *registers = (uint16_t)(isnan(value) ? INT16_MAX : lrint(clamp(value / scale, INT16_MIN, INT16_MAX)));
    else
        put_words(registers, bits);
}

void world_step(struct world *world)
{
    world->now_ms += SCAN_MS;
    moment_advance(&world->moment, SCAN_MS, world->moment.wall_ms + SCAN_MS);
    double *seized = &world->wires[world->now_ms < world->seized_until_ms ? world->seized : POINT_NONE];
    const double relay = *seized;
    *seized = 0;
    model_step(&world->model, world->wires, world->setpoints, &world->moment);
    *seized = relay;
    boiler_room_sense(world);
    for (int i = 0; i < SENSORS; i++) {
        const struct terminal *terminal = &world->site.terminals[i];
        const bool broken = world->now_ms < world->broken_until_ms[i];
        const float value = broken ? world->broken_value[i] : (float)world->wires[terminal->point];
        world_put_sample(terminal, value);
    }
    struct module *contacts = &modules.item[MODULE_CONTACTS];
    for (int i = 0; i < LOOPS; i++)
        contacts->discrete[i] = world->now_ms < world->tripped_until_ms[i];
    world->pulses += PULSES_IN_STEP;
    contacts->pulses += PULSES_IN_STEP;
    contacts->input[0] = (uint16_t)contacts->pulses;
    put_words(&contacts->input[1], contacts->pulses);
}
