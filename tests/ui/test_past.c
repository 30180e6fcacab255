#include "core/file.h"
#include "core/text.h"
#include "regulator/commands.h"
#include "regulator/config/merge.h"
#include "regulator/why.h"
#include "tests/support/check.h"
#include "tests/support/folder.h"
#include "ui/history/past.h"
#include "ui/simulation/simulation.h"

#include <ctype.h>

static const int64_t start_s = 1768449600; /* 2026-01-15 05:00 in Prague */

struct asked {
    int64_t at_s;
    point_id point;
    struct explanation live;
};

struct run {
    struct folder folder;
    struct project project;
    struct weather weather;
    struct store *store;
    struct simulation *simulation;
    struct asked *asked;
    size_t count;
};

static void begin(struct run *run, const char *text)
{
    struct error error;
    *run = (struct run){.folder = folder_create()};
    struct problems problems = {.file = "plant"};
    REQUIRE(project_build(&run->project, text, &problems), "the plant is wrong");
    problems_free(&problems);
    assert_true(project_weather(&run->project, NULL, NULL, &run->weather));
    run->store = store_open(run->folder.path, STORE_SIMULATION, &error);
    run->simulation = simulation_create(run->project.plant, &run->project.model, &run->weather, start_s);
    simulation_record(run->simulation, run->store, start_s + DAY_S);
}

static void run_to(struct run *run, int after_s)
{
    while (run->simulation->now.wall_ms < (start_s + after_s) * SECOND_MS)
        simulation_step(run->simulation);
}

static void ask(struct run *run, point_id point)
{
    struct error error;
    struct asked *asked = APPEND(run->asked, run->count);
    *asked = (struct asked){.at_s = run->simulation->now.wall_ms / SECOND_MS, .point = point};
    assert_true(why(run->project.plant, run->simulation->state, point_name(point).text, &asked->live, &error));
}

static void ask_about_loops_and_outputs(struct run *run)
{
    const struct plant *plant = run->project.plant;
    for (int i = 0; i < (int)plant->loops.count; i++) {
        ask(run, plant->loops.all[i].result);
        if (plant->loops.all[i].pump)
            ask(run, plant->loops.all[i].pump);
    }
    for (point_id point = POINT_O; point_in(point, POINT_O, BINARY_OUTPUTS); point++)
        if (plant->dictionary.info[point].writer)
            ask(run, point);
}

static void drop_numbers(char *text)
{
    char *to = text;
    for (const char *from = text; *from;) {
        if (isdigit((unsigned char)from[*from == '-' || *from == '+']) && (from == text || strchr(" (", from[-1])))
            from += 1 + strspn(from + 1, "0123456789.dhms");
        else
            *to++ = *from++;
    }
    *to = '\0';
}

/* A line may differ only in its numbers or a valve's motion, and only if it says that they are of an earlier time. */
static void compare(struct asked *asked, struct explanation *past)
{
    bool same = asked->live.count == past->count;
    for (size_t i = 0; same && i < past->count; i++) {
        struct reason then = asked->live.reasons[i], now = past->reasons[i];
        if (now.as_of_s && then.momentary) {
            *then.text = *now.text = '\0';
        } else if (now.as_of_s) {
            drop_numbers(then.text);
            drop_numbers(now.text);
        }
        same = then.depth == now.depth && then.decides == now.decides && !strcmp(then.text, now.text);
    }
    if (same)
        return;
    explanation_print(&asked->live, LANGUAGE_ENGLISH, stderr);
    explanation_print(past, LANGUAGE_ENGLISH, stderr);
    fail_msg("%s at %s", point_name(asked->point).text, clock_text(asked->at_s).text);
}

static void end_and_compare(struct run *run)
{
    struct error error;
    simulation_run(run->simulation, run->simulation->now.wall_ms / SECOND_MS + 30);
    assert_true(store_close(run->store, &error));
    struct archive archive = {.plant = config_build(run->project.plant->document.text, "", &error)};
    assert_int_equal(database_open(run->folder.path, false, &archive.db, &error), DATABASE_OPEN);
    assert_true(run->count > 0);
    for (struct asked *asked = run->asked; asked < run->asked + run->count; asked++) {
        struct past_answer answer;
        REQUIRE(past_explain(&archive, point_name(asked->point).text, asked->at_s, false, &answer, &error), "%s",
                error.text);
        compare(asked, &answer.explanation);
        explanation_free(&answer.explanation);
        explanation_free(&asked->live);
    }
    sqlite3_close(archive.db);
    plant_free(archive.plant);
    free(run->asked);
    simulation_free(run->simulation);
    project_free(&run->project);
    weather_free(&run->weather);
    folder_remove(&run->folder);
}

static void the_examples_are_explained_afterwards_as_they_were_live(void **state)
{
    static const char *const names[] = {"school", "boilers", "heat-pump", "substation", "wood-solar"};
    for (size_t i = 0; i < COUNT(names); i++) {
        struct error error;
        char path[64];
        text_format(path, sizeof path, "examples/%s.ini", names[i]);
        char *text = file_read_text(path, 1 << 20, &error);
        struct run run;
        begin(&run, text);
        for (int after_s = 2010; after_s < 4100; after_s += 2010) {
            run_to(&run, after_s);
            ask_about_loops_and_outputs(&run);
        }
        end_and_compare(&run);
        free(text);
    }
}

static void so_are_timers_broken_sensors_manual_control_and_modes(void **state)
{
    struct run run;
    struct error error;
    begin(&run, "[ut1]\noutdoor = AD1\nflow = AD2\nvalve = o1 o2\npump = o3\n[gates]\n"
                "L1 = delay(R1 > 5 and not i1, 2m, 5m) -> o4\nL2 = 1 -> o5\nL3 = o5 -> o6\nL4 = 0 -> o5\n");
    struct state *live = run.simulation->state;
    const struct plant *plant = run.project.plant;
    for (int step = 0; step < 9; step++) {
        run_to(&run, 90 * step + 1);
        if (step == 1)
            assert_true(command_write(live, plant, POINT_R, 6, "test", &error));
        if (step == 3 || step == 4)
            assert_true(command_hand(live, plant, POINT_O + 3, step == 3 ? 0 : BAD, "test", &error));
        run.simulation->rig.broken[POINT_AD] = step == 5;
        if (step >= 6)
            command_mode(live, plant, (enum mode[]){MODE_BLOCKED, MODE_HALT, MODE_RUN}[step - 6], "test");
        run_to(&run, 90 * (step + 1));
        ask_about_loops_and_outputs(&run);
    }
    end_and_compare(&run);
}

RUN_TESTS(TEST(the_examples_are_explained_afterwards_as_they_were_live),
          TEST(so_are_timers_broken_sensors_manual_control_and_modes))
