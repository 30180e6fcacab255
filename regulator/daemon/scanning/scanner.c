#include "regulator/daemon/scanning/scanner.h"

#include "regulator/commands.h"
#include "regulator/daemon/scanning/private.h"

#include <stdlib.h>
#include <string.h>

struct scanner *scanner_create(struct store *store, struct emulator *emulator)
{
    struct scanner *scanner = allocate(1, sizeof *scanner);
    scanner->store = store;
    scanner->emulator = emulator;
    scanner->decisions = decision_log_create(store, true);
    thread_init(&scanner->thread);
    scanner->links = links_create(&scanner->field, &scanner->thread);
    return scanner;
}

void scanner_free(struct scanner *scanner)
{
    if (scanner->links)
        links_stop(scanner->links);
    if (scanner->wired != scanner->plant)
        plant_free(scanner->wired);
    plant_free(scanner->plant);
    recorder_free(&scanner->recorder);
    decision_log_free(scanner->decisions);
    free(scanner->state);
    free(scanner);
}

void scanner_create_state(struct scanner *scanner, const struct plant *plant, enum mode mode)
{
    const struct emulator *emulator = scanner->emulator;
    clock_use_zone(plant->station.timezone);
    scanner->state = state_create(plant, emulator->speed ? emulator->start_ms : clock_wall_ms());
    scanner->wanted_mode = mode;
}

const struct plant *scanner_plant(const struct scanner *scanner)
{
    return scanner->plant;
}

struct state *scanner_lock(struct scanner *scanner)
{
    thread_lock(&scanner->thread);
    return scanner->state;
}

void scanner_unlock(struct scanner *scanner)
{
    thread_unlock(&scanner->thread);
}

void scanner_note_write(struct scanner *scanner)
{
    scanner->copied_at = 0;
}

void scanner_ask_demo(struct scanner *scanner, const cJSON *in, cJSON *out)
{
    if (scanner->emulator->speed)
        scanner->emulator->request(scanner->emulator, in, cJSON_AddObjectToObject(out, "demo"));
}

struct state *scanner_snapshot(struct scanner *scanner)
{
    struct state *copy = allocate(1, sizeof *copy);
    const struct state *state = scanner_lock(scanner);
    /* All but the events, and the room for gates that the plant does not have. */
    memcpy(copy, state, offsetof(struct state, gates.value) + scanner->plant->program.node_count * sizeof(double));
    scanner_unlock(scanner);
    return copy;
}

const double *scanner_values(struct scanner *scanner)
{
    const struct state *state = scanner_lock(scanner);
    if (scanner->copied_at != state->scans + 1) {
        memcpy(scanner->values, state->image.value, sizeof scanner->values);
        scanner->copied_at = state->scans + 1;
    }
    scanner_unlock(scanner);
    return scanner->values;
}

void scanner_record_decisions(struct scanner *scanner, bool flush)
{
    const struct state *state = scanner_lock(scanner);
    /* A new plant has decided nothing before its first scan. */
    const bool due = state->scans > scanner->swapped_at && decision_log_is_due(scanner->decisions, state);
    scanner_unlock(scanner);
    if (due) {
        struct state *snapshot = scanner_snapshot(scanner);
        decision_log_write(scanner->decisions, snapshot);
        free(snapshot);
    }
    (flush ? decision_log_flush : decision_log_offer)(scanner->decisions);
}

void scanner_read_status(struct scanner *scanner, struct scanner_status *status)
{
    scanner_lock(scanner);
    status->late_scans = scanner->late_scans;
    status->worst_lateness_ms = scanner->worst_lateness_ms;
    status->started_ms = scanner->started_ms;
    memcpy(status->health, scanner->field.health, sizeof status->health);
    scanner_unlock(scanner);
}

bool scanner_set_mode(struct scanner *scanner, enum mode mode, const char *who)
{
    struct state *state = scanner_lock(scanner);
    const bool changed = mode != state->mode;
    command_mode(state, scanner->plant, mode, who);
    scanner_unlock(scanner);
    scanner->wanted_mode = mode;
    return changed;
}

void scanner_enter_first_start(struct scanner *scanner)
{
    scanner->first_start = true;
    struct state *state = scanner_lock(scanner);
    command_mode(state, scanner->plant, MODE_FIRST_START, "");
    scanner_unlock(scanner);
}

bool scanner_in_first_start(const struct scanner *scanner)
{
    return scanner->first_start;
}
