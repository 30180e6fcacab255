#include "regulator/state.h"

#include <stdlib.h>
#include <string.h>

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
    loops_init(&state->loops, &plant->loops);
    moment_advance(&state->now, 0, wall_ms);
    state->events.now_s = wall_ms / SECOND_MS;
    return state;
}

void state_restart_cold(struct state *state, const struct plant *plant, const struct state *cold)
{
    state->image = cold->image;
    state->loops = cold->loops;
    loops_forget_valves(&state->loops, &plant->loops);
    state->calendar = cold->calendar;
    state->hands = 0;
    state->gates.primed = false;
    memset(state->gates.memory, 0, (size_t)plant->program.memory_count * sizeof *state->gates.memory);
    for (int i = 0; i < COUNTERS; i++)
        state->io.input[POINT_C + i].sum = state->io.input[POINT_C + i].held = 0;
}
