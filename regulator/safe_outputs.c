#include "regulator/safe_outputs.h"

enum { HALT_PATIENCE_MS = 4 * SECOND_MS, ABSENT_PATIENCE_MS = 3 * SECOND_MS };

static bool is_safe(const struct plant *plant, const struct field *field, point_id point)
{
    return io_output_is_at(&plant->io, field, point, plant->dictionary.info[point].safe);
}

static bool are_all_safe(const struct plant *plant, const struct field *field)
{
    for (int i = 0; i < plant->io.output_count; i++)
        if (!is_safe(plant, field, plant->io.outputs[i]))
            return false;
    return true;
}

static void log_unsafe(struct state *state, const struct plant *plant, const struct field *field, const char *when)
{
    const struct io_settings *io = &plant->io;
    for (const struct device *device = io->devices; device < io->devices + io->device_count; device++) {
        char names[120];
        for (int next = 0; io_list_unsafe(io, &plant->dictionary, field, device, &next, names, sizeof names);)
            event_log(&state->events, EVENT_SYSTEM, POINT_NONE, "", "%s, but %.32s has not confirmed as safe: %s", when,
                      device->name, names);
    }
}

static void log_leftovers(struct state *state, const char *when, const char *names)
{
    event_log(&state->events, EVENT_SYSTEM, POINT_NONE, "",
              "%s, but outputs that were moved or removed are not confirmed as safe%s%s", when, *names ? ": " : "",
              names);
}

void safe_outputs_watch(struct state *state, const struct plant *plant, const struct field *field, int step_ms)
{
    if (!state->halting)
        return;
    const char *when = state->mode == MODE_HALT ? "HALT" : mode_name(state->mode);
    const bool was_patient = state->halting_ms < HALT_PATIENCE_MS;
    state->halting_ms += step_ms;
    if (are_all_safe(plant, field) && !field->leftovers) {
        state->halting = false;
        /* With no configuration, nothing is known of the outputs. */
        if (plant->io.output_count || state->mode == MODE_HALT)
            event_log(&state->events, EVENT_SYSTEM, POINT_NONE, "", "%s, outputs safe", when);
    } else if (was_patient && state->halting_ms >= HALT_PATIENCE_MS) {
        log_unsafe(state, plant, field, when);
        if (field->leftovers)
            log_leftovers(state, when, "");
    }
}

bool safe_outputs_step(struct state *state, const struct plant *plant, struct field *field, int step_ms)
{
    io_follow_outputs(&plant->io, &state->io, &state->outputs, field, &state->image, step_ms);
    loops_follow_valves(&state->loops, &plant->loops, &state->image, false, step_ms);
    io_write_outputs(&plant->io, &plant->dictionary, NULL, field);
    field->outputs_ready = true;
    state->stopping_ms += step_ms;
    for (int i = 0; i < plant->io.output_count; i++) {
        const point_id point = plant->io.outputs[i];
        const struct health *health = &field->health[plant->io.channel[point].device];
        /* A device that has never answered is waited for only briefly: the run before may have left it on. */
        const bool absent = !health->answers && !field->receipt[point].count && field->receipt[point].failed;
        const bool given_up = absent && state->stopping_ms >= ABSENT_PATIENCE_MS;
        if (!given_up && !is_safe(plant, field, point))
            return false;
    }
    return true;
}

void safe_outputs_finish(struct state *state, const struct plant *plant, const struct field *field,
                         const char *leftovers)
{
    for (int i = 0; i < plant->loops.valves.count; i++) {
        const struct loop *loop = plant->loops.valves.item[i];
        const point_id *relays = loop->servo->valve;
        if (!servo_is_three_point(loop->servo))
            continue;
        if (!io_output_is_at(&plant->io, field, relays[0], 0) || !io_output_is_at(&plant->io, field, relays[1], 0))
            valve_forget(&loops_servo(&state->loops, loop)->valve);
    }
    loops_note_outputs_dropped(&state->loops, &plant->loops, &plant->dictionary);
    state->stopped = true;
    log_unsafe(state, plant, field, "stopped");
    if (leftovers)
        log_leftovers(state, "stopped", leftovers);
    else if (are_all_safe(plant, field))
        event_log(&state->events, EVENT_SYSTEM, POINT_NONE, "", "stopped, outputs safe");
}
