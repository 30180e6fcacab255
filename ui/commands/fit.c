#include "core/text.h"
#include "ui/fit/prediction.h"
#include "ui/table.h"

static const double range_deviations = 2;
static const double least_doubt = 0.2; /* of a figure, for what the network leaves out */

/* A figure with its range, from the networks at either end of what the fit allows. */
static void add_figure(cJSON *result, const char *key, double value, double one_end, double other_end)
{
    const int decimals = value > 0 ? (int)clamp(3 - floor(log10(value)), 0, 9) : 0;
    char name[40];
    json_add_rounded(result, key, value, decimals);
    text_format(name, sizeof name, "%s_low", key);
    json_add_rounded(result, name, fmin(value * (1 - least_doubt), fmin(one_end, other_end)), decimals);
    text_format(name, sizeof name, "%s_high", key);
    json_add_rounded(result, name, fmax(value * (1 + least_doubt), fmax(one_end, other_end)), decimals);
}

/* What a kelvin outdoors costs. The data tells that well, but hardly how much more goes to a steady temperature, as
 * free heat makes up for it. */
static double outdoor_loss(const struct network *network, const struct zone_log *log, bool by_power)
{
    const double share = 1 - network->value[PARAMETER_SHELTERED];
    if (!by_power)
        return share * 100 * fit_loss_load(network, log);
    return share * fit_loss_power(network, log) * (isnan(log->power_kw) ? 1 : log->power_kw);
}

static void add_loss(cJSON *result, const struct fit *fit, const struct zone_log *log)
{
    static const enum parameter doubted[] = {PARAMETER_HEAT, PARAMETER_SHELTERED};
    const bool by_power = !isnan(fit_loss_power(&fit->network, log)), in_kw = by_power && !isnan(log->power_kw);
    double low = NAN, high = NAN;
    for (size_t i = 0; i < 2 * COUNT(doubted); i++) {
        const struct network network =
            estimate_varied(&fit->estimate, doubted[i / 2], i % 2 ? range_deviations : -range_deviations);
        low = fmin(low, outdoor_loss(&network, log, by_power));
        high = fmax(high, outdoor_loss(&network, log, by_power));
    }
    add_figure(result, "loss", outdoor_loss(&fit->network, log, by_power), low, high);
    const char *unit = by_power ? "units of power/K" : "% of design load/K";
    cJSON_AddStringToObject(result, "loss_unit", in_kw ? "kW/K" : unit);
}

static void add_time_constants(cJSON *result, const struct fit *fit)
{
    static const struct {
        const char *key;
        enum parameter parameter;
    } constants[] = {{"quick_hours", PARAMETER_AIR_H}, {"slow_hours", PARAMETER_MASS_H}};
    for (size_t i = 0; i < COUNT(constants); i++) {
        double hours[3][2];
        for (int end = 0; end < 3; end++) {
            const struct network network =
                estimate_varied(&fit->estimate, constants[i].parameter, (end - 1) * range_deviations);
            network_time_constants(&network, hours[end]);
        }
        add_figure(result, constants[i].key, hours[1][i], hours[0][i], hours[2][i]);
    }
    if (fit->estimate.form.emitter)
        add_figure(result, "emitter_hours", fit->network.value[PARAMETER_EMITTER_H],
                   estimate_varied(&fit->estimate, PARAMETER_EMITTER_H, -range_deviations).value[PARAMETER_EMITTER_H],
                   estimate_varied(&fit->estimate, PARAMETER_EMITTER_H, range_deviations).value[PARAMETER_EMITTER_H]);
}

static void add_inputs(cJSON *list, struct form form, const struct zone_log *log)
{
    const char *const names[] = {heat_input_name(form.input),
                                 form.input != INPUT_POWER && log->pump_recorded ? "pump" : NULL,
                                 "outdoor",
                                 form.sun && log->sun_measured ? "sun" : NULL,
                                 form.sun && !log->sun_measured ? "guessed sun" : NULL,
                                 form.wind ? "wind" : NULL,
                                 form.ground ? "ground" : NULL,
                                 form.daily ? "time of day and week" : NULL};
    for (size_t i = 0; i < COUNT(names); i++)
        if (names[i])
            cJSON_AddItemToArray(list, cJSON_CreateString(names[i]));
}

