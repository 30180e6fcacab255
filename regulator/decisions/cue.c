#include "regulator/decisions/cue.h"

#include <string.h>

enum { LARGEST_STATE = 100 };

static bool is_valve_relay(const struct loop *loop, point_id point)
{
    return loop->servo && servo_is_three_point(loop->servo) &&
           (point == loop->servo->valve[0] || point == loop->servo->valve[1]);
}

static bool is_worked_out_by(const struct loop *loop, point_id point, const char *owner)
{
    const struct servo_settings *servo = loop->servo;
    for (int place = 0; loop->members && place < loop->members->count; place++)
        if (point == loop->members->called_flow[place] || point == loop->members->called_power)
            return true;
    if (owner && !strcmp(owner, loop->section->title))
        return true;
    return point == loop->result || point == loop->target || point == loop->activity || point == loop->pump ||
           (servo && (point == servo->pump || point == servo->valve[0] || point == servo->valve[1]));
}

static enum cue_value kind_of_value(const struct plant *plant, point_id point)
{
    const struct point_info *info = &plant->dictionary.info[point];
    if (point_has(point, TRAIT_BINARY) || info->logical || point_in(point, POINT_U, SCHEDULES))
        return CUE_EXACT;
    if (info->device && point_has(point, TRAIT_INPUT))
        return CUE_QUALITY;
    if (point_family(point)->key && !info->writer)
        return CUE_EXACT;
    return point_has(point, TRAIT_INPUT) && !info->writer ? CUE_QUALITY : CUE_WHOLE;
}

struct cue_source cue_source_of(const struct plant *plant, point_id point)
{
    struct cue_source source = {.point = point, .value = kind_of_value(plant, point), .device = -1};
    if (point < PHYSICAL_END && plant->dictionary.info[point].device)
        source.device = plant->io.channel[point].device;
    if (point_in(point, POINT_L, GATES) && plant->program.gates[point - POINT_L].entry)
        source.gate = &plant->program.gates[point - POINT_L];
    for (const struct loop *loop = plant->loops.all; loop < plant->loops.all + plant->loops.count; loop++) {
        if (!is_worked_out_by(loop, point, plant->dictionary.info[point].owner))
            continue;
        source.activity = loop->activity;
        source.loop = loop;
        if (is_valve_relay(loop, point))
            source.value = CUE_NO_VALUE;
        else if (point == loop->result && loop->servo)
            source.value = CUE_QUALITY;
    }
    return source;
}

static uint64_t bits_of(double value)
{
    uint64_t bits = 1;
    if (!is_bad(value))
        memcpy(&bits, &value, sizeof bits);
    return bits;
}

static uint64_t value_cue(enum cue_value kind, double value)
{
    if (kind == CUE_NO_VALUE)
        return 0;
    const bool is_state = kind == CUE_WHOLE && fabs(value) <= LARGEST_STATE && value == (int)value;
    return kind == CUE_EXACT || is_state || is_bad(value) ? bits_of(value) : 2;
}

static uint64_t gate_cue(const struct gate *gate, const struct program *program, const struct gate_state *gates)
{
    uint64_t cue = 0;
    for (int i = gate->first; i < gate->end; i++) {
        const struct node *node = &program->nodes[i];
        cue = 5 * cue + (is_bad(gates->value[i]) ? 2 : is_on(gates->value[i]));
        if (node->operation >= OP_LATCH)
            cue = 5 * cue + gates->memory[node->index].timing;
    }
    return cue;
}

static uint64_t servo_cue(const struct servo *servo)
{
    return (uint64_t)servo->mode << 8 | (uint64_t)servo->exercise.phase << 3 | (uint64_t)servo->running << 2 |
           (uint64_t)servo->valve.unknown << 1 | (servo->overrun_left_ms > 0);
}

static uint64_t loop_cue(const struct loop *loop, const struct state *state)
{
    const double *value = state->image.value;
    uint64_t cue = loop->servo ? servo_cue(loops_servo(&state->loops, loop)) : 0;
    if (loop->kind->view)
        cue = hash_mix(cue, (uintptr_t)loop->kind->view(loop, loops_state(&state->loops, loop), &state->image).state);
    if (loop->pump)
        cue = 2 * cue + is_on(value[loop->pump]);
    for (int place = 0; loop->members && place < loop->members->count; place++)
        cue = 2 * cue + is_on(value[loop->members->called_flow[place]]);
    return cue;
}

uint64_t cue_read(const struct cue_source *source, const struct plant *plant, const struct state *state)
{
    const point_id point = source->point;
    uint64_t cue =
        value_cue(source->value, state->image.value[point]) + 4 * (uint64_t)image_by_hand(&state->image, point);
    if (source->device >= 0)
        cue += (uint64_t)state->mode << 5 | (uint64_t)state->io.device[source->device].silent << 4 |
               (uint64_t)state->image.delivery[point].lost << 3;
    if (source->gate)
        cue = hash_mix(cue, 0) + gate_cue(source->gate, &plant->program, &state->gates);
    if (source->loop)
        cue = hash_mix(cue, 0) + loop_cue(source->loop, state);
    if (source->activity)
        cue = hash_mix(cue, 0) + bits_of(state->image.value[source->activity]);
    return cue;
}
