/* A plant and its model, run together as fast as the computer allows. */
#pragma once

#include "core/json.h"
#include "db/store.h"
#include "regulator/state.h"
#include "sim/rig.h"
#include "ui/simulation/project.h"

/* All the times that one alarm was raised. */
struct raised_alarm {
    struct logged_event first;
    int count;
};

struct simulation {
    struct plant *plant;
    struct state *state;
    struct field field;
    struct rig rig;
    struct moment now;
    int64_t from_s;
    struct store *store; /* NULL for no history */
    struct recorder recorder;
    bool quiet; /* it shows no progress */
    struct decision_log *decisions;
    int alarms;
    struct raised_alarm *raised;
    size_t raised_count;
};

/* The station is moved to where the weather was measured, so that its sun and the model's agree. */
struct simulation *simulation_create(struct plant *plant, const struct model_settings *model,
                                     const struct weather *weather, int64_t from_s);
void simulation_free(struct simulation *simulation);

/* Records into a store, which stays the caller's. `until_s` is when the run will end. */
void simulation_record(struct simulation *simulation, struct store *store, int64_t until_s);

void simulation_step(struct simulation *simulation);

/* Shows its progress if standard error is a terminal. */
void simulation_run(struct simulation *simulation, int64_t until_s);

/* The result, and the same for people to read. */
cJSON *simulation_result(const struct simulation *simulation);
void simulation_print(const cJSON *result);
void simulation_print_pair(const cJSON *first, const cJSON *second, const char *first_name, const char *second_name);