static void add_fit(cJSON *result, const struct fit *fit, const struct zone_log *log)
{
    json_add_rounded(result, "from", (double)log->from_s, 0);
    json_add_rounded(result, "to", (double)zone_log_time(log, log->past), 0);
    json_add_rounded(result, "days", (double)fit->hours / DAY_HOURS, 1);
    json_add_rounded(result, "states", 2 + fit->estimate.form.emitter, 0);
    add_inputs(cJSON_AddArrayToObject(result, "inputs"), fit->estimate.form, log);
    add_loss(result, fit, log);
    add_time_constants(result, fit);
    json_add_rounded(result, "gains_k", fit->network.value[PARAMETER_GAINS], 2);
    json_add_rounded(result, "sheltered", fit->network.value[PARAMETER_SHELTERED], 2);
    json_add_rounded(result, "sun_k", fit->network.value[PARAMETER_SUN], 2);
    json_add_rounded(result, "error", fit->validation.error, 3);
    json_add_rounded(result, "constant_error", fit->validation.constant_error, 3);
    cJSON_AddBoolToObject(result, "room_moved", fit->room_moved);
    cJSON_AddBoolToObject(result, "heat_matters", fit_heat_matters(fit, log));
}

static void print_figures(const cJSON *result)
{
    static const char *const rows[][2] = {{"loss", "Loss"},
                                          {"slow_hours", "Time constant of the building"},
                                          {"quick_hours", "  of the air"},
                                          {"emitter_hours", "  of the emitters"}};
    static const char *const ends[] = {"", "_low", "_high"};
    struct table table = {.layout = "lrrrl"};
    table_titles(&table, "|Fitted|From|To|");
    for (size_t i = 0; i < COUNT(rows) && json_member(result, rows[i][0]); i++) {
        table_cell(&table, "%s", rows[i][1]);
        for (size_t end = 0; end < COUNT(ends); end++) {
            char key[40];
            text_format(key, sizeof key, "%s%s", rows[i][0], ends[end]);
            const double value = json_number(result, key);
            table_number(&table, value, value > 0 ? (int)clamp(2 - floor(log10(value)), 0, 9) : 0);
        }
        table_cell(&table, "%s", i ? "h" : json_text(result, "loss_unit"));
    }
    table_print(&table);
}

static void print_prediction(const cJSON *prediction)
{
    const cJSON *pair;
    struct table table = {.layout = "lr"};
    table_titles(&table, "Time|Predicted room, °C");
    cJSON_ArrayForEach(pair, prediction)
    {
        table_cell(&table, "%.16s", clock_text((int64_t)pair->child->valuedouble).text);
        table_number(&table, pair->child->next->valuedouble, 2);
    }
    putchar('\n');
    table_print(&table);
}

static void print_fit(const cJSON *result, const struct heating_settings *loop)
{
    const cJSON *input, *inputs = json_member(result, "inputs");
    print_line("[%s] %s", loop->section->title, loop->name);
    printf("%.1f days from %.16s; %.0f states, driven by", json_number(result, "days"),
           clock_text(json_integer(result, "from", 0)).text, json_number(result, "states"));
    cJSON_ArrayForEach(input, inputs)
    {
        printf(" %s%s", input->valuestring, input->next ? "," : ".\n\n");
    }
    print_figures(result);
    printf("\nFree heat keeps the room %.1f K warmer, and 100 W/m² of sun %.1f K.\n", json_number(result, "gains_k"),
           json_number(result, "sun_k"));
    printf("Error on days that it did not fit: %.2f K, against %.2f K for a constant.\n", json_number(result, "error"),
           json_number(result, "constant_error"));
    if (json_number(result, "error") >= json_number(result, "constant_error"))
        puts("That is no better, so something that is not recorded moves this room. Do not rely on the figures.");
    if (!json_flag(result, "heat_matters"))
        puts("A steady heat input explains the room as well as the recorded one, so the figures are largely a guess.");
    if (!json_flag(result, "room_moved"))
        puts("The room hardly moved, so the time constants are largely a guess. Set it back for some nights.");
    if (json_member(result, "prediction"))
        print_prediction(json_member(result, "prediction"));
}

