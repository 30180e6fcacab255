#include "tests/soak/invariants.h"

#include "tests/soak/boiler_room.h"
#include "tests/soak/judging.h"

enum {
    BRIEF_MS = SECOND_MS, /* a stop must outlast a module's trouble of this length */
    PATIENCE_MS = 500,    /* the modules' answer_time */
};

static const double shut = 0.005, far = 0.2; /* of the stroke */
static const double freezing = 5;            /* °C of the air, at which a pipe by the wall is at risk */
static const double pulses_under_way = 72;   /* 12 s of them: a slow poll samples the plant as it begins */

enum {
    VALVE_SHUTS,
    PUMP_STOPS,
    RELOAD_DELAYS_NOTHING,
    ONE_RELAY,
    POSITION_SHOWN,
    REMOVED_SAFE,
    HALT_SAFE,
    STOP_SAFE,
    COUNTER_GAIN,
    COUNTER_KEPT,
    LATCH_HOLDS,
    ROOM_WARM,
    INVARIANTS
};

static const char *const names[INVARIANTS] = {
    "Interlock: valve not shut in time", "Interlock: pump not still in time",     "Interlock: late after a reload",
    "Both relays of a valve on",         "Shown position far from the real one",  "Removed output not safe",
    "Output not safe in HALT",           "Output not safe after a stop",          "Counter gained more than passed",
    "Counter below its stored value",    "Latched alarm released unacknowledged", "Room frozen",
};

struct loop_watch {
    int64_t untripped_ms, valve_due_ms, pump_due_ms;
    double position_allowed;
    int64_t near_ms; /* when the shown position was last right */
    bool clear, latched, latch_stored;
};

struct meter_watch {
    double shown, passed; /* when the shown count was at its highest; a restart may set it back for a time */
    double stored;
};

struct invariants {
    struct invariant all[INVARIANTS];
    int64_t module_due_ms[MODULES]; /* from when on its outputs must be right */
    struct loop_watch loops[LOOPS];
    struct meter_watch meters[METERS];
    int64_t in_use_ms[TERMINALS], running_ms, stopped_ms, stop_end_ms;
    double coldest, unknown_steps, shown_steps, left_by_restart;
};

struct invariants *invariants_create(void)
{
    struct invariants *invariants = allocate(1, sizeof *invariants);
    invariants->coldest = INFINITY;
    for (int i = 0; i < INVARIANTS; i++)
        invariants->all[i].name = names[i];
    return invariants;
}

static struct invariant *invariant(struct soak *soak, int which)
{
    return &soak->invariants->all[which];
}

int64_t invariants_module_due_ms(const struct soak *soak, enum module_id id)
{
    return soak->invariants->module_due_ms[id];
}

void invariants_check_relays(struct soak *soak)
{
    for (int i = 0; i < LOOPS; i++) {
        const struct wiring *wiring = &soak->world.settings.circuits[i].wiring;
        const double relays = soak->world.wires[wiring->valve[0]] + soak->world.wires[wiring->valve[1]];
        if (wiring->valve[1] && invariant_fails(invariant(soak, ONE_RELAY), i, relays > 0, relays < 2))
            invariant_violated(invariant(soak, ONE_RELAY), soak, "%s", wiring->title);
    }
}

/* A module that answers late, but in time, is a working one. */
static bool is_out_of_reach(enum module_id id, int64_t at_ms)
{
    const enum trouble trouble = module_trouble(id, at_ms);
    return trouble && (trouble != TROUBLE_LATE || modules.item[id].delay_ms > PATIENCE_MS);
}

static void watch_modules(struct soak *soak)
{
    const int64_t now_ms = soak->world.now_ms;
    for (enum module_id id = 0; id < MODULES; id++) {
        if (is_out_of_reach(id, now_ms - SCAN_MS))
            postpone(&soak->invariants->module_due_ms[id], now_ms + LINK_BACK_MS);
        if (!soak->controller)
            postpone(&soak->invariants->module_due_ms[id], now_ms + START_MS);
    }
}

