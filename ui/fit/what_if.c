#include "ui/fit/what_if.h"

#include "core/text.h"
#include "ui/simulation/background.h"
#include "ui/simulation/simulation.h"
#include "ui/table.h"

#include <stdlib.h>
#include <string.h>

static const double model_room = 21;   /* °C, at which the model's zone is rated */
static const double sky_on_wall = 0.6; /* what a wall of the model gets of the diffuse light */
static const double range_deviations = 2;
static const double least_doubt = 0.1;   /* of the change, for what the network leaves out */
static const double unlike_recorded = 1; /* K of the room */

static double kilowatts_per_k(const struct fitted_zone *zone, const struct network *network)
{
    return fit_loss_power(network, &zone->log) * zone->log.power_kw;
}

static double mean_sun(const struct zone_log *log)
{
    double sum = 1e-9;
    for (size_t i = 0; i < log->count; i++)
        sum += log->hours[i].sun;
    return sum / (double)log->count;
}

/* With no meter the zone keeps the size that its [model] gives, on which no share depends. */
static void build_zone(struct zone_settings *settings, const struct fitted_zone *zone, const struct network *network,
                       double sun_scale)
{
    const double *value = network->value, metered = 1000 * kilowatts_per_k(zone, network);
    const double design_k = model_room - settings->design_outdoor;
    const double loss = isnan(metered) ? settings->heat_loss / design_k : metered;
    settings->heat_loss = loss * design_k;
    settings->oversize = 1 / (fit_loss_load(network, &zone->log) * design_k);
    settings->design_flow = zone->curve.design_flow - zone->curve.room + model_room;
    settings->design_return = zone->curve.design_return - zone->curve.room + model_room;
    settings->exponent = zone->curve.exponent;
    settings->gains = loss * value[PARAMETER_GAINS];
    settings->wind_loss = 100 * value[PARAMETER_WIND];
    settings->glazing = 1;
    memset(settings->window_area, 0, sizeof settings->window_area);
    settings->window_area[0] = loss * value[PARAMETER_SUN] / 100 * sun_scale;
    settings->fitted =
        (struct construction){value[PARAMETER_AIR_H],   value[PARAMETER_MASS_H],    value[PARAMETER_COUPLING],
                              value[PARAMETER_DRAUGHT], value[PARAMETER_EMITTER_H], value[PARAMETER_SHELTERED],
                              network->ground};
}

/* The zones share one sky: a measured one if there is any. */
static const struct zone_log *weather_log(const struct what_if *what_if)
{
    for (size_t i = 0; i < what_if->count; i++)
        if (what_if->zones[i].log.sun_measured)
            return &what_if->zones[i].log;
    return &what_if->zones[0].log;
}

static void build(const struct what_if *what_if, struct model_settings *model, enum parameter varied, double deviations)
{
    for (const struct fitted_zone *zone = what_if->zones; zone < what_if->zones + what_if->count; zone++) {
        const struct network network = estimate_varied(&zone->fit.estimate, varied, deviations);
        for (struct circuit_settings *circuit = model->circuits; circuit < model->circuits + model->count; circuit++) {
            if (!text_is(circuit->wiring.title, zone->title))
                continue;
            build_zone(&circuit->zone, zone, &network, mean_sun(&zone->log) / mean_sun(weather_log(what_if)));
            circuit->described = true;
            circuit->disturbance.airing_loss = 0; /* the fitted loss includes it */
        }
    }
}

static bool fit_one(struct fitted_zone *zone, const struct archive *archive, struct error *error)
{
    const struct loop *found = loops_titled(&archive->plant->loops, zone->title);
    const struct heating_settings *loop = found ? heating_settings_of(found) : NULL;
    if (!loop)
        return FAIL(error, "the history has no such loop");
    zone->curve = loop->curve;
    return zone_log_read(&zone->log, archive, loop, 0, error) &&
           fit_zone(&zone->fit, &zone->log, (struct fit_request){.room_may_be_still = true}, error) &&
           (!isnan(fit_loss_load(&zone->fit.network, &zone->log)) ||
            FAIL(error, "its flow was not recorded, so nothing tells what a curve gives"));
}

