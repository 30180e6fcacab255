#include "db/history/trace.h"
#include "regulator/daemon/front_ends/socket.h"
#include "ui/cli.h"
#include "ui/fit/what_if.h"
#include "ui/simulation/background.h"
#include "ui/simulation/serve.h"
#include "ui/simulation/simulation.h"
#include "ui/simulation/unfed.h"
#include "ui/table.h"

#include <unistd.h>

struct span {
    int64_t from_s, until_s;
};

/* With nothing said: a logger's whole file, or else a week in January. */
static enum exit_status choose_span(const struct arguments *arguments, const struct weather *weather, struct span *span)
{
    const struct series *series = &weather->series[WEATHER_TEMPERATURE];
    const char *from = cli_option(arguments, "from");
    span->from_s =
        weather->yearly ? clock_unix(&(struct civil){.year = 2026, .month = 1, .day = 12}) : series->items[0].time_s;
    if (from && (!clock_parse(from, &span->from_s) || span->from_s < DAY_S))
        return cli_misuse(arguments, "--from takes a date such as 2026-01-12 or 12.1.2026, not \"%s\"", from);
    double days = weather->yearly
                      ? 7
                      : clamp((double)(series->items[series->count - 1].time_s - span->from_s) / DAY_S, 0.01, 3660);
    if (!cli_number(arguments, "days", 0.001, 3660, &days))
        return EXIT_USAGE;
    span->until_s = span->from_s + llround(days * DAY_S);
    struct error reason, error;
    if (weather_covers(weather, span->from_s, span->until_s, &reason))
        return EXIT_DONE;
    error_set(&error, "%s: %s", cli_option(arguments, cli_option(arguments, "weather") ? "weather" : "fit"),
              reason.text);
    return cli_fail(&error);
}

static bool is_free_to_use(const char *folder, struct span span, struct error *error)
{
    sqlite3 *db;
    const bool real = database_open(folder, false, &db, error) == DATABASE_OPEN &&
                      database_integer(database_query(db, "SELECT count(*) FROM retained", ""), 0);
    int64_t first_s, end_s;
    /* Its record would hide the imported one for good. */
    const bool imported = db && history_imported_within(db, span.from_s, span.until_s);
    if (db && !real && !imported && history_span(db, &first_s, &end_s) && first_s < span.until_s && end_s > span.from_s)
        complain("promos: warning: %s already holds some of these days, and its history will show both runs", folder);
    sqlite3_close(db);
    if (imported)
        return FAIL(error, "%s holds an imported log of these days; give the simulation another --state", folder);
    return !real || FAIL(error, "%s holds a real controller's history; give the simulation another --state", folder);
}

static bool run_recorded(struct simulation *simulation, const char *folder, struct span span, struct error *error)
{
    const int lock = socket_lock_folder(folder, error);
    if (lock < 0)
        return false;
    struct store *store = is_free_to_use(folder, span, error) ? store_open(folder, STORE_SIMULATION, error) : NULL;
    if (store) {
        simulation_record(simulation, store, span.until_s);
        simulation_run(simulation, span.until_s);
    }
    const bool stored = store && store_close(store, error);
    close(lock);
    return stored;
}

struct comparison {
    struct project *other;
    const struct project *first;
    const struct weather *weather;
    struct span span;
};

/* Runs the other plant in the first one's building, so that only the control differs. */
static cJSON *run_other(void *context)
{
    const struct comparison *comparison = context;
    struct project *other = comparison->other;
    model_take_building(&other->model, &comparison->first->model);
    struct simulation *simulation =
        simulation_create(other->plant, &other->model, comparison->weather, comparison->span.from_s);
    simulation->quiet = true;
    if (*other->plant->station.timezone)
        clock_use_zone(other->plant->station.timezone);
    simulation_run(simulation, comparison->span.until_s);
    cJSON *result = simulation_result(simulation);
    simulation_free(simulation);
    return result;
}

static enum exit_status simulate(const struct arguments *arguments, struct project *project, struct project *other,
                                 const struct what_if *what_if, const struct weather *weather, struct span span)
{
    const char *folder = cli_option(arguments, "state");
    struct comparison comparison = {other, project, weather, span};
    struct background background = {.child = -1, .pipe = -1};
    if (other->plant)
        background = background_start(run_other, &comparison);
    struct simulation *simulation = simulation_create(project->plant, &project->model, weather, span.from_s);
    struct error error;
    if (!folder)
        simulation_run(simulation, span.until_s);
    const bool done = !folder || run_recorded(simulation, folder, span, &error);
    cJSON *result = simulation_result(simulation);
    if (done && other->plant)
        cJSON_AddItemToObject(result, "compare", background_finish(&background));
    background_cancel(&background);
    if (done && what_if->count)
        what_if_conclude(what_if, result, project, other, weather, span.from_s, span.until_s);
    if (done && cli_option(arguments, "json")) {
        json_print(result);
    } else if (done) {
        if (other->plant)
            simulation_print_pair(result, json_member(result, "compare"), arguments->words[0],
                                  cli_option(arguments, "compare"));
        else
            simulation_print(result);
        if (what_if->count)
            what_if_print(result);
        if (folder)
            print_line("The history is in %s/promos.db.", folder);
    }
    cJSON_Delete(result);
    simulation_free(simulation);
    return done ? EXIT_DONE : cli_fail(&error);
}