/* A lost contact, or a slow poll on the way out, costs time once. */
static bool is_slowed(int64_t now_ms)
{
    bool slowed = module_trouble(MODULE_CONTACTS, now_ms - SCAN_MS);
    for (enum module_id id = MODULE_RELAYS_A; id <= MODULE_SPARE; id++)
        slowed |= module_trouble(id, now_ms - SCAN_MS) == TROUBLE_LATE;
    return slowed;
}

/* From when on the outputs at these points must be right, as far as their modules go. */
static int64_t reach_due_ms(const struct soak *soak, point_id one, point_id other)
{
    const struct site *site = &soak->world.site;
    int64_t due_ms = 0;
    for (const struct terminal *terminal = site->terminals; terminal < site->terminals + site->count; terminal++)
        if (terminal->point == one || terminal->point == other)
            postpone(&due_ms, soak->invariants->module_due_ms[terminal->module]);
    return due_ms;
}

/* Once it is due, the valve must close at its motor's full speed, from wherever it is, and stay shut. */
static void check_interlock(struct soak *soak, int loop)
{
    const struct world *world = &soak->world;
    const struct circuit_settings *circuit = &world->settings.circuits[loop];
    const struct wiring *wiring = &circuit->wiring;
    struct loop_watch *watch = &soak->invariants->loops[loop];
    const int64_t now_ms = world->now_ms;
    const bool tripped = now_ms < world->tripped_until_ms[loop] || watch->latched;
    if (!tripped)
        watch->untripped_ms = now_ms;
    if (!tripped || (now_ms < watch->untripped_ms + NOTICE_MS && is_slowed(now_ms))) {
        postpone(&watch->valve_due_ms, now_ms + REACTION_MS);
        postpone(&watch->pump_due_ms, now_ms + REACTION_MS);
    } else {
        postpone(&watch->valve_due_ms, reach_due_ms(soak, wiring->valve[0], wiring->valve[1]));
        postpone(&watch->pump_due_ms, reach_due_ms(soak, WIRED_PUMP(wiring), POINT_NONE));
    }
    if (soak->controller && soak->controller->state->mode != MODE_RUN) /* then no motor may run */
        postpone(&watch->valve_due_ms, now_ms + LINK_BACK_MS);

    const double position = world->model.circuits[loop].position, step = SCAN_MS / (double)circuit->travel_ms;
    const bool valve_due = wiring->valve[0] && now_ms > watch->valve_due_ms,
               pump_due = WIRED_PUMP(wiring) && now_ms > watch->pump_due_ms;
    const bool reloaded = soak->reloaded_ms && now_ms < soak->reloaded_ms + 15 * SECOND_MS;
    watch->position_allowed = valve_due ? watch->position_allowed - step : position + step;
    const bool valve_late = invariant_fails(invariant(soak, VALVE_SHUTS), loop, valve_due,
                                            position <= fmax(watch->position_allowed, 0) + shut);
    const bool pump_late =
        invariant_fails(invariant(soak, PUMP_STOPS), loop, pump_due, world->wires[WIRED_PUMP(wiring)] == 0);
    invariant_fails(invariant(soak, RELOAD_DELAYS_NOTHING), loop, reloaded && (valve_due || pump_due), true);
    if (valve_late)
        invariant_violated(invariant(soak, reloaded ? RELOAD_DELAYS_NOTHING : VALVE_SHUTS), soak,
                           "%s is %.1f %% open, and should be %.1f %%", wiring->title, 100 * position,
                           100 * fmax(watch->position_allowed, 0));
    if (pump_late)
        invariant_violated(invariant(soak, reloaded ? RELOAD_DELAYS_NOTHING : PUMP_STOPS), soak, "the pump of %s runs",
                           wiring->title);
}

