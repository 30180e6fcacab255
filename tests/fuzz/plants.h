/* The example plants, for targets whose input is read against a plant, and a way to exercise what was read. */
#pragma once

#include "core/file.h"
#include "regulator/config/merge.h"
#include "regulator/scan.h"
#include "regulator/why.h"
#include "tests/fuzz/fuzz.h"

#define FUZZ_START_MS INT64_C(1768478400000)

static const char *const example_names[] = {"school", "boilers", "substation", "heat-pump", "wood-solar"};

/* The one that the text's first line names, or else the first. */
static inline const struct plant *example_for(const char *text)
{
    static const struct plant *plants[COUNT(example_names)];
    size_t chosen = COUNT(example_names) - 1;
    while (chosen > 0 && !memmem(text, strcspn(text, "\n"), example_names[chosen], strlen(example_names[chosen])))
        chosen--;
    if (!plants[chosen]) {
        struct error error;
        char *path = allocate_text("examples/%s.ini", example_names[chosen]);
        char *file = file_read_text(path, DOCUMENT_LIMIT, &error);
        plants[chosen] = config_build(file, "", &error);
        free(file);
        free(path);
    }
    return plants[chosen];
}

static inline void scan_after(struct state *state, const struct plant *plant, int step_ms)
{
    struct moment now = state->now;
    moment_advance(&now, step_ms, now.wall_ms + step_ms);
    state_scan(state, plant, NULL, &now);
    state->events.count = 0;
}

static inline void ask_why(const struct state *state, const struct plant *plant, const char *name)
{
    struct explanation explanation;
    struct error error;
    why(plant, state, name, &explanation, &error);
    cJSON_Delete(explanation_json(&explanation));
    explanation_free(&explanation);
}

static inline void ask_every_loop_why(const struct state *state, const struct plant *plant)
{
    for (int i = 0; i < plant->loops.count; i++)
        ask_why(state, plant, plant->loops.all[i].section->title);
}
