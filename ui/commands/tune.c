#include "core/json.h"
#include "core/text.h"
#include "loops/heating/heating.h"
#include "ui/fit/tuning.h"
#include "ui/history/archive.h"
#include "ui/history/revisions.h"
#include "ui/plot.h"
#include "ui/table.h"

#include <stdlib.h>

static const double worth_changing = 0.5; /* K of design flow */

static struct hour *read_hours(const struct archive *archive, const struct heating_settings *loop, size_t *count)
{
    enum { LONGEST_S = 400 * DAY_S };
    const struct {
        point_id point;
        double absent;
    } sources[] = {{loop->outdoor, BAD},
                   {loop->flow, BAD},
                   {POINT_NONE, BAD}, /* the rooms, of several sensors */
                   {point_at(POINT_UT_ROOM, loop->index), loop->setpoint},
                   {loop->setback, 0},
                   {point_at(POINT_UT_SUN, loop->index), 0},
                   {loop->servo.pump, 1}};
    struct trace traces[COUNT(sources)];
    for (size_t i = 0; i < COUNT(sources); i++)
        traces[i] = archive_trace(archive, sources[i].point);
    struct trace rooms[ROOM_SENSORS];
    for (size_t i = 0; i < ROOM_SENSORS; i++)
        rooms[i] = archive_trace(archive, loop->room.sensors.room_sensor[i]);
    const int64_t from_s = traces[0].count ? traces[0].items[0].from_s : archive->to_s;
    struct hour *hours = NULL;
    *count = 0;
    for (int64_t at_s = from_s; at_s + 1800 < archive->to_s && at_s < from_s + LONGEST_S; at_s += 3600) {
        double mean[COUNT(sources)];
        for (size_t i = 0; i < COUNT(sources); i++)
            if (is_bad(mean[i] = trace_mean(&traces[i], at_s, at_s + 3600)))
                mean[i] = sources[i].absent;
        double room[ROOM_SENSORS];
        for (size_t i = 0; i < ROOM_SENSORS; i++)
            room[i] = trace_mean(&rooms[i], at_s, at_s + 3600);
        mean[2] = room_combine(loop->room.sensors.room_method, room, ROOM_SENSORS);
        *APPEND(hours, *count) = (struct hour){mean[0], mean[1], mean[2], mean[3], mean[4], mean[5] / 100, mean[6]};
    }
    for (size_t i = 0; i < COUNT(sources); i++)
        trace_free(&traces[i]);
    for (size_t i = 0; i < ROOM_SENSORS; i++)
        trace_free(&rooms[i]);
    return hours;
}

static double flow_at(const struct curve *curve, double room, double outdoor)
{
    return room + curve_lift(curve, curve_load(curve, room, outdoor, 0));
}

static void plot_curves(const struct tuning_task *task, const struct tuning *tuning, double room)
{
    const struct curve *curves[] = {&task->curve, &tuning->curve};
    double low = 20, high = fmax(task->curve.design_flow, tuning->curve.design_flow);
    for (size_t i = 0; i < COUNT(curves); i++)
        high = fmax(high, flow_at(curves[i], room, task->curve.design_outdoor));
    struct plot plot;
    plot_round_range(&low, &high, 4);
    plot_init(&plot, plot_usual_width(), 17, task->curve.design_outdoor, 15, low, high);
    for (size_t i = 0; i < task->count; i++)
        if (task->hours[i].pumping > 0.5)
            plot_mark(&plot, task->hours[i].outdoor, task->hours[i].flow, '.');
    for (int i = 0; i < 2 * plot.width; i++) {
        const struct curve *curve = curves[i / plot.width];
        const double outdoor = plot_x(&plot, i % plot.width);
        plot_mark(&plot, outdoor, flow_at(curve, room, outdoor), i < plot.width ? 'o' : '*');
    }
    plot_print(&plot, NULL);
    puts("          Flow against outdoor, °C:   o present   * proposed   . recorded hours\n");
    plot_free(&plot);
}

static double saving(const struct replay *from, const struct replay *to)
{
    return 100 * (1 - to->heat / from->heat);
}

static void print_advice(const struct heating_settings *loop, const struct tuning_task *task,
                         const struct tuning *tuning)
{
    const struct replay *replays[] = {&tuning->recorded, &tuning->present, &tuning->proposed};
    static const char *const names[] = {"As recorded", "Present curve alone", "Proposed curve alone"};
    struct table table = {.layout = "lrrrr"};
    print_line("[%s] %s", loop->section->title, loop->name);
    plot_curves(task, tuning, loop->setpoint);
    printf("Evidence: %d days, with means from %.1f to %.1f °C outdoors, replayed hour by hour.\n\n", tuning->days,
           tuning->coldest_day, tuning->mildest_day);
    table_titles(&table, "|Heat %|Mean room °C|Lowest °C|Cold Kh");
    for (size_t i = 0; i < COUNT(replays); i++) {
        table_cell(&table, "%s", names[i]);
        table_number(&table, 100 - saving(&tuning->recorded, replays[i]), 0);
        table_number(&table, replays[i]->mean_room, 1);
        table_number(&table, replays[i]->lowest_room, 1);
        table_number(&table, replays[i]->cold_kh, 1);
    }
    table_print(&table);
    const double saved = saving(&tuning->present, &tuning->proposed);
    if (fabs(tuning->curve.design_flow - task->curve.design_flow) < worth_changing) {
        puts("\nThe present curve is as good as these days can tell.\n");
        return;
    }
    printf("\nProposal: design_flow = %g and design_return = %g, in place of %g and %g.\n", tuning->curve.design_flow,
           tuning->curve.design_return, task->curve.design_flow, task->curve.design_return);
    printf(saved >= 0 ? "Expected saving: %.1f %% of this zone's heat.\n"
                      : "It takes %.1f %% more heat, to end the cold.\n",
           fabs(saved));
    if (loop->room.room_influence > 0)
        puts("The room correction makes up for most of a wrong curve, so that is what is at stake when its sensor "
             "fails.");
    putchar('\n');
}

