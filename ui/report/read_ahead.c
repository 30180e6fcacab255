#include "ui/diagnosis/day.h"
#include "ui/report/report.h"

/* An analogue point takes about 3 MB for a year. Those that find no room are read when they are asked for. */
enum { POINT_YEARS_MOST = 32, POINTS_MOST = 96 };

struct wanted {
    sqlite3 *db;
    point_id points[POINTS_MOST];
    size_t count;
    int64_t analog_room;
};

static void want(struct wanted *wanted, point_id point)
{
    for (size_t i = 0; i < wanted->count; i++)
        if (wanted->points[i] == point)
            return;
    if (!point || wanted->count == POINTS_MOST || !history_has_point(wanted->db, point))
        return;
    if (point_has(point, TRAIT_BINARY) || wanted->analog_room-- > 0)
        wanted->points[wanted->count++] = point;
}

static void want_loop(struct wanted *wanted, const struct loop *loop)
{
    point_id signals[SIGNALS] = {0};
    signals_choose(loop, signals);
    for (enum signal signal = 0; signal < SIGNALS; signal++) {
        want(wanted, signals[signal]);
        want(wanted, signals_second_choice(loop, signal));
    }
    for (int i = 0; i < 2 && loop->servo; i++)
        want(wanted, loop->servo->valve[i]);
    want(wanted, loop->setback);
    want(wanted, loop->sensor);
    want(wanted, loop->target);
    want(wanted, loop->setpoint);
}

void report_read_ahead(struct archive *archive)
{
    const struct plant *plant = archive->plant;
    const int64_t years = (archive->to_s - archive->from_s) / (367 * (int64_t)DAY_S) + 1;
    struct wanted wanted = {.db = archive->db, .analog_room = POINT_YEARS_MOST / years};
    want(&wanted, plant->station.heat_meter);
    want(&wanted, plant->station.hot_water_meter);
    for (const struct loop *loop = plant->loops.all; loop < plant->loops.all + plant->loops.count; loop++)
        want_loop(&wanted, loop);
    for (point_id relay = POINT_O; relay < POINT_O + BINARY_OUTPUTS; relay++)
        want(&wanted, relay);
    /* Some sections look back from the first midnight. */
    archive->ahead = history_rows_read(archive->db, wanted.points, wanted.count, archive->from_s - 2 * (int64_t)DAY_S,
                                       archive->to_s);
    if (archive->ahead)
        history_rows_read_changes(archive->ahead, archive->db);
}