static void fit_zones(struct what_if *what_if, const struct archive *archive, const struct model_settings *model)
{
    what_if->zones = allocate(CIRCUITS, sizeof *what_if->zones);
    what_if->latitude = archive->plant->station.latitude;
    what_if->longitude = archive->plant->station.longitude;
    for (int i = 0; i < model->count; i++) {
        struct fitted_zone *zone = &what_if->zones[what_if->count];
        struct error error;
        if (model->circuits[i].wiring.kind != CIRCUIT_ZONE)
            continue;
        text_copy(zone->title, sizeof zone->title, model->circuits[i].wiring.title);
        if (fit_one(zone, archive, &error)) {
            what_if->count++;
        } else {
            complain("promos: [%s] cannot be fitted: %s", zone->title, error.text);
            zone_log_free(&zone->log);
        }
    }
}

bool what_if_fit(struct what_if *what_if, const char *folder, struct project *project)
{
    /* The simulation's own --from and --state are not the archive's. */
    static const struct command reading = {.name = "simulate", .options = {STATE_OPTION}};
    const struct arguments arguments = {&reading, .values = {folder}};
    struct archive archive;
    *what_if = (struct what_if){0};
    const bool opened = archive_open(&archive, &arguments, USUAL_FIT_S) == EXIT_DONE;
    if (opened)
        fit_zones(what_if, &archive, &project->model);
    archive_close(&archive);
    clock_use_zone(project->plant->station.timezone);
    if (opened && !what_if->count)
        complain("promos: %s gives no building for this plant's heating loops", folder);
    build(what_if, &project->model, PARAMETER_HEAT, 0);
    return what_if->count > 0;
}

static bool has_zone(const struct model_settings *model, const char *title)
{
    for (const struct circuit_settings *circuit = model->circuits; circuit < model->circuits + model->count; circuit++)
        if (circuit->wiring.kind == CIRCUIT_ZONE && text_is(circuit->wiring.title, title))
            return true;
    return false;
}

bool what_if_can_compare(const struct what_if *what_if, const struct project *other, const char *path)
{
    for (const struct fitted_zone *zone = what_if->zones; zone < what_if->zones + what_if->count; zone++) {
        if (!has_zone(&other->model, zone->title)) {
            complain("promos: %s has no heating loop [%s], which was fitted; give it the same title in both files",
                     path, zone->title);
            return false;
        }
    }
    return true;
}

void what_if_free(struct what_if *what_if)
{
    for (size_t i = 0; i < what_if->count; i++)
        zone_log_free(&what_if->zones[i].log);
    free(what_if->zones);
}

/* The sun is given as diffuse light, so that every window and sensor of the model gets what was recorded. */
void what_if_weather(const struct what_if *what_if, const char *folder, struct weather *weather)
{
    const struct zone_log *log = weather_log(what_if);
    const struct series *outdoor = &weather->series[WEATHER_TEMPERATURE];
    size_t known = 0, missing = 0;
    *weather = (struct weather){.latitude = what_if->latitude, .longitude = what_if->longitude};
    text_format(weather->name, sizeof weather->name, "recorded in %s", folder);
    for (size_t i = 0; i < log->count; i++) {
        const struct zone_hour *hour = &log->hours[i];
        const int64_t at_s = zone_log_time(log, i);
        if (isnan(hour->outdoor))
            continue;
        if (outdoor->count)
            missing += i - known - 1;
        else
            weather_add(weather, WEATHER_TEMPERATURE, at_s, hour->outdoor);
        known = i;
        weather_add(weather, WEATHER_TEMPERATURE, at_s + HOUR_S / 2, hour->outdoor);
        weather_add(weather, WEATHER_DIFFUSE, at_s + HOUR_S / 2, hour->sun / sky_on_wall);
        weather_add(weather, WEATHER_WIND, at_s + HOUR_S / 2, hour->wind);
    }
    weather_add(weather, WEATHER_TEMPERATURE, zone_log_time(log, known + 1), log->hours[known].outdoor);
    if (missing)
        complain("promos: warning: %s lacks the outdoor temperature for %zu hours, which straight lines bridge", folder,
                 missing);
}

