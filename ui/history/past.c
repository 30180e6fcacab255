#include "ui/history/past.h"

#include "db/decisions.h"
#include "regulator/config/merge.h"
#include "regulator/decisions/replay.h"
#include "regulator/why.h"

#include <stdlib.h>

struct past {
    struct archive *archive;
    struct replay *replay;
    struct image *image;
    bool controller_runs;
    int64_t revision;
};

/* If that revision has been pruned, the one before it has the same names more likely than the newest. */
static void use_plant_of_the_time(struct past *past)
{
    sqlite3 *db = past->archive->db;
    past->revision = database_integer(
        database_query(db, "SELECT id FROM config_revision WHERE crc = ? ORDER BY time > ?, abs(time - ?2), id DESC",
                       "ii", (int64_t)past->replay->plant_crc, past->replay->at_s),
        0);
    const int64_t id = database_integer(
        database_query(db, "SELECT max(id) FROM config_revision WHERE time <= ?", "i", past->replay->at_s), 0);
    struct revision revision;
    struct error ignored;
    if (!past->replay->last_s || !revision_read(db, past->revision ? past->revision : id, &revision))
        return;
    struct plant *plant = revision_is_sound(&revision) ? config_build(revision.text, "", &ignored) : NULL;
    revision_free(&revision);
    if (!plant)
        return;
    plant_free(past->archive->plant);
    past->archive->plant = plant;
}

/* Takes the value of a row that begins at `since_s` or later. */
static bool read_history(const struct past *past, point_id point, int64_t since_s, double *value)
{
    static const int64_t reaches_s[] = {60, 3600, DAY_S};
    const int64_t at_s = past->replay->at_s;
    bool found = false;
    for (size_t i = 0; i < COUNT(reaches_s) && !found && history_has_point(past->archive->db, point); i++) {
        struct trace trace, uptime = {0};
        struct error ignored;
        trace_load(&trace, past->archive->db, point, at_s - reaches_s[i], at_s + reaches_s[i], &uptime, &ignored);
        for (size_t j = 0; j < trace.count; j++) {
            if (trace.items[j].from_s >= since_s && trace.items[j].from_s <= at_s && at_s < trace.items[j].until_s) {
                *value = trace.items[j].value;
                found = true;
            }
        }
        trace_free(&trace);
        trace_free(&uptime);
    }
    return found;
}

static void add_point(const struct past *past, struct branch at, const struct past_line *line)
{
    const point_id id = line->point;
    const struct past_point *point = &past->replay->points[id];
    double *value = &past->image->value[id];
    *value = point->noted_s ? point->value : BAD;
    const bool as_noted = point->noted_s && !point->unrecorded_s && (point->exact || is_bad(point->value));
    const bool current =
        as_noted || point->noted_s == past->replay->at_s || read_history(past, id, point->noted_s, value);
    const size_t count = at.explanation->count;
    double seen;
    if (line->as_seen)
        explain_point_as_seen(at, line->decides, id, number_parse(line->text, &seen) ? seen : BAD);
    else
        explain_point(at, line->decides, line->text ? line->text : "", id);
    if (!current && count < at.explanation->count)
        at.explanation->reasons[count].as_of_s = point->noted_s;
}

static void expand(struct branch at, point_id id)
{
    struct explanation *explanation = at.explanation;
    const struct past *past = explanation->context;
    const struct past_point *point = &past->replay->points[id];
    if (point->only_asked && at.depth > 1)
        return;
    if (point->unrecorded_s)
        at = explain(at, true, "it changed too often for each change to be recorded; this held until %s",
                     clock_text(point->unrecorded_s).text);
    struct branch places[REPLAY_DEEPEST + 2] = {at};
    for (size_t i = 0; i < point->line_count; i++) {
        const struct past_line *line = &point->lines[i];
        const size_t count = explanation->count;
        places[line->depth + 1] = places[line->depth];
        if (line->point) {
            add_point(past, places[line->depth], line);
            continue;
        }
        places[line->depth + 1] = explain(places[line->depth], line->decides, "%s", line->text);
        if (line->has_numbers && count < explanation->count && point->noted_s < past->replay->at_s)
            explanation->reasons[count].as_of_s = point->noted_s;
    }
}

