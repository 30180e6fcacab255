/* Moves a running state from one plant to the next, so that whatever the two have in common goes on without a bump. */
#include "regulator/state.h"

#include "core/text.h"

#include <string.h>

static bool is_driven(const struct point_info *info)
{
    return info->owner || info->writer;
}

static bool is_same_request(const struct device *a, const struct device *b)
{
    bool same = a->section->count == b->section->count;
    for (size_t i = 0; same && i < a->section->count; i++)
        same = text_is(a->section->entries[i].key, b->section->entries[i].key) &&
               !strcmp(a->section->entries[i].value, b->section->entries[i].value);
    return same;
}

/* Whether what has been read into a point still means the same. */
static bool is_same_source(const struct io_settings *from, const struct io_settings *to, point_id point)
{
    const struct channel *was = &from->channel[point], *is = &to->channel[point];
    if (was->device < 0 || is->device < 0)
        return was->device == is->device;
    const struct device *old = &from->devices[was->device], *new = &to->devices[is->device];
    return text_is(old->name, new->name) && old->unit == new->unit &&
           was->in_steps == is->in_steps &&text_is(was->address, is->address) && was->format == is->format &&
           was->order == is->order && was->scale == is->scale && was->offset == is->offset &&
           was->sensor == is->sensor && (!is->quantity || is_same_request(old, new));
}

static void carry_point(struct state *state, const struct plant *from, const struct plant *to, point_id point)
{
    const struct point_info *was = &from->dictionary.info[point], *is = &to->dictionary.info[point];
    double *value = &state->image.value[point];
    if (is->initial != was->initial && (point_family(point)->key || *value == was->initial))
        *value = is->initial;
    if (is_driven(was) && !is_driven(is) && (point_has(point, TRAIT_OUTPUT) || point_family(point)->key))
        *value = point_family(point)->key ? is->initial : is->safe;
    if (point_in(point, POINT_U, SCHEDULES + TABLES) && !is->line)
        *value = 0;
    if (point >= PHYSICAL_END || !point_has(point, TRAIT_INPUT))
        return;
    struct input_state *input = &state->io.input[point];
    if (!is_same_source(&from->io, &to->io, point)) {
        if (to->io.channel[point].quantity)
            state->io.device[to->io.channel[point].device].asked = false;
        *input = (struct input_state){.raw = BAD, .published = BAD, .sum = input->sum};
        state->faults.sensors[point] = (struct alarm){0};
        *value = is->device ? BAD : is->initial;
        /* Give the new sensor time to be read, while the outputs stay as they are. */
        state->settled &= !is->device;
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

static const struct loop_view *view_at(const struct loops_settings *loops, int slot)
{
    for (int i = 0; i < loops->view_count; i++)
        if (loops->views[i].slot == slot)
            return &loops->views[i];
    return NULL;
}

static void carry_loops(struct state *state, const struct plant *from, const struct plant *to)
{
    struct loops *loops = &state->loops;
    loops->aimed = false;
    for (int slot = 0; slot < SERVOS; slot++) {
        const struct loop_view *was = view_at(&from->loops, slot), *is = view_at(&to->loops, slot);
        struct servo *servo = loops_servo(loops, slot);
        if (slot < HEATING_LOOPS && !is)
            loops->heating[slot] = (struct heating){0};
        if (slot < HEATING_LOOPS)
            loops->heating[slot].terms.load = -1; /* has the curve worked out afresh */
        if (!was || !is || was->servo->valve[0] != is->servo->valve[0] || was->servo->valve[1] != is->servo->valve[1])
            servo_init(servo);
        else if (was->servo->pid.gain != is->servo->pid.gain || was->servo->pid.dead_band != is->servo->pid.dead_band)
            pid_hand_over(&servo->pid, servo->wanted);
    }
    for (int i = 0; i < TWO_STATE_LOOPS; i++) {
        if (state->image.value[POINT_H + i] != 0 && !document_numbered(&to->document, "h", i)) {
            loops->two_state[i] = (struct two_state){0};
            state->image.value[POINT_H + i] = 0;
        }
    }
}

void state_replant(struct state *state, const struct plant *from, const struct plant *to)
{
    for (point_id point = 1; point < POINT_COUNT; point++)
        carry_point(state, from, to, point);
    carry_gates(state, &from->program, &to->program);
    carry_loops(state, from, to);
    for (int i = 0; i < DEVICES; i++) {
        if (i >= from->io.device_count || i >= to->io.device_count ||
            !text_is(from->io.devices[i].name, to->io.devices[i].name)) {
            state->io.device[i] =
                (struct device_state){.answers = state->io.device[i].answers, .errors = state->io.device[i].errors};
            state->faults.devices[i] = (struct alarm){0};
        }
    }
    state->calendar.minute = 0;
    state->settling_ms = 0;
}