static bool is_fitted(const struct what_if *what_if, const char *title)
{
    for (size_t i = 0; i < what_if->count; i++)
        if (text_is(what_if->zones[i].title, title))
            return true;
    return false;
}

static double fitted_heat_kwh(const struct what_if *what_if, const cJSON *result)
{
    const cJSON *loop;
    double sum = 0;
    cJSON_ArrayForEach(loop, json_member(result, "loops"))
    {
        sum += is_fitted(what_if, json_text(loop, "loop")) ? json_number(loop, "heat_kwh") : 0;
    }
    return sum;
}

struct rerun {
    const struct what_if *what_if;
    struct project *projects[2];
    const struct weather *weather;
    int64_t from_s, until_s;
};

struct run {
    const struct rerun *rerun;
    struct project *project;
};

static cJSON *run_project(void *context)
{
    const struct run *run = context;
    const struct project *project = run->project;
    if (*project->plant->station.timezone)
        clock_use_zone(project->plant->station.timezone);
    struct simulation *simulation =
        simulation_create(project->plant, &project->model, run->rerun->weather, run->rerun->from_s);
    simulation->quiet = true;
    simulation_run(simulation, run->rerun->until_s);
    cJSON *result = simulation_result(simulation);
    simulation_free(simulation);
    return result;
}

static double change_percent(const struct rerun *rerun, enum parameter varied, double deviations)
{
    struct run runs[] = {{rerun, rerun->projects[0]}, {rerun, rerun->projects[1]}};
    for (size_t i = 0; i < COUNT(runs); i++)
        build(rerun->what_if, &runs[i].project->model, varied, deviations);
    struct background background = background_start(run_project, &runs[1]);
    cJSON *first = run_project(&runs[0]), *second = background_finish(&background);
    const double ratio = fitted_heat_kwh(rerun->what_if, second) / fitted_heat_kwh(rerun->what_if, first);
    cJSON_Delete(first);
    cJSON_Delete(second);
    return 100 * (ratio - 1);
}

/* A curve's effect rests most on the loss, and a schedule's on the mass. Their doubts add as squares. */
static void add_change(cJSON *item, const struct rerun *rerun, double first_kwh, double second_kwh, bool metered)
{
    static const enum parameter doubted[] = {PARAMETER_HEAT, PARAMETER_MASS_H};
    static const char *const percents[] = {"change_percent", "change_percent_low", "change_percent_high"};
    static const char *const amounts[] = {"change_kwh", "change_kwh_low", "change_kwh_high"};
    const double change = first_kwh > 0 ? 100 * (second_kwh / first_kwh - 1) : BAD;
    double under = least_doubt * fabs(change), over = under;
    for (size_t i = 0; i < COUNT(doubted) && !isnan(change); i++) {
        const double one = change_percent(rerun, doubted[i], -range_deviations) - change;
        const double other = change_percent(rerun, doubted[i], range_deviations) - change;
        under = hypot(under, fmin(0, fmin(one, other)));
        over = hypot(over, fmax(0, fmax(one, other)));
    }
    const double ends[] = {change, clamp(change - under, -100, HUGE_VAL), change + over};
    for (size_t i = 0; i < COUNT(ends); i++) {
        json_add_rounded(item, percents[i], ends[i], 1);
        json_add_rounded(item, amounts[i], metered ? ends[i] / 100 * first_kwh : BAD, 0);
    }
}

static void blank_kilowatt_hours(cJSON *object)
{
    for (cJSON *item = object ? object->child : NULL; item; item = item->next)
        if (item->string && strstr(item->string, "_kwh"))
            item->valuedouble = NAN; /* which prints as null */
}

static void blank_result(cJSON *result)
{
    cJSON *item;
    blank_kilowatt_hours(result);
    cJSON_ArrayForEach(item, cJSON_GetObjectItem(result, "sources"))
    {
        blank_kilowatt_hours(item);
    }
    cJSON_ArrayForEach(item, cJSON_GetObjectItem(result, "loops"))
    {
        if (json_member(item, "ideal_kwh"))
            blank_kilowatt_hours(item);
    }
}

