#include "regulator/state.h"

#include "regulator/commands.h"

#include <stdlib.h>
#include <string.h>

/* The PCIO-01 needs 3.5 s to go round its inputs. Until then the loops would take them for broken. */
enum { LONGEST_SETTLING_MS = 5 * SECOND_MS };

const char *mode_name(enum mode mode)
{
    static const char *const names[] = {"run", "blocked", "halt", "FIRST START"};
    return names[mode];
}

struct state *state_create(const struct plant *plant, int64_t wall_ms)
{
    struct state *state = allocate(1, sizeof *state);
    for (int point = 1; point < POINT_COUNT; point++)
        state->image.value[point] = plant->dictionary.info[point].initial;
    io_state_init(&state->io);
    loops_init(&state->loops);
    moment_advance(&state->now, 0, wall_ms);
    state->events.now_s = wall_ms / SECOND_MS;
    return state;
}

void state_restart_cold(struct state *state, const struct plant *plant, const struct state *cold)
{
    state->image = cold->image;
    state->loops = cold->loops;
    state->calendar = cold->calendar;
    state->hands = 0;
    state->gates.primed = false;
    memset(state->gates.memory, 0, (size_t)plant->program.memory_count * sizeof *state->gates.memory);
    for (int i = 0; i < COUNTERS; i++)
        state->io.input[POINT_C + i].sum = state->io.input[POINT_C + i].held = 0;
}

static void run_logic(struct state *state, const struct plant *plant, const struct scan *scan)
{
    calendar_step(&state->calendar, &plant->calendar, &state->now, scan);
    gates_run(&plant->program, &state->gates, scan);
    io_run_timers(&state->image, scan->step_ms);
    command_run_hands(state, plant, scan->step_ms);
    loops_step(&state->loops, &plant->loops, scan);
}

static void rest_motor(struct state *state, const struct plant *plant, const struct loop_view *loop,
                       struct field *field)
{
    for (int i = 0; i < 2 && servo_is_three_point(loop->servo); i++)
        field->output[loop->servo->valve[i]] = plant->io.channel[loop->servo->valve[i]].invert;
    valve_move(&loops_servo(&state->loops, loop->slot)->valve, MOTION_STILL);
}

void state_scan(struct state *state, const struct plant *plant, struct field *field, const struct moment *now)
{
    const struct scan scan = {.dictionary = &plant->dictionary,
                              .image = &state->image,
                              .events = &state->events,
                              .now = now,
                              .minutes_left = state->calendar.minutes_left,
                              .step_ms = now->step_ms,
                              .step_s = now->step_ms * 0.001,
                              .new_minute = now->wall_ms / MINUTE_MS != state->now.wall_ms / MINUTE_MS,
                              .outputs_live = state->mode == MODE_RUN};
    state->events.now_s = now->wall_ms / SECOND_MS;
    if (field)
        io_condition(&plant->io, &state->io, field, &scan);
    else
        io_count_edges(&state->io, &state->image);
    io_convert_counters(&plant->io, &state->image);
    if (!state->settled)
        state->settled = !field || io_has_settled(&plant->io, &state->io, field) ||
                         (state->settling_ms += now->step_ms) >= LONGEST_SETTLING_MS;

    if (state->settled)
        faults_step(state, plant, field);
    if (state->settled && state->mode < MODE_HALT)
        run_logic(state, plant, &scan);
    if (field && (state->settled || !field->outputs_ready)) {
        io_write_outputs(&plant->io, &plant->dictionary, state->settled && scan.outputs_live ? &state->image : NULL,
                         field);
        field->outputs_ready = state->settled;
    }
    /* While a new configuration's sensors are awaited, outputs hold, but a motor must not run on unaccounted. */
    for (int i = 0; field && !state->settled && i < plant->loops.view_count; i++)
        rest_motor(state, plant, &plant->loops.views[i], field);
    if (state->backlight_left_ms > 0 && (state->backlight_left_ms -= now->step_ms) <= 0)
        state->image.value[FLAG_POINT(52)] = 0;
    state->now = *now;
    state->scans++;
}
