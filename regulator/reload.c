#include "regulator/reload.h"

#include "io/driver.h"
#include "io/links/rewire.h"
#include "regulator/retained.h"

#include <string.h>

static bool is_driven(const struct point_info *info)
{
    return info->owner || info->writer;
}

static void carry_point(struct state *state, const struct plant *from, const struct plant *to, point_id point)
{
    const struct point_info *was = &from->dictionary.info[point], *is = &to->dictionary.info[point];
    double *value = image_automatic(&state->image, point);
    if (is->initial != was->initial && (point_family(point)->key || *value == was->initial))
        *value = is->initial;
    /* While its section was absent it was a spare cell, and may hold anything. */
    if (point_has(point, TRAIT_TECHNICAL) && !*setting_section(from, point).text && *setting_section(to, point).text)
        *value = is->initial;
    if (is_driven(was) && !is_driven(is) && (point_has(point, TRAIT_OUTPUT) || point_family(point)->key))
        *value = point_family(point)->key ? is->initial : is->safe;
    if (point_in(point, POINT_U, SCHEDULES + TABLES) && !is->line)
        *value = 0;
    if (point >= PHYSICAL_END || !point_has(point, TRAIT_INPUT))
        return;
    struct input_state *input = &state->io.input[point];
    if (!io_same_source(&from->io, &to->io, point)) {
        if (to->io.channel[point].quantity)
            state->io.device[to->io.channel[point].device].asked = false;
        *input = (struct input_state){.raw = BAD, .published = BAD, .sum = input->sum};
        state->faults.sensors[point] = (struct alarm){0};
        *value = is->device ? BAD : is->initial;
        state->awaited.left_ms[point] = 0;
        if (is->device && to->io.devices[to->io.channel[point].device].period_ms)
            awaited_add(&state->awaited, point);
    }
}

static void carry_gates(struct state *state, const struct program *from, const struct program *to)
{
    struct gate_memory old[GATE_MEMORIES];
    memcpy(old, state->gates.memory, (size_t)from->memory_count * sizeof *old);
    memset(state->gates.memory, 0, (size_t)to->memory_count * sizeof *old);
    for (int number = 0; number < GATES; number++) {
        for (int i = to->gates[number].first; i < to->gates[number].end; i++) {
            const struct node *node = &to->nodes[i];
            int ordinal = node->operation < OP_LATCH ? -1 : program_ordinal(to, number, i);
            for (int j = from->gates[number].first; j < from->gates[number].end && ordinal >= 0; j++)
                if (from->nodes[j].operation == node->operation && !ordinal--)
                    state->gates.memory[node->index] = old[from->nodes[j].index];
        }
    }
    state->gates.primed = false;
}

static bool is_same_relay(const struct plant *from, point_id was, const struct plant *to, point_id is)
{
    const struct channel *before = &from->io.channel[was], *after = &to->io.channel[is];
    if (before->device < 0 || after->device < 0)
        return before->device == after->device;
    return io_find_terminal(&from->io, was, &to->io) == is && before->invert == after->invert;
}

/* Whether the position that was estimated for one still holds for the other. */
static bool is_same_valve(const struct plant *from, const struct servo_settings *was, const struct plant *to,
                          const struct servo_settings *is)
{
    return was->motor.travel_ms == is->motor.travel_ms && is_same_relay(from, was->valve[0], to, is->valve[0]) &&
           is_same_relay(from, was->valve[1], to, is->valve[1]);
}

static void carry_loops(struct state *state, const struct plant *from, const struct plant *to)
{
    loops_carry_over(&state->loops, &from->loops, &to->loops, &state->image);
    for (int i = 0; i < to->loops.valves.count; i++) {
        const struct loop *is = to->loops.valves.item[i], *was = loops_find(&from->loops, is->id);
        if (was && was->servo && !is_same_valve(from, was->servo, to, is->servo))
            valve_forget(&loops_servo(&state->loops, is)->valve);
    }
}

static void carry_devices(struct state *state, const struct io_settings *from, const struct io_settings *to)
{
    struct device_state watches[DEVICES] = {0};
    struct alarm alarms[DEVICES] = {0};
    char texts[DEVICES][sizeof *state->faults.device_text] = {""};
    for (int i = 0; i < to->device_count; i++) {
        const int before = io_find_device(from, to->devices[i].name);
        if (before < 0)
            continue;
        watches[i] = state->io.device[before];
        /* Time that was quiet by the old period is no silence by the new one. */
        if (!watches[i].silent && from->devices[before].period_ms > to->devices[i].period_ms &&
            !to->devices[i].driver->on_request)
            watches[i].quiet_ms = 0;
        alarms[i] = state->faults.devices[before];
        memcpy(texts[i], state->faults.device_text[before], sizeof texts[i]);
    }
    memcpy(state->io.device, watches, sizeof watches);
    memcpy(state->faults.devices, alarms, sizeof alarms);
    memcpy(state->faults.device_text, texts, sizeof texts);
}

static int64_t period_of(const struct plant *plant, point_id point)
{
    return plant->io.devices[plant->io.channel[point].device].period_ms;
}

static void carry_outputs(struct state *state, const struct plant *from, const struct plant *to)
{
    for (int i = 0; i < from->io.output_count; i++) {
        const point_id point = from->io.outputs[i];
        const bool kept = io_find_terminal(&from->io, point, &to->io) == point;
        if (kept && period_of(from, point) <= period_of(to, point))
            continue;
        state->image.delivery[point] = (struct delivery){0};
        state->outputs.of[point] = (struct output_watch){0};
    }
}

void state_reload(struct state *state, const struct plant *from, const struct plant *to)
{
    carry_devices(state, &from->io, &to->io);
    carry_outputs(state, from, to);
    for (point_id point = 1; point < POINT_COUNT; point++)
        carry_point(state, from, to, point);
    carry_gates(state, &from->program, &to->program);
    carry_loops(state, from, to);
    state->calendar.minute = 0;
}
