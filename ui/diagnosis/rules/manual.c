/* One of the loop's outputs stays under manual control for longer than any repair takes. */
#include "loops/generator/generator.h"
#include "ui/diagnosis/rule.h"

#include <string.h>

enum { OUTPUTS = 3, LONGEST_HAND_S = 7 * DAY_S };

struct memory {
    bool started;
    int64_t until_s[OUTPUTS]; /* when each returns to automatic */
};

static void list_outputs(const struct loop *loop, point_id outputs[OUTPUTS])
{
    if (loop->servo) {
        memcpy(outputs, loop->servo->valve, sizeof loop->servo->valve);
        outputs[2] = loop->servo->pump;
        return;
    }
    outputs[0] = loop->pump;
    if (signals_subject(loop) == SUBJECT_GENERATOR)
        outputs[1] = ((const struct generator_settings *)loop->settings)->enable;
    else if (point_has(loop->result, TRAIT_OUTPUT))
        outputs[1] = loop->result;
}

/* The event of a hand says for how long. A start of the controller ends every one. */
static void follow_event(struct memory *memory, const point_id outputs[OUTPUTS], sqlite3_stmt *event)
{
    static const char held[] = " by hand, for ";
    const char *point = database_text(event, 1), *length = strstr(database_text(event, 2), held);
    int64_t length_ms = 0;
    if (length && !duration_parse(length + strlen(held), &length_ms))
        return;
    for (int i = 0; i < OUTPUTS; i++)
        if (outputs[i] && (!*point || !strcmp(point, point_name(outputs[i]).text)))
            memory->until_s[i] = sqlite3_column_int64(event, 0) + length_ms / SECOND_MS;
}

static const char *judge(const struct day *day, struct watch *watch, void *state)
{
    struct memory *memory = state;
    point_id outputs[OUTPUTS] = {0};
    list_outputs(day->loop, outputs);
    if (!outputs[0] && !outputs[1] && !outputs[2])
        return NULL;
    sqlite3_stmt *events =
        database_query(day->db,
                       "SELECT time, point, text FROM event WHERE time >= ? AND time < ?"
                       " AND (kind = 'hand' OR kind = 'system' AND text LIKE 'started, version %') ORDER BY time, id",
                       "ii", day->from_s - (memory->started ? 0 : LONGEST_HAND_S), day->from_s + DAY_S);
    /* Another controller's log has no events. */
    const bool logged =
        database_integer(database_query(day->db, "SELECT 1 FROM event WHERE time < ? LIMIT 1", "i", day->end_s), 0);
    memory->started = true;
    bool more = sqlite3_step(events) == SQLITE_ROW;
    for (int i = 0; i < DAY_SLOTS; i++) {
        const int64_t from_s = day_time(day, i), to_s = day_time(day, i + 1);
        for (; more && sqlite3_column_int64(events, 0) < to_s; more = sqlite3_step(events) == SQLITE_ROW)
            follow_event(memory, outputs, events);
        bool by_hand = day->slot[i].value[SIGNAL_ACTIVITY] == ACTIVITY_BY_HAND;
        for (int j = 0; j < OUTPUTS; j++)
            by_hand |= memory->until_s[j] > from_s;
        if (from_s < day->first_s || from_s >= day->end_s)
            continue;
        if (by_hand)
            watch_faulty(watch, from_s, to_s, (struct evidence){0});
        else if (logged)
            watch_sound(watch, SLOT_S);
    }
    sqlite3_finalize(events);
    return TRANSLATABLE("the history has no events of this controller");
}

const struct rule manual_rule = {
    .kind = "manual_left_on",
    .subjects = SUBJECTS_ALL,
    .weight = 6,
    .least_run_s = 8 * HOUR_S,
    .cleared_s = DAY_S,
    .text = "{word}: an output was left under manual control",
    .cause = TRANSLATABLE("it was not handed back after a repair or a test"),
    .check = TRANSLATABLE("promos events --kind hand tells who took it; hand it back, and shorten manual_timeout"),
    .explains = "valve_stuck valve_leaks short_of_heat curve_too_high heating_in_warm_weather",
    .memory_size = sizeof(struct memory),
    .judge = judge,
};
