#include "regulator/awaited.h"

/* A gate that reads a later gate sees the first value a scan late. */
enum { AFTER_FIRST_SAMPLE_MS = 3 * SCAN_MS };

struct search {
    struct point_set *found;
    point_id queue[POINT_COUNT];
    int count;
};

static void reach(struct search *search, point_id point)
{
    if (point && !point_set_has(search->found, point)) {
        point_set_add(search->found, point);
        search->queue[search->count++] = point;
    }
}

static void reach_dependents(struct search *search, const struct plant *plant, point_id point)
{
    const struct program *program = &plant->program;
    for (int i = program->first_reader[point]; i < program->first_reader[point + 1]; i++) {
        reach(search, point_at(POINT_L, program->readers[i]));
        reach(search, point_at(POINT_N, program->readers[i]));
        reach(search, program->gates[program->readers[i]].target);
    }
    for (int i = 0; i < TABLES; i++)
        if (program->tables[i].input == point)
            reach(search, point_at(POINT_T, i));
    if (point_in(point, POINT_C, COUNTERS))
        reach(search, plant->io.channel[point].to);
}

void awaited_add(struct awaited *awaited, point_id input)
{
    awaited->left_ms[input] = LONGEST_AWAITING_MS;
    awaited->any = true;
}

const struct point_set *awaited_step(struct awaited *awaited, const struct plant *plant, const struct io_state *io,
                                     int step_ms)
{
    if (!awaited->any)
        return NULL;
    struct search search = {.found = &awaited->points};
    awaited->points = (struct point_set){0};
    for (point_id point = 1; point < PHYSICAL_END; point++) {
        int *left_ms = &awaited->left_ms[point];
        if (io->input[point].seen && *left_ms > AFTER_FIRST_SAMPLE_MS)
            *left_ms = AFTER_FIRST_SAMPLE_MS;
        *left_ms = *left_ms > step_ms ? *left_ms - step_ms : 0;
        if (*left_ms)
            reach(&search, point);
    }
    for (int i = 0; i < search.count; i++)
        reach_dependents(&search, plant, search.queue[i]);
    awaited->any = search.count > 0;
    return awaited->any ? &awaited->points : NULL;
}