/* The faults of --break strike both plants of a comparison. */
static enum exit_status prepare(const struct arguments *arguments, struct project *project, const char *path,
                                struct span span)
{
    const char *faults = cli_option(arguments, "break");
    struct error error;
    if (faults &&
        !faults_parse(&project->model.faults, &project->model.room, &project->plant->dictionary, faults, &error))
        return cli_misuse(arguments, "--break: %s", error.text);
    warn_of_unfed_sensors(project, path);
    const struct civil from = clock_local(span.from_s);
    for (int i = 0; i < project->model.faults.count && !cli_option(arguments, "serve"); i++) {
        const struct fault *fault = &project->model.faults.item[i];
        const int64_t begins_s = fault->from_s - (fault->dated ? civil_seconds(&from) : 0);
        if (begins_s >= span.until_s - span.from_s || (fault->length_s && begins_s + fault->length_s <= 0))
            complain("promos: warning: the fault \"%s\" lies outside the simulated days", fault->text);
    }
    return EXIT_DONE;
}

/* A fitted building comes with its recorded weather, unless another is given. */
static bool choose_surroundings(const struct arguments *arguments, struct project *project, struct what_if *what_if,
                                struct weather *weather)
{
    const char *history = cli_option(arguments, "fit"), *file = cli_option(arguments, "weather");
    if (history && !what_if_fit(what_if, history, project))
        return false;
    if (!history || file)
        return project_weather(project, file, cli_option(arguments, "column"), weather);
    what_if_weather(what_if, history, weather);
    return true;
}

static enum exit_status run(const struct arguments *arguments)
{
    struct project project, other = {0};
    struct weather weather = {0};
    struct what_if what_if = {0};
    struct span span = {0};
    if ((cli_option(arguments, "compare") && !project_load(&other, cli_option(arguments, "compare"))) ||
        !project_load(&project, arguments->words[0])) {
        project_free(&other);
        return EXIT_FAILED;
    }
    enum exit_status status = EXIT_FAILED;
    if (choose_surroundings(arguments, &project, &what_if, &weather))
        status = choose_span(arguments, &weather, &span);
    if (status == EXIT_DONE && other.plant && !what_if_can_compare(&what_if, &other, cli_option(arguments, "compare")))
        status = EXIT_FAILED;
    if (status == EXIT_DONE)
        status = prepare(arguments, &project, arguments->words[0], span);
    if (status == EXIT_DONE && other.plant)
        status = prepare(arguments, &other, cli_option(arguments, "compare"), span);
    struct error error;
    if (status == EXIT_DONE && cli_option(arguments, "serve"))
        status = serve_model(&project, &weather, span.from_s, &error) ? EXIT_DONE : cli_fail(&error);
    else if (status == EXIT_DONE)
        status = simulate(arguments, &project, &other, &what_if, &weather, span);
    what_if_free(&what_if);
    weather_free(&weather);
    project_free(&project);
    project_free(&other);
    return status;
}

const struct command simulate_command = {
    .name = "simulate",
    .usage = "PLANT",
    .summary = "run the plant against a model building",
    .details = "The plant file's [model] sections describe the building. No device is opened.",
    .words_min = 1,
    .words_max = 1,
    .options = {{"weather", "FILE", "an EPW file, or a CSV of time and temperature (default: synthetic)"},
                {"column", "NAME", "the CSV's temperature: a column's title or number, or a sensor's name"},
                {"from", "DATE", "the first day (default: 2026-01-12, or the CSV's start)"},
                {"days", "N", "how long (default: 7, or to the CSV's end)"},
                {"compare", "OTHER", "also run that plant file, in the same building and weather"},
                {"fit", "DIR", "take the building and the weather from that state folder's history"},
                {"break", "FAULTS", "such as \"boiler1 after 1d for 6h | AD5 at 2026-01-14 06:00\""},
                {"serve", NULL, "offer the model on the plant's links, in real time, for \"promos run\""},
                {"state", "DIR", "record the history there (default: record nothing)"},
                JSON_OPTION},
    .run = run,
};
