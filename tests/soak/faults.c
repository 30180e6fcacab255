#include "tests/soak/faults.h"

#include "core/text.h"
#include "regulator/alarms.h"
#include "regulator/commands.h"
#include "tests/soak/boiler_room.h"
#include "tests/soak/invariants.h"

#include <float.h>
#include <stdlib.h>

enum { RESTART_MS = 2 * SECOND_MS, BURST_GAP_MS = 8 * SECOND_MS, MOST_KINDS = 32 };

struct injector {
    int64_t gap_ms, longest_ms;
    int64_t next_ms, acknowledge_ms, resume_ms;
    const struct fault_kind *kinds[MOST_KINDS];
    double counts[MOST_KINDS];
    int kind_count;
};

bool fault_note(struct soak *soak, const char *format, ...)
{
    char *line = soak->last_faults[soak->fault_count++ % FAULTS_REMEMBERED], what[90];
    va_list arguments;
    va_start(arguments, format);
    text_format_printable(what, sizeof what, format, arguments);
    va_end(arguments);
    text_format(line, sizeof *soak->last_faults, "%s %s", soak_time(soak).text, what);
    if (soak->verbose)
        fprintf(stderr, "%s\n", line);
    return true;
}

/* Seconds are as likely as minutes. */
static int64_t some_time(struct soak *soak, int64_t longest_ms)
{
    return (int64_t)exp(random_between(&soak->dice, log(SCAN_MS), log((double)longest_ms)));
}

int64_t fault_length_ms(const struct injector *injector, struct soak *soak)
{
    return some_time(soak, injector->longest_ms);
}

static bool trouble_module(struct soak *soak, enum module_id id, enum trouble trouble, int64_t for_ms, const char *what)
{
    modules.item[id].trouble = trouble;
    modules.item[id].until_ms = soak->world.now_ms + for_ms;
    return fault_note(soak, "%s %s for %.1f s", module_names[id], what, (double)for_ms / SECOND_MS);
}

/* More often than not, one with outputs. */
static enum module_id some_module(struct soak *soak)
{
    if (boiler_room_module_count && !pick(soak, 3))
        return (enum module_id)(MODULE_ROOM_INPUTS + pick(soak, boiler_room_module_count));
    return (enum module_id)(pick(soak, 2) ? pick(soak, MODULE_HUNG) : MODULE_RELAYS_A + pick(soak, 2));
}

static bool silence(struct injector *injector, struct soak *soak)
{
    const enum module_id id = some_module(soak);
    return trouble_module(soak, id, TROUBLE_SILENT, fault_length_ms(injector, soak), "is silent");
}

static bool lose_answers(struct injector *injector, struct soak *soak)
{
    const enum module_id id = some_module(soak);
    return trouble_module(soak, id, TROUBLE_NO_ANSWERS, fault_length_ms(injector, soak), "obeys unheard");
}

static bool refuse(struct injector *injector, struct soak *soak)
{
    const enum module_id id = some_module(soak);
    return trouble_module(soak, id, TROUBLE_BUSY, fault_length_ms(injector, soak), "is busy");
}

static bool delay(struct injector *injector, struct soak *soak)
{
    const enum module_id id = some_module(soak);
    char what[40];
    modules.item[id].delay_ms = pick(soak, 2) ? 50 + pick(soak, 400) : 550 + pick(soak, 1500);
    text_format(what, sizeof what, "answers %d ms late", modules.item[id].delay_ms);
    return trouble_module(soak, id, TROUBLE_LATE, fault_length_ms(injector, soak), what);
}

/* Some are back so soon that no poll fails. */
static bool restart_module(struct injector *injector, struct soak *soak)
{
    const enum module_id id = some_module(soak);
    module_restart(id, soak->world.now_ms);
    world_read_outputs(&soak->world);
    return trouble_module(soak, id, TROUBLE_SILENT, some_time(soak, 10 * SECOND_MS) - SCAN_MS + 1, "restarts");
}

static bool break_sensor(struct injector *injector, struct soak *soak, float value)
{
    const int sensor = pick(soak, 5) ? pick(soak, SENSORS) : 0;
    const int64_t for_ms = some_time(soak, 48 * injector->longest_ms);
    soak->world.broken_value[sensor] = value;
    soak->world.broken_until_ms[sensor] = soak->world.now_ms + SCAN_MS + for_ms;
    return fault_note(soak, "AD%d reads %g for %.1f s", sensor + 1, value, (double)for_ms / SECOND_MS);
}

static bool lose_sensor(struct injector *injector, struct soak *soak)
{
    return break_sensor(injector, soak, NAN);
}

static bool falsify_sensor(struct injector *injector, struct soak *soak)
{
    static const float values[] = {FLT_MAX, -FLT_MAX, INFINITY, 3276.7f, -3276.8f, 850, -273};
    return break_sensor(injector, soak, values[pick(soak, COUNT(values))]);
}