/* An analogue valve may also be shown where the signal at its terminal is taking it. */
static void check_position(struct soak *soak, int loop)
{
    const struct wiring *wiring = &soak->world.settings.circuits[loop].wiring;
    const struct controller *controller = soak->controller;
    struct loop_watch *watch = &soak->invariants->loops[loop];
    const double shown = controller ? controller->state->image.value[site_valve_point(loop)] : BAD;
    const double real = soak->world.model.circuits[loop].position;
    const double heading = wiring->valve[1] ? real : soak->world.wires[wiring->valve[0]] / 100;
    if (is_bad(shown) || fabs(shown / 100 - real) <= far || fabs(shown / 100 - heading) <= far)
        watch->near_ms = soak->world.now_ms;
    soak->invariants->shown_steps += controller != NULL;
    soak->invariants->unknown_steps += controller && is_bad(shown);
    if (invariant_fails(invariant(soak, POSITION_SHOWN), loop, !is_bad(shown),
                        soak->world.now_ms <= watch->near_ms + START_MS))
        invariant_violated(invariant(soak, POSITION_SHOWN), soak, "%s is shown at %.0f %%, and is at %.0f %%",
                           wiring->title, shown, 100 * real);
}

/* It is latched once the controller has raised it for a contact that is really closed. */
static void check_latch(struct soak *soak, int loop)
{
    struct loop_watch *watch = &soak->invariants->loops[loop];
    const struct state *state = soak->controller ? soak->controller->state : NULL;
    const bool running = state && state->settled && state->mode < MODE_HALT;
    const double shown = running ? state->image.value[POINT_H + loop] : BAD;
    watch->latched |= watch->clear && is_on(shown) && soak->world.now_ms < soak->world.tripped_until_ms[loop];
    watch->clear = shown == 0;
    if (invariant_fails(invariant(soak, LATCH_HOLDS), loop, running && watch->latched, shown != 0)) {
        invariant_violated(invariant(soak, LATCH_HOLDS), soak, "h%d", loop + 1);
        watch->latched = watch->latch_stored = false;
    }
}

static void check_meter(struct soak *soak, int meter)
{
    struct meter_watch *watch = &soak->invariants->meters[meter];
    const double shown = soak->controller ? soak->controller->state->image.value[POINT_C + meter] : BAD;
    const double passed = soak->world.pulses;
    const bool taken_up = soak->world.now_ms > soak->storage.unreadable_until_ms + TAKE_UP_MS;
    const double most = watch->shown + passed - watch->passed + pulses_under_way;
    if (invariant_fails(invariant(soak, COUNTER_GAIN), meter, !is_bad(shown), shown <= most))
        invariant_violated(invariant(soak, COUNTER_GAIN), soak, "C%d went from %.0f to %.0f, while %.0f pulses passed",
                           meter + 1, watch->shown, shown, passed - watch->passed);
    if (invariant_fails(invariant(soak, COUNTER_KEPT), meter, !is_bad(shown) && taken_up, shown >= watch->stored)) {
        invariant_violated(invariant(soak, COUNTER_KEPT), soak, "C%d is %.0f, and %.0f was stored", meter + 1, shown,
                           watch->stored);
        watch->stored = 0;
    }
    if (shown > watch->shown) {
        watch->shown = shown;
        watch->passed = passed;
    }
}

/* Every output's safe value is 0. */
static void check_output(struct soak *soak, int index)
{
    const struct terminal *terminal = &soak->world.site.terminals[index];
    struct invariants *invariants = soak->invariants;
    const int64_t now_ms = soak->world.now_ms, due_ms = invariants->module_due_ms[terminal->module];
    const bool safe = !terminal_output(terminal);
    if (terminal->in_use)
        invariants->in_use_ms[index] = now_ms;
    const bool removed = now_ms > due_ms && now_ms > invariants->in_use_ms[index] + LINK_BACK_MS;
    const bool halted = now_ms > due_ms && now_ms > invariants->running_ms + LINK_BACK_MS;
    const bool stopped = invariants->stopped_ms && now_ms > invariants->stop_end_ms &&
                         modules.item[terminal->module].until_ms <= invariants->stopped_ms + BRIEF_MS;
    const bool applies[] = {removed, halted && terminal->in_use, stopped && terminal->in_use};
    for (int i = 0; i < (int)COUNT(applies); i++)
        if (invariant_fails(invariant(soak, REMOVED_SAFE + i), index, applies[i], safe))
            invariant_violated(invariant(soak, REMOVED_SAFE + i), soak, "%s on %s", point_name(terminal->point).text,
                               module_names[terminal->module]);
}