static bool was_running(const struct past *past)
{
    const struct replay *replay = past->replay;
    if (!replay->last_s || replay->stopped)
        return false;
    if (replay->end == REPLAY_RUN_GOES_ON || replay->last_s == replay->at_s)
        return true;
    return (replay->end == REPLAY_RECORD_ENDS && past->controller_runs) ||
           history_ran_at(past->archive->db, replay->at_s);
}

static void explain_lack(const struct past *past, struct branch at)
{
    sqlite3 *db = past->archive->db;
    const struct replay *replay = past->replay;
    const int64_t first_s = decisions_first_s(db);
    const bool ran = history_ran_at(db, replay->at_s);
    if (was_running(past))
        explain(at, true, "nothing is recorded of this point, as the plant did not use it then");
    else if (!ran && history_imported_within(db, replay->at_s, replay->at_s + 1))
        explain(at, true, "that time is from an imported log, which does not say what decided");
    else if (first_s < 0)
        explain(at, true, "this history has no record of decisions");
    else if (!replay->last_s)
        explain(at, true, "the record of decisions begins at %s", clock_text(first_s).text);
    else if (ran)
        explain(at, true, "the controller ran, but its decisions of that time are not recorded");
    else if (replay->stopped)
        explain(at, true, "the controller was not running; it had stopped at %s", clock_text(replay->last_s).text);
    else
        explain(at, true, "the controller was not running; its last decision is of %s",
                clock_text(replay->last_s).text);
}

static void expand_nothing(struct branch at, point_id point)
{
    (void)at, (void)point;
}

/* Returns whether decisions are recorded for the point and the time. */
static bool explain_past(const struct past *past, point_id point, struct explanation *explanation)
{
    const struct replay *replay = past->replay;
    const struct dictionary *dictionary = &past->archive->plant->dictionary;
    const bool future = replay->end == REPLAY_RECORD_ENDS && past->controller_runs &&
                        replay->at_s > clock_wall_ms() / SECOND_MS + 1 && replay->at_s > replay->last_s &&
                        !history_ran_at(past->archive->db, replay->at_s);
    const bool recorded = !future && was_running(past) && replay->points[point].noted_s;
    *explanation = (struct explanation){
        .dictionary = dictionary, .image = past->image, .expand = recorded ? expand : expand_nothing, .context = past};
    const struct branch root = {explanation, 0, true, 0}, under = {explanation, 1, true, 0};
    if (recorded)
        add_point(past, root, &(struct past_line){.decides = true, .point = point});
    else if (read_history(past, point, 0, &past->image->value[point]))
        explain_point(root, true, "", point);
    else
        explain(root, true, "%s has no recorded value", dictionary_title(dictionary, point).text);
    if (future)
        explain(under, true, "that time is still to come");
    else if (!recorded)
        explain_lack(past, under);
    if (recorded && replay->halted)
        why_halted(explanation);
    if (recorded && (replay->end == REPLAY_NEXT_RUN || (replay->end == REPLAY_RECORD_ENDS && !past->controller_runs)))
        explain(under, false, "this run was cut short, so changes after %s may be missing",
                clock_text(replay->last_s).text);
    return recorded;
}

static bool find_answer(struct past *past, const char *name, struct past_answer *answer, struct error *error)
{
    if (!decisions_read(past->archive->db, past->replay->at_s, replay_take, past->replay))
        return FAIL(error, "the record of decisions is damaged at that time");
    /* A name of that time goes before today's. */
    const point_id today = why_subject(past->archive->plant, name, error);
    use_plant_of_the_time(past);
    const point_id then = why_subject(past->archive->plant, name, error);
    if (!then && !today)
        return false;
    answer->recorded = explain_past(past, then ? then : today, &answer->explanation);
    answer->revision = answer->recorded ? past->revision : 0;
    return true;
}

bool past_explain(struct archive *archive, const char *name, int64_t at_s, bool controller_runs,
                  struct past_answer *answer, struct error *error)
{
    struct past past = {.archive = archive,
                        .replay = allocate(1, sizeof *past.replay),
                        .image = allocate(1, sizeof *past.image),
                        .controller_runs = controller_runs};
    past.replay->at_s = at_s;
    *answer = (struct past_answer){0};
    const bool found = find_answer(&past, name, answer, error);
    answer->explanation.image = NULL;
    answer->explanation.context = NULL;
    replay_free(past.replay);
    free(past.image);
    return found;
}