static bool trip(struct injector *injector, struct soak *soak)
{
    const int loop = pick(soak, LOOPS);
    const int64_t for_ms = fault_length_ms(injector, soak) + pick(soak, 2) * 3 * MINUTE_MS;
    soak->world.tripped_until_ms[loop] = soak->world.now_ms + SCAN_MS + for_ms;
    return fault_note(soak, "the interlock of %s trips for %.1f s", soak->world.settings.circuits[loop].wiring.title,
                      (double)for_ms / SECOND_MS);
}

static bool jump_clock(struct injector *injector, struct soak *soak)
{
    soak->clock_error_ms = pick(soak, 4 * HOUR_MS) - 2 * HOUR_MS;
    return fault_note(soak, "the clock jumps to %+.0f s", (double)soak->clock_error_ms / SECOND_MS);
}

static void end_process(struct soak *soak, int64_t end_ms)
{
    controller_free(soak->controller);
    soak->controller = NULL;
    soak->start_ms = end_ms + RESTART_MS;
    invariants_note_end(soak);
}

static bool kill_controller(struct injector *injector, struct soak *soak)
{
    modules_drop_unsent(soak->world.now_ms);
    end_process(soak, soak->world.now_ms);
    return fault_note(soak, "kill");
}

static bool stop_controller(struct injector *injector, struct soak *soak)
{
    if (!pick(soak, 3))
        trouble_module(soak, some_module(soak), TROUBLE_BUSY, SCAN_MS, "is busy");
    const int64_t end_ms = controller_stop(soak->controller, soak->world.now_ms);
    soak_store_retained(soak);
    invariants_note_stop(soak, end_ms);
    end_process(soak, end_ms + some_time(soak, MINUTE_MS));
    return fault_note(soak, "clean stop, for %.1f s", (double)(soak->start_ms - soak->world.now_ms) / SECOND_MS);
}

/* Half of these meet a start. */
static bool fail_storage(struct injector *injector, struct soak *soak)
{
    const int64_t for_ms = RESTART_MS + fault_length_ms(injector, soak);
    const bool locked = pick(soak, 2);
    soak->storage.unwritable_until_ms = soak->world.now_ms + for_ms;
    if (locked)
        soak->storage.unreadable_until_ms = soak->storage.unwritable_until_ms;
    fault_note(soak, "the store cannot be %s for %.1f s", locked ? "read or written" : "written",
               (double)for_ms / SECOND_MS);
    return pick(soak, 2) || kill_controller(injector, soak);
}

bool fault_reload(struct injector *injector, struct soak *soak, const struct site *before)
{
    struct plant *plant = soak_build_plant(soak);
    if (!controller_reload(soak->controller, plant, soak->world.now_ms)) {
        soak->world.site = *before;
        plant_free(plant);
        return false;
    }
    soak->reloaded_ms = soak->world.now_ms;
    return pick(soak, 2) || trip(injector, soak);
}

/* As in the daemon, it is a write and a reload. */
static bool write_setpoint(struct injector *injector, struct soak *soak)
{
    const struct site before = soak->world.site;
    const bool room = pick(soak, 2);
    const int index = room ? pick(soak, HEATING_LOOPS) : 2 * pick(soak, HOT_WATER_LOOPS / 2);
    const point_id point = point_at(room ? POINT_UT_ROOM : POINT_TUP, index);
    const double value = room ? 18 + pick(soak, 7) : 45 + pick(soak, 21);
    struct error error;
    (room ? soak->world.site.room : soak->world.site.water)[index] = value;
    if (!fault_reload(injector, soak, &before))
        return false;
    if (!command_write(soak->controller->state, soak->controller->plant, point, value, "soak", &error))
        abort();
    return fault_note(soak, "%s is set to %g", point_name(point).text, value);
}

static bool toggle_hung_device(struct injector *injector, struct soak *soak)
{
    const struct site before = soak->world.site;
    site_toggle_hung(&soak->world.site);
    return fault_reload(injector, soak, &before) &&
           fault_note(soak, "a reload %s the hung device",
                      before.terminals[before.count - 1].in_use ? "removes" : "adds");
}

static bool move_output(struct injector *injector, struct soak *soak)
{
    const struct site before = soak->world.site;
    struct terminal *pair = &soak->world.site.terminals[before.movable[pick(soak, MOVABLE)]];
    const bool present = pair[0].in_use || pair[1].in_use;
    const int from = present ? pair[1].in_use : pick(soak, 2);
    const bool removed = present && !pick(soak, 3);
    pair[from].in_use = false;
    pair[!from].in_use = !removed;
    if (present && pick(soak, 3))
        trouble_module(soak, pair[from].module, TROUBLE_SILENT, fault_length_ms(injector, soak), "is silent");
    return fault_reload(injector, soak, &before) &&
           fault_note(soak, "a reload moves %s to %s", point_name(pair->point).text,
                      removed ? "nowhere" : module_names[pair[!from].module]);
}