/* The fit has a log of its own, so that it is the same however far it predicts. */
static bool fit_and_predict(cJSON *result, const struct archive *archive, const struct heating_settings *loop,
                            int64_t until_s, struct error *error)
{
    struct zone_log log = {0}, longer = {0};
    struct fit_request request = {0};
    struct fit fit;
    bool done = zone_log_read(&log, archive, loop, 0, error);
    if (done && until_s)
        done =
            zone_log_read(&longer, archive, loop, until_s, error) && prediction_limit_inputs(&longer, &request, error);
    done = done && fit_zone(&fit, &log, request, error);
    if (done)
        add_fit(result, &fit, &log);
    if (done && until_s)
        prediction_add(result, &fit, &longer);
    zone_log_free(&log);
    zone_log_free(&longer);
    return done;
}

static enum exit_status fit_loop(const struct arguments *arguments, const struct archive *archive)
{
    const struct loop *found = loops_titled(&archive->plant->loops, arguments->words[0]);
    const struct heating_settings *loop = found ? heating_settings_of(found) : NULL;
    const char *until = cli_option(arguments, "predict-to");
    int64_t until_s = 0;
    struct error error;
    if (!loop) {
        error_set(&error, "the plant has no heating loop %s", arguments->words[0]);
        return cli_fail(&error);
    }
    if (until && !when_parse(until, clock_wall_ms() / SECOND_MS, &until_s))
        return cli_misuse(arguments, "--predict-to takes a time such as 2026-01-15, not \"%s\"", until);
    if (until && until_s < archive->to_s)
        return cli_misuse(arguments, "--predict-to lies before --to, which is %s", clock_text(archive->to_s).text);
    cJSON *result = cJSON_CreateObject();
    cJSON_AddStringToObject(result, "loop", loop->section->title);
    const bool done = fit_and_predict(result, archive, loop, until_s, &error);
    if (!done) {
        cJSON_AddStringToObject(result, "refused", error.text);
        complain("promos: the data cannot tell for [%s]: %s", loop->section->title, error.text);
    }
    if (json_number(result, "guessed_hours") > 0)
        complain("promos: warning: %.0f hours of the prediction have no recorded inputs, and repeat the day before",
                 json_number(result, "guessed_hours"));
    if (cli_option(arguments, "json"))
        json_print(result);
    else if (done)
        print_fit(result, loop);
    cJSON_Delete(result);
    return done ? EXIT_DONE : EXIT_FAILED;
}

static enum exit_status run(const struct arguments *arguments)
{
    struct archive archive;
    enum exit_status status = archive_open(&archive, arguments, USUAL_FIT_S);
    if (status == EXIT_DONE)
        status = fit_loop(arguments, &archive);
    archive_close(&archive);
    return status;
}

const struct command fit_command = {
    .name = "fit",
    .usage = "LOOP",
    .summary = "fit a model of a zone's building to the history",
    .details =
        "LOOP is such as ut1. It reads the last year, and needs five days of the room, the outdoor temperature,\n"
        "and the flow or the power.",
    .words_min = 1,
    .words_max = 1,
    .options = {FROM_OPTION,
                TO_OPTION,
                {"predict-to", "TIME", "predict the room from --to until then, from the recorded inputs"},
                JSON_OPTION,
                STATE_OPTION},
    .run = run,
};
