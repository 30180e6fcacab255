#include "tests/support/fixture.h"

#include "regulator/plant/build.h"
#include "regulator/reload.h"
#include "regulator/retained.h"
#include "regulator/scan.h"

struct plant *fixture_plant(const char *text)
{
    struct problems problems = {.file = "test.ini"};
    struct plant *plant = plant_build(text, &problems, NULL, NULL);
    if (!plant)
        problems_print(&problems, stderr);
    problems_free(&problems);
    REQUIRE(plant, "the plant has errors");
    return plant;
}

struct fixture *fixture_create(const char *text)
{
    struct fixture *fixture = allocate(1, sizeof *fixture);
    fixture->plant = fixture_plant(text);
    clock_use_zone(*fixture->plant->station.timezone ? fixture->plant->station.timezone : "UTC");
    fixture->state = state_create(fixture->plant, INT64_C(1768478400) * SECOND_MS);
    fixture->state->settled = true;
    fixture->with_field = fixture->plant->io.device_count > 0;
    return fixture;
}

void fixture_free(struct fixture *fixture)
{
    plant_free(fixture->plant);
    free(fixture->state);
    free(fixture);
}

point_id fixture_point(const struct fixture *fixture, const char *name)
{
    const point_id point = dictionary_find(&fixture->plant->dictionary, name, NULL);
    REQUIRE(point, "there is no point %s", name);
    return point;
}

double *fixture_value(struct fixture *fixture, const char *name)
{
    return &fixture->state->image.value[fixture_point(fixture, name)];
}

void fixture_sample(struct fixture *fixture, const char *name, double sample)
{
    const point_id point = fixture_point(fixture, name);
    field_put(&fixture->field, point, sample);
    fixture->field.health[fixture->plant->io.channel[point].device].answers++;
}

void fixture_scan(struct fixture *fixture, int count)
{
    struct moment now = fixture->state->now;
    for (int i = 0; i < count; i++) {
        moment_advance(&now, SCAN_MS, now.wall_ms + SCAN_MS);
        state_scan(fixture->state, fixture->plant, fixture->with_field ? &fixture->field : NULL, &now);
    }
}

struct fixture *fixture_restarted(struct fixture *before, const char *text, int64_t off_ms)
{
    char *kept = retained_export(before->state, before->plant);
    struct fixture *fixture = fixture_create(text);
    free(fixture->state);
    fixture->state = state_create(fixture->plant, before->state->now.wall_ms + off_ms);
    fixture->state->settled = true;
    retained_import(fixture->state, fixture->plant, kept);
    free(kept);
    fixture_free(before);
    return fixture;
}

void fixture_reload(struct fixture *fixture, const char *text)
{
    struct plant *next = fixture_plant(text);
    state_reload(fixture->state, fixture->plant, next);
    plant_free(fixture->plant);
    fixture->plant = next;
}