static void add_advice(cJSON *item, const struct tuning *tuning)
{
    json_add_rounded(item, "design_flow", tuning->curve.design_flow, 1);
    json_add_rounded(item, "design_return", tuning->curve.design_return, 1);
    json_add_rounded(item, "saving_percent", saving(&tuning->present, &tuning->proposed), 1);
    json_add_rounded(item, "days", tuning->days, 0);
    json_add_rounded(item, "mean_room", tuning->recorded.mean_room, 2);
    json_add_rounded(item, "expected_mean_room", tuning->proposed.mean_room, 2);
    json_add_rounded(item, "expected_cold_kh", tuning->proposed.cold_kh, 1);
}

/* In the order that keeps the return under the flow after each step. */
static bool apply(const struct arguments *arguments, const struct heating_settings *loop, const struct curve *curve)
{
    bool done = true;
    for (int step = 0; step < 2 && done; step++) {
        const bool flow = (step == 0) == (curve->design_flow > loop->curve.design_flow);
        done = revisions_set_key(arguments, loop->section->title, flow ? "design_flow" : "design_return",
                                 number_text(flow ? curve->design_flow : curve->design_return).text,
                                 "promos tune") == EXIT_DONE;
    }
    return done;
}

static bool tune(const struct arguments *arguments, const struct archive *archive, const struct heating_settings *loop,
                 cJSON *item)
{
    struct tuning_task task = {.curve = loop->curve,
                               .min = loop->min,
                               .max = loop->max,
                               .heating_limit = loop->heating_limit,
                               .outdoor_lag_h = (double)loop->outdoor_lag_ms / HOUR_MS};
    struct hour *hours = read_hours(archive, loop, &task.count);
    struct tuning tuning;
    struct error error;
    task.hours = hours;
    struct zone_log log;
    task.log = &log;
    bool done = zone_log_read(&log, archive, loop, 0, &error) && tuning_propose(&task, &tuning, &error);
    zone_log_free(&log);
    cJSON_AddStringToObject(item, "loop", loop->section->title);
    if (done) {
        add_advice(item, &tuning);
    } else {
        cJSON_AddStringToObject(item, "refused", error.text);
        complain("promos: the data cannot tell for [%s]: %s", loop->section->title, error.text);
    }
    if (done && !cli_option(arguments, "json"))
        print_advice(loop, &task, &tuning);
    if (done && cli_option(arguments, "apply") &&
        fabs(tuning.curve.design_flow - task.curve.design_flow) >= worth_changing)
        done = apply(arguments, loop, &tuning.curve);
    free(hours);
    return done;
}

static enum exit_status tune_all(const struct arguments *arguments, const struct archive *archive)
{
    const struct loops_settings *loops = &archive->plant->loops;
    cJSON *result = cJSON_CreateObject(), *list = cJSON_AddArrayToObject(result, "loops");
    int advised = 0;
    for (const struct loop *loop = loops->all; loop < loops->all + loops->count; loop++)
        if (heating_settings_of(loop) && (!arguments->count || text_is(arguments->words[0], loop->section->title)))
            advised += tune(arguments, archive, loop->settings, json_append_object(list));
    if (!cJSON_GetArraySize(list))
        complain("promos: the plant has no heating loop %s", arguments->count ? arguments->words[0] : "at all");
    if (cli_option(arguments, "json"))
        json_print(result);
    else if (advised && !cli_option(arguments, "apply"))
        puts("Nothing has been changed; --apply does that.");
    cJSON_Delete(result);
    return advised ? EXIT_DONE : EXIT_FAILED;
}

static enum exit_status run(const struct arguments *arguments)
{
    struct archive archive;
    enum exit_status status = archive_open(&archive, arguments, 28 * (int64_t)DAY_S);
    if (status == EXIT_DONE)
        status = tune_all(arguments, &archive);
    archive_close(&archive);
    return status;
}

const struct command tune_command = {
    .name = "tune",
    .usage = "[LOOP]",
    .summary = "propose a better heating curve from the history",
    .details =
        "LOOP is such as ut1 (default: all). It reads the last four weeks, and needs a room sensor and five days.",
    .words_max = 1,
    .options =
        {{"apply", NULL, "make the proposal the configuration"}, FROM_OPTION, TO_OPTION, JSON_OPTION, STATE_OPTION},
    .run = run,
};