void invariants_check(struct soak *soak)
{
    struct invariants *invariants = soak->invariants;
    watch_modules(soak);
    if (soak->controller)
        invariants->stopped_ms = 0;
    if (!soak->controller || soak->controller->state->mode == MODE_RUN)
        invariants->running_ms = soak->world.now_ms;
    for (int i = FIRST_LATCHED; i < FIRST_LATCHED + LATCHED; i++)
        check_latch(soak, i);
    for (int i = 0; i < LOOPS; i++) {
        check_interlock(soak, i);
        if (i != soak->world.site.pump_charged)
            check_position(soak, i);
    }
    for (int i = 0; i < METERS; i++)
        check_meter(soak, i);
    for (int i = 0; i < soak->world.site.count; i++)
        if (terminal_is_output(&soak->world.site.terminals[i]))
            check_output(soak, i);
    for (int i = 0; i < HEATING_LOOPS; i++) {
        const double air = soak->world.model.circuits[i].zone.fabric.air;
        invariants->coldest = air < invariants->coldest ? air : invariants->coldest;
        if (invariant_fails(invariant(soak, ROOM_WARM), i, true, air >= freezing))
            invariant_violated(invariant(soak, ROOM_WARM), soak, "ut%d", i + 1);
    }
    boiler_room_check(soak);
}

void invariants_note_acknowledgement(struct soak *soak)
{
    for (struct loop_watch *watch = soak->invariants->loops; watch < soak->invariants->loops + LOOPS; watch++)
        watch->latched = watch->latch_stored = false;
    boiler_room_note_acknowledgement(soak);
}

void invariants_note_stored(struct soak *soak)
{
    for (struct loop_watch *watch = soak->invariants->loops; watch < soak->invariants->loops + LOOPS; watch++)
        watch->latch_stored = watch->latched;
    for (int i = 0; i < METERS; i++) {
        double *stored = &soak->invariants->meters[i].stored;
        *stored = fmax(*stored, soak->controller->state->image.value[POINT_C + i]);
    }
    boiler_room_note_stored(soak);
}

void invariants_note_stop(struct soak *soak, int64_t end_ms)
{
    soak->invariants->stopped_ms = soak->world.now_ms;
    soak->invariants->stop_end_ms = end_ms;
}

/* What never reached the disk is beyond the next process. */
void invariants_note_end(struct soak *soak)
{
    for (struct loop_watch *watch = soak->invariants->loops; watch < soak->invariants->loops + LOOPS; watch++)
        watch->latched &= watch->latch_stored;
    /* So is an output that had left the plant file and was not yet safe. The technician switches it off. */
    for (int i = 0; i < soak->world.site.count; i++) {
        const struct terminal *terminal = &soak->world.site.terminals[i];
        if (terminal_is_output(terminal) && !terminal->in_use)
            soak->invariants->left_by_restart += module_switch_off(terminal);
    }
    world_read_outputs(&soak->world);
    boiler_room_note_end(soak);
}

bool invariants_report(const struct soak *soak, cJSON *report)
{
    const struct invariants *invariants = soak->invariants;
    cJSON *all = cJSON_AddObjectToObject(report, "invariants");
    bool held = invariant_report(invariants->all, INVARIANTS, all);
    held &= boiler_room_report(soak, all);
    cJSON_AddNumberToObject(report, "coldest", invariants->coldest);
    cJSON_AddNumberToObject(report, "unknown_share", invariants->unknown_steps / invariants->shown_steps);
    cJSON_AddNumberToObject(report, "left_by_restart", invariants->left_by_restart);
    return held;
}