static bool take_by_hand(struct injector *injector, struct soak *soak)
{
    const struct wiring *wiring = &soak->world.settings.circuits[pick(soak, LOOPS)].wiring;
    const point_id outputs[] = {wiring->valve[0], wiring->valve[1], WIRED_PUMP(wiring)};
    const point_id point = outputs[pick(soak, COUNT(outputs))];
    const double value = (pick(soak, 4) > 0) * (point < POINT_O ? 100 : 1);
    struct error error;
    return point && command_hand(soak->controller->state, soak->controller->plant, point, value, "soak", &error) &&
           fault_note(soak, "%s is held at %g by hand", point_name(point).text, value);
}

static bool halt(struct injector *injector, struct soak *soak)
{
    const enum mode mode = pick(soak, 3) ? MODE_HALT : MODE_BLOCKED;
    const int64_t for_ms = fault_length_ms(injector, soak);
    command_mode(soak->controller->state, soak->controller->plant, mode, "soak");
    injector->resume_ms = soak->world.now_ms + for_ms;
    return fault_note(soak, "%s for %.1f s", mode_name(mode), (double)for_ms / SECOND_MS);
}

static const struct fault_kind kinds[] = {
    {"Silent modules", 6, false, silence},
    {"Modules whose answers are lost", 3, false, lose_answers},
    {"Busy modules", 3, false, refuse},
    {"Late modules", 3, false, delay},
    {"Restarted modules", 4, false, restart_module},
    {"Broken sensors", 3, false, lose_sensor},
    {"Absurd sensors", 3, false, falsify_sensor},
    {"Tripped interlocks", 8, false, trip},
    {"Clock jumps", 2, false, jump_clock},
    {"Kills", 2, true, kill_controller},
    {"Clean stops", 2, true, stop_controller},
    {"Store faults", 2, true, fail_storage},
    {"Setpoint writes", 4, true, write_setpoint},
    {"Hung devices added or removed", 2, true, toggle_hung_device},
    {"Outputs moved or removed", 3, true, move_output},
    {"Outputs taken by hand", 5, true, take_by_hand},
    {"Halts", 2, true, halt},
};

struct injector *injector_create(int64_t gap_ms)
{
    struct injector *injector = allocate(1, sizeof *injector);
    injector->gap_ms = injector->next_ms = gap_ms;
    injector->longest_ms = 4 * gap_ms < HOUR_MS ? 4 * gap_ms : HOUR_MS;
    for (size_t i = 0; i < COUNT(kinds); i++)
        injector->kinds[injector->kind_count++] = &kinds[i];
    for (const struct fault_kind *kind = boiler_room_faults; kind->name; kind++)
        injector->kinds[injector->kind_count++] = kind;
    return injector;
}

/* The operator comes by now and then. */
static void attend(struct injector *injector, struct soak *soak)
{
    const struct controller *controller = soak->controller;
    struct error error;
    if (controller->state->mode != MODE_RUN && soak->world.now_ms >= injector->resume_ms)
        command_mode(controller->state, controller->plant, MODE_RUN, "soak");
    if (soak->world.now_ms < injector->acknowledge_ms)
        return;
    injector->acknowledge_ms = soak->world.now_ms + pick(soak, (int)(2 * injector->longest_ms));
    alarms_acknowledge(controller->state, controller->plant, "", "soak", &error);
    invariants_note_acknowledgement(soak);
    fault_note(soak, "all alarms are acknowledged");
}

void injector_step(struct injector *injector, struct soak *soak)
{
    if (soak->controller)
        attend(injector, soak);
    if (soak->world.now_ms < injector->next_ms)
        return;
    injector->next_ms = soak->world.now_ms + pick(soak, pick(soak, 3) ? BURST_GAP_MS : (int)(2 * injector->gap_ms));
    int total = 0, kind = 0;
    for (int i = 0; i < injector->kind_count; i++)
        total += injector->kinds[i]->weight;
    for (int lot = pick(soak, total); lot >= injector->kinds[kind]->weight; kind++)
        lot -= injector->kinds[kind]->weight;
    if (soak->controller || !injector->kinds[kind]->needs_controller)
        injector->counts[kind] += injector->kinds[kind]->inject(injector, soak);
}

cJSON *injector_counts(const struct injector *injector)
{
    cJSON *counts = cJSON_CreateObject();
    for (int i = 0; i < injector->kind_count; i++)
        cJSON_AddNumberToObject(counts, injector->kinds[i]->name, injector->counts[i]);
    return counts;
}
