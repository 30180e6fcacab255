#include "core/file.h"
#include "tests/support/check.h"
#include "ui/simulation/simulation.h"

/* The boards of a running controller are polled every 100 ms. */
static void leaving_out_repeated_polls_changes_no_point(void **state)
{
    struct error error;
    char *text = file_read_text("examples/school.ini", 1 << 20, &error);
    struct project projects[2];
    struct simulation *runs[2];
    struct weather weather;
    for (int i = 0; i < 2; i++) {
        REQUIRE(project_build(&projects[i], text, &(struct problems){.file = "school.ini"}), "the example is wrong");
        assert_true(i || project_weather(projects, NULL, NULL, &weather));
        runs[i] = simulation_create(projects[i].plant, &projects[i].model, &weather, 1768449600);
        runs[i]->rig.every_poll = i;
    }
    for (int scan = 0; scan < 6000; scan++) {
        for (int i = 0; i < 2; i++) {
            runs[i]->rig.cut[scan / 3000] = scan % 3000 > 1000 && scan % 3000 < 1100;
            runs[i]->rig.broken[POINT_AD + 1] = scan > 2000 && scan < 2050;
            simulation_step(runs[i]);
        }
        for (int point = 1; point < POINT_COUNT; point++)
            REQUIRE(is_same(runs[0]->state->image.value[point], runs[1]->state->image.value[point]),
                    "%s differs in scan %d", point_name(point).text, scan);
    }
    assert_true(runs[0]->field.health[0].answers * 3 < runs[1]->field.health[0].answers);
    for (int i = 0; i < 2; i++) {
        simulation_free(runs[i]);
        project_free(&projects[i]);
    }
    weather_free(&weather);
    free(text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(leaving_out_repeated_polls_changes_no_point)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
