/* After io/links/link.c and, in regulator/daemon/, scanning/ and storing/warm_start.c. Change it when they change. */
#include "tests/soak/controller.h"

#include "io/links/rewire.h"
#include "io/links/wire.h"
#include "regulator/commands.h"
#include "regulator/reload.h"
#include "regulator/retained.h"
#include "regulator/safe_outputs.h"
#include "regulator/scan.h"
#include "regulator/take_up.h"
#include "tests/soak/modules.h"

#include <stdlib.h>

enum { STOP_STEP_MS = 50, RECENT_MS = 10 * MINUTE_MS };

/* A link's thread. A poll is made when it begins, and the scan sees nothing of it before `due_ms`, when it ends. */
struct link {
    struct wire *wire;
    int64_t due_ms;
};

struct threads {
    struct field field;
    struct link links[DEVICES];
    int count;
    struct plant *wired;
    struct io_config config;
    struct storage *storage;
    char *basis; /* what the run began from, while the stored values cannot be read */
    int64_t started_ms;
};

static void hold_plant(void *plant)
{
    plant_hold(plant);
}

static void release_plant(void *plant)
{
    plant_free(plant);
}

static void rewire(struct threads *threads, struct plant *plant, int64_t now_ms)
{
    field_rewire(&threads->field, threads->wired ? &threads->wired->io : NULL, &plant->io, &plant->dictionary);
    io_config_release(&threads->config);
    threads->wired = plant;
    threads->config =
        io_config_hold(&(struct io_config){&plant->io, &plant->dictionary, plant, hold_plant, release_plant});
    for (int i = 0; i < plant->io.device_count; i++) {
        bool carried = false;
        for (int j = 0; j < threads->count; j++)
            carried |= wire_carries(threads->links[j].wire, &plant->io.devices[i]);
        if (!carried)
            threads->links[threads->count++] = (struct link){wire_create(&threads->config, i, -1), now_ms};
    }
}

/* The daemon would first try its copy of the stored values. Here there is none, which is the worse case. */
struct controller *controller_start(struct plant *plant, struct storage *storage, int64_t now_ms, int64_t wall_ms)
{
    struct controller *controller = allocate(1, sizeof *controller);
    struct threads *threads = allocate(1, sizeof *threads);
    struct state *state = state_create(plant, wall_ms);
    *controller = (struct controller){plant, state, threads};
    threads->storage = storage;
    threads->started_ms = now_ms;
    if (now_ms < storage->unreadable_until_ms)
        take_up_presume_latched(state, plant);
    else if (storage->text)
        retained_import(state, plant, storage->text);
    if (now_ms < storage->unreadable_until_ms || !storage->stopped)
        loops_forget_valves(&state->loops, &plant->loops);
    if (now_ms < storage->unreadable_until_ms)
        threads->basis = retained_export(state, plant);
    storage->stopped = false;
    rewire(threads, plant, now_ms);
    command_mode(state, plant, storage->mode, "");
    return controller;
}

bool controller_reload(struct controller *controller, struct plant *plant, int64_t now_ms)
{
    state_reload(controller->state, controller->plant, plant);
    if (!plant_same_wiring(controller->threads->wired, plant))
        rewire(controller->threads, plant, now_ms);
    plant_free(controller->plant);
    controller->plant = plant;
    return true;
}

/* Returns false once the wire is of no more use. */
static bool take_turn(struct threads *threads, struct link *link)
{
    struct wire *wire = link->wire;
    if (wire->config.io != threads->config.io)
        wire_adopt(wire, &threads->config, link->due_ms);
    wire_hand_in(wire, &threads->field);
    wire_fetch(wire, &threads->field);
    if (wire_is_unused(wire))
        return false;
    int64_t wait_ms = SAMPLE_MS;
    struct polled *device = wire_next(wire, link->due_ms, &wait_ms);
    modules.caller_ms = link->due_ms;
    if (device) {
        const bool answered = poller_poll(device, link->due_ms);
        wire_account(wire, device, answered, modules.caller_ms);
    }
    link->due_ms = device ? modules.caller_ms : link->due_ms + wait_ms;
    return true;
}

void controller_run_links(struct controller *controller, int64_t now_ms)
{
    struct threads *threads = controller->threads;
    for (int i = threads->count - 1; i >= 0; i--) {
        struct link *link = &threads->links[i];
        bool in_use = true;
        while (in_use && link->due_ms < now_ms)
            in_use = take_turn(threads, link);
        if (!in_use) {
            wire_free(link->wire);
            *link = threads->links[--threads->count];
        }
    }
}

static void await_stored(struct controller *controller, int64_t now_ms)
{
    struct threads *threads = controller->threads;
    take_up_watch_latches(controller->state, controller->plant);
    if (now_ms < threads->storage->unreadable_until_ms)
        return;
    if (threads->storage->text)
        take_up(controller->state, controller->plant, threads->basis, threads->storage->text,
                now_ms < threads->started_ms + RECENT_MS);
    take_up_end_watch(controller->state, controller->plant);
    free(threads->basis);
    threads->basis = NULL;
}

void controller_scan(struct controller *controller, int64_t now_ms, int64_t wall_ms)
{
    struct moment now = controller->state->now;
    moment_advance(&now, SCAN_MS, wall_ms);
    state_scan(controller->state, controller->plant, &controller->threads->field, &now);
    if (controller->threads->basis)
        await_stored(controller, now_ms);
}

char *controller_retained(struct controller *controller)
{
    if (controller->threads->basis)
        return NULL;
    controller->threads->storage->stopped = controller->state->stopped;
    return retained_export(controller->state, controller->plant);
}

static bool has_leftovers(const struct threads *threads)
{
    bool any = false;
    for (const struct link *link = threads->links; link < threads->links + threads->count; link++)
        any |= link->wire->leftovers || link->wire->config.io != threads->config.io;
    return any;
}

int64_t controller_stop(struct controller *controller, int64_t now_ms)
{
    struct threads *threads = controller->threads;
    const int64_t give_up_ms = now_ms + LONGEST_STOP_MS;
    for (int step_ms = 0;; step_ms = STOP_STEP_MS) {
        const bool done = safe_outputs_step(controller->state, controller->plant, &threads->field, step_ms);
        if ((done && !has_leftovers(threads)) || now_ms >= give_up_ms)
            break;
        now_ms += STOP_STEP_MS;
        controller_run_links(controller, now_ms);
    }
    safe_outputs_finish(controller->state, controller->plant, &threads->field, has_leftovers(threads) ? "" : NULL);
    for (int i = 0; i < threads->count; i++)
        now_ms = threads->links[i].due_ms > now_ms ? threads->links[i].due_ms : now_ms;
    return now_ms;
}

void controller_free(struct controller *controller)
{
    struct threads *threads = controller->threads;
    threads->storage->mode = controller->state->stopped ? MODE_RUN : controller->state->mode;
    for (int i = 0; i < threads->count; i++)
        wire_free(threads->links[i].wire);
    io_config_release(&threads->config);
    plant_free(controller->plant);
    free(controller->state);
    free(threads->basis);
    free(threads);
    free(controller);
}
