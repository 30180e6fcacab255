/* Runs a plant of full size through random faults in simulated time, and prints what it found as JSON. */
#include "tests/soak/soak.h"

#include "core/text.h"
#include "db/store.h"
#include "regulator/config/merge.h"
#include "tests/soak/faults.h"
#include "tests/soak/invariants.h"
#include "ui/simulation/project.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>

enum { RETAIN_MS = MINUTE_MS };

struct history {
    struct store *store;
    struct recorder recorder;
};

struct plant *soak_build_plant(const struct soak *soak)
{
    struct error error;
    char *text = site_plant_file(&soak->world.site);
    struct plant *plant = config_build(text, "the soak's plant", &error);
    free(text);
    if (!plant) {
        fprintf(stderr, "%s\n", error.text);
        exit(2);
    }
    return plant;
}

void soak_store_retained(struct soak *soak)
{
    const bool writable = soak->world.now_ms >= soak->storage.unwritable_until_ms;
    char *text = writable ? controller_retained(soak->controller) : NULL;
    if (!text)
        return;
    free(soak->storage.text);
    soak->storage.text = text;
    invariants_note_stored(soak);
}

struct label soak_time(const struct soak *soak)
{
    const int64_t ms = soak->world.now_ms;
    struct label label;
    text_format(label.text, sizeof label.text, "day %d %02d:%02d:%04.1f", (int)(ms / DAY_MS), (int)(ms / HOUR_MS % 24),
                (int)(ms / MINUTE_MS % 60), (double)(ms % MINUTE_MS) / SECOND_MS);
    return label;
}

static void record(const struct soak *soak, struct history *history)
{
    struct state *state = soak->controller->state;
    for (size_t i = 0; i < state->events.count && soak->verbose; i++)
        fprintf(stderr, "%s     %s\n", soak_time(soak).text, state->events.item[i].text);
    if (state->events.count)
        store_add_events(history->store, &state->events);
    if (!state->settled)
        return;
    recorder_scan(&history->recorder, &state->image, state->now.wall_ms);
    if (history->recorder.count)
        store_add_records(history->store, history->recorder.records, history->recorder.count);
}

static void step(struct soak *soak, struct history *history)
{
    struct world *world = &soak->world;
    world_step(world);
    const int64_t wall_ms = world->moment.wall_ms + soak->clock_error_ms;
    if (soak->controller)
        controller_run_links(soak->controller, world->now_ms);
    else if (world->now_ms >= soak->start_ms)
        soak->controller = controller_start(soak_build_plant(soak), &soak->storage, world->now_ms, wall_ms);
    while (modules_deliver(world->now_ms)) {
        world_read_outputs(world);
        invariants_check_relays(soak);
    }
    if (soak->controller) {
        controller_scan(soak->controller, world->now_ms, wall_ms);
        record(soak, history);
    }
    invariants_check(soak);
    if (soak->controller && world->now_ms % RETAIN_MS == 0)
        soak_store_retained(soak);
}

static double heap_mb(void)
{
    const struct mallinfo2 heap = mallinfo2();
    return (double)(heap.uordblks + heap.hblkhd) / 1e6;
}

/* Samples that would be pruned before the end are left out, as in any long simulation. */
static bool open_history(struct history *history, const struct plant *plant, const char *folder, int64_t until_s)
{
    struct error error;
    history->store = store_open(folder, STORE_SIMULATION, &error);
    if (!history->store) {
        fprintf(stderr, "%s\n", error.text);
        return false;
    }
    store_configure(history->store, &plant->history);
    recorder_init(&history->recorder, &plant->history);
    history->recorder.fine_from_s = (until_s - plant->history.banks[0].keep_ms / SECOND_MS) / DAY_S * DAY_S;
    return true;
}

static bool run(struct soak *soak, struct history *history, int64_t length_ms, int64_t gap_ms)
{
    struct injector *injector = injector_create(gap_ms);
    struct error error;
    double peak_mb[2] = {0};
    while (soak->world.now_ms < length_ms) {
        double *peak = &peak_mb[soak->world.now_ms >= length_ms / 2];
        if (soak->world.now_ms % HOUR_MS == 0)
            *peak = fmax(*peak, heap_mb());
        step(soak, history);
        injector_step(injector, soak);
    }
    cJSON *report = cJSON_CreateObject();
    const bool held = invariants_report(soak, report), written = store_close(history->store, &error);
    cJSON_AddItemToObject(report, "faults", injector_counts(injector));
    cJSON_AddItemToObject(report, "heap_mb", cJSON_CreateDoubleArray(peak_mb, COUNT(peak_mb)));
    cJSON_AddStringToObject(report, "history_error", written ? "" : error.text);
    char *text = cJSON_PrintUnformatted(report);
    puts(text);
    free(text);
    cJSON_Delete(report);
    free(injector);
    return held && written;
}

int main(int count, char **words)
{
    static struct soak soak;
    soak.verbose = count > 1 && !strcmp(words[1], "-v");
    count -= soak.verbose;
    words += soak.verbose;
    int first_day, hours, gap_s;
    if (count < 6 || !integer_parse(words[2], &soak.seed) || !integer_parse(words[3], &first_day) ||
        !integer_parse(words[4], &hours) || !integer_parse(words[5], &gap_s) || gap_s < 1 || gap_s > DAY_S) {
        fputs("usage: soak [-v] STATE_FOLDER SEED FIRST_DAY HOURS SECONDS_BETWEEN_BURSTS [WEATHER_FILE]\n", stderr);
        return 2;
    }
    site_init(&soak.world.site);
    struct project project = {.plant = soak_build_plant(&soak)};
    clock_use_zone(project.plant->station.timezone);
    const int64_t from_s = clock_unix(&(struct civil){.year = 2026, .month = 1, .day = 1}) + (int64_t)first_day * DAY_S;
    const int64_t length_ms = (int64_t)hours * HOUR_MS;
    static struct weather weather;
    static struct history history;
    if (!project_weather(&project, words[6], NULL, &weather) ||
        !open_history(&history, project.plant, words[1], from_s + length_ms / SECOND_MS))
        return 2;
    project_free(&project);
    soak.dice = (struct random){(uint64_t)soak.seed};
    soak.invariants = invariants_create();
    world_init(&soak.world, &weather, from_s, &soak.dice);
    return !run(&soak, &history, length_ms, (int64_t)gap_s * SECOND_MS);
}
