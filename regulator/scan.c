#include "regulator/scan.h"

#include "regulator/alarms.h"
#include "regulator/commands.h"
#include "regulator/safe_outputs.h"

static void read_inputs(struct state *state, const struct plant *plant, struct field *field, const struct scan *scan)
{
    if (field) {
        io_condition(&plant->io, &state->io, field, scan);
        io_follow_outputs(&plant->io, &state->io, &state->outputs, field, &state->image, scan->step_ms);
    } else {
        io_count_edges(&state->io, &state->image);
    }
    io_convert_counters(&plant->io, &state->image);
    if (state->settled)
        return;
    state->settling_ms += scan->step_ms;
    state->settled =
        !field || io_has_settled(&plant->io, &state->io, field) || state->settling_ms >= LONGEST_AWAITING_MS;
}

static void run_logic(struct state *state, const struct plant *plant, const struct scan *scan)
{
    calendar_step(&state->calendar, &plant->calendar, &state->now, scan);
    gates_run(&plant->program, &state->gates, scan);
    io_run_timers(&state->image, scan->step_ms);
    command_run_hands(state, plant, scan->step_ms);
    loops_step(&state->loops, &plant->loops, scan);
}

static void write_outputs(struct state *state, const struct plant *plant, struct field *field, int step_ms)
{
    /* At a start, outputs stay as they are found until the logic has had its say. Safe values need no logic. */
    if (state->mode == MODE_RUN && !state->settled && !field->outputs_ready) {
        io_write_outputs(&plant->io, &plant->dictionary, NULL, field);
        return;
    }
    const bool live = state->mode == MODE_RUN && state->settled;
    io_write_outputs(&plant->io, &plant->dictionary, live ? &state->image : NULL, field);
    field->outputs_ready = true;
    safe_outputs_watch(state, plant, field, step_ms);
}

void state_scan(struct state *state, const struct plant *plant, struct field *field, const struct moment *now)
{
    struct scan scan = {.dictionary = &plant->dictionary,
                        .image = &state->image,
                        .events = &state->events,
                        .now = now,
                        .outlooks = state->calendar.outlooks,
                        .latitude = plant->station.latitude,
                        .longitude = plant->station.longitude,
                        .step_ms = now->step_ms,
                        .step_s = now->step_ms * 0.001,
                        .new_minute = now->wall_ms / MINUTE_MS != state->now.wall_ms / MINUTE_MS,
                        .outputs_live = state->mode == MODE_RUN};
    state->events.now_s = now->wall_ms / SECOND_MS;
    read_inputs(state, plant, field, &scan);
    scan.awaited = awaited_step(&state->awaited, plant, &state->io, now->step_ms);
    if (state->settled)
        faults_step(state, plant, field);

    const bool running = state->settled && state->mode < MODE_HALT;
    loops_follow_valves(&state->loops, &plant->loops, &state->image, running, now->step_ms);
    if (running)
        run_logic(state, plant, &scan);
    else
        command_run_hands(state, plant, now->step_ms);
    loops_show_valves(&state->loops, &plant->loops, &scan);
    if (field)
        write_outputs(state, plant, field, now->step_ms);

    if (state->backlight_left_ms > 0) {
        state->backlight_left_ms -= now->step_ms;
        if (state->backlight_left_ms <= 0)
            state->image.value[FLAG_POINT(52)] = 0;
    }
    state->now = *now;
    state->scans++;
}