/* How much warmer the first plant keeps a zone than it was recorded on the same days. NaN if it was not. */
static double warmer_than_recorded(const struct fitted_zone *zone, const cJSON *result, int64_t from_s, int64_t until_s)
{
    double sum = 0, count = 0;
    for (size_t i = 0; i < zone->log.past; i++) {
        const int64_t at_s = zone_log_time(&zone->log, i);
        if (at_s >= from_s && at_s < until_s && !isnan(zone->log.hours[i].room)) {
            sum += zone->log.hours[i].room;
            count++;
        }
    }
    const cJSON *loop;
    cJSON_ArrayForEach(loop, json_member(result, "loops"))
    {
        if (count >= DAY_HOURS && text_is(json_text(loop, "loop"), zone->title))
            return json_number(loop, "mean") - sum / count;
    }
    return BAD;
}

void what_if_conclude(const struct what_if *what_if, cJSON *result, struct project *project, struct project *other,
                      const struct weather *weather, int64_t from_s, int64_t until_s)
{
    cJSON *item = cJSON_AddObjectToObject(result, "fit"), *loops = cJSON_AddArrayToObject(item, "loops");
    cJSON *compared = cJSON_GetObjectItem(result, "compare");
    bool metered = true;
    for (const struct fitted_zone *zone = what_if->zones; zone < what_if->zones + what_if->count; zone++) {
        cJSON *loop = json_append_object(loops);
        cJSON_AddStringToObject(loop, "loop", zone->title);
        json_add_rounded(loop, "error", zone->fit.validation.error, 3);
        json_add_rounded(loop, "constant_error", zone->fit.validation.constant_error, 3);
        cJSON_AddBoolToObject(loop, "room_moved", zone->fit.room_moved);
        json_add_rounded(loop, "warmer_than_recorded", warmer_than_recorded(zone, result, from_s, until_s), 2);
        metered &= !isnan(kilowatts_per_k(zone, &zone->fit.network));
    }
    cJSON_AddBoolToObject(item, "metered", metered);
    if (compared) {
        model_take_building(&other->model, &project->model);
        add_change(item, &(struct rerun){what_if, {project, other}, weather, from_s, until_s},
                   fitted_heat_kwh(what_if, result), fitted_heat_kwh(what_if, compared), metered);
    }
    if (!metered) {
        blank_result(result);
        blank_result(compared);
    }
}

void what_if_print(const cJSON *result)
{
    const cJSON *item = json_member(result, "fit"), *loop;
    cJSON_ArrayForEach(loop, json_member(item, "loops"))
    {
        print_line("[%s] is fitted to the history. On days left out it errs by %.2f K, and a constant by %.2f K.",
                   json_text(loop, "loop"), json_number(loop, "error"), json_number(loop, "constant_error"));
        if (!json_flag(loop, "room_moved"))
            puts("Its room hardly moved, so its mass is largely a guess, and with it what a schedule saves.");
        const double warmer = json_number(loop, "warmer_than_recorded");
        if (fabs(warmer) > unlike_recorded)
            printf("The plant file keeps it %.1f K %s than was recorded. Give it the curve and the settings of that "
                   "time.\n",
                   fabs(warmer), warmer > 0 ? "warmer" : "colder");
    }
    if (!isnan(json_number(item, "change_percent")))
        printf("The change would have cost %+.1f %% of the fitted zones' heat, likely from %+.1f to %+.1f %%.\n",
               json_number(item, "change_percent"), json_number(item, "change_percent_low"),
               json_number(item, "change_percent_high"));
    if (!isnan(json_number(item, "change_kwh")))
        printf("That is %+.0f kWh, from %+.0f to %+.0f.\n", json_number(item, "change_kwh"),
               json_number(item, "change_kwh_low"), json_number(item, "change_kwh_high"));
    if (!json_flag(item, "metered"))
        puts("No kWh are given, as the history has no heat meter or power in a known unit.");
}
