#include "ui/simulation/simulation.h"

#include "regulator/config/choose.h"
#include "regulator/decisions/log.h"
#include "regulator/scan.h"
#include "ui/simulation/valves.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { NAMED_ALARMS = 1024 }; /* different ones; any more are only counted */

enum { DECISION_SCANS = 30 * SECOND_MS / SCAN_MS };

struct simulation *simulation_create(struct plant *plant, const struct model_settings *model,
                                     const struct weather *weather, int64_t from_s)
{
    struct simulation *simulation = allocate(1, sizeof *simulation);
    plant->station.latitude = weather->latitude;
    plant->station.longitude = weather->longitude;
    simulation->plant = plant;
    simulation->from_s = from_s;
    /* Half a second early, so that the first scan falls on the first moment. */
    simulation->state = state_create(plant, from_s * SECOND_MS - SCAN_MS);
    simulation->now = simulation->state->now;
    model_init(&simulation->rig.model, model, weather, simulation->state->image.value, from_s);
    rig_connect(&simulation->rig, &plant->io, &plant->dictionary, &simulation->state->image, &simulation->field, true);
    valves_take_as_shut(simulation->state, plant, &simulation->rig);
    simulation->raised = allocate(NAMED_ALARMS, sizeof *simulation->raised);
    return simulation;
}

void simulation_free(struct simulation *simulation)
{
    rig_disconnect(&simulation->rig);
    recorder_free(&simulation->recorder);
    decision_log_free(simulation->decisions);
    free(simulation->raised);
    free(simulation->state);
    free(simulation);
}

void simulation_record(struct simulation *simulation, struct store *store, int64_t until_s)
{
    const struct history_settings *history = &simulation->plant->history;
    simulation->store = store;
    /* The commands that read the history take names and the time zone from it. */
    struct revision revision = config_of_simulation(simulation->plant->document.text);
    store_add_revision(store, &revision);
    revision_free(&revision);
    store_configure(store, history);
    simulation->decisions = decision_log_create(store, false);
    decision_log_use_plant(simulation->decisions, simulation->plant);
    recorder_init(&simulation->recorder, history);
    simulation->recorder.fine_from_s = (until_s - history->banks[0].keep_ms / SECOND_MS) / DAY_S * DAY_S;
}

static void count_alarm(struct simulation *simulation, const struct logged_event *event)
{
    simulation->alarms++;
    for (size_t i = 0; i < simulation->raised_count; i++) {
        const struct logged_event *first = &simulation->raised[i].first;
        if (first->point == event->point && (event->point || !strcmp(first->text, event->text))) {
            simulation->raised[i].count++;
            return;
        }
    }
    if (simulation->raised_count < NAMED_ALARMS)
        simulation->raised[simulation->raised_count++] = (struct raised_alarm){*event, 1};
}

static void pass_events(struct simulation *simulation)
{
    struct events *events = &simulation->state->events;
    for (size_t i = 0; i < events->count; i++)
        if (events->item[i].kind == EVENT_ALARM)
            count_alarm(simulation, &events->item[i]);
    if (simulation->store)
        store_add_events(simulation->store, events);
    events->count = 0;
}

/* Looking on every scan would slow the simulation, so it looks when a recorded switch changes, and now and then. */
static void record_decisions(struct simulation *simulation)
{
    const struct recorder *recorder = &simulation->recorder;
    const bool switched = recorder->count && recorder->records[0].kind == RECORD_CHANGE;
    if ((!switched && simulation->state->scans % DECISION_SCANS != 1) ||
        !decision_log_is_due(simulation->decisions, simulation->state))
        return;
    decision_log_write(simulation->decisions, simulation->state);
    decision_log_offer(simulation->decisions);
}

void simulation_step(struct simulation *simulation)
{
    struct state *state = simulation->state;
    moment_advance(&simulation->now, SCAN_MS, simulation->now.wall_ms + SCAN_MS);
    rig_step(&simulation->rig, &simulation->now);
    state_scan(state, simulation->plant, &simulation->field, &simulation->now);
    if (state->events.count)
        pass_events(simulation);
    if (!simulation->store || !state->settled)
        return;
    recorder_scan(&simulation->recorder, &state->image, simulation->now.wall_ms);
    record_decisions(simulation);
    if (simulation->recorder.count)
        store_add_records(simulation->store, simulation->recorder.records, simulation->recorder.count);
}

void simulation_run(struct simulation *simulation, int64_t until_s)
{
    const bool watched = !simulation->quiet && isatty(STDERR_FILENO);
    const int64_t scans = (until_s * SECOND_MS - simulation->now.wall_ms) / SCAN_MS - 1;
    for (int64_t scan = 0; scan < scans; scan++) {
        simulation_step(simulation);
        if (watched && scan % 65536 == 0)
            fprintf(stderr, "\rSimulating %.10s %3d %%", clock_text(simulation->now.wall_ms / SECOND_MS).text,
                    (int)(100 * scan / scans));
    }
    if (watched)
        fprintf(stderr, "\r%30s\r", "");
    if (simulation->store) {
        decision_log_finish(simulation->decisions, simulation->now.wall_ms);
        recorder_finish(&simulation->recorder);
        store_add_records(simulation->store, simulation->recorder.records, simulation->recorder.count);
    }
}
