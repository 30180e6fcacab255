/* One loop's history, a day at a time, in even steps whatever it was recorded in. */
#pragma once

#include "db/history/trace.h"
#include "loops/heating/heating.h"
#include "ui/diagnosis/signals.h"

enum {
    HOUR_S = 3600,
    SLOT_S = 300,
    HOUR_SLOTS = HOUR_S / SLOT_S,
    DAY_SLOTS = DAY_S / SLOT_S,
    LONGEST_STEP_S = 65 * 60, /* a reading stands until the next, unless that comes later than this */
};

/* Means, with NaN for what is not known. */
struct slot {
    double value[SIGNALS];
    double flow_high;
    bool wanted_inferred; /* from the plant file, since none was recorded */
    bool valve_inferred;  /* from its relays' running time */
};

struct day {
    sqlite3 *db;
    const struct history_rows *ahead; /* or NULL */
    struct history_rows *own_rows;    /* of this day, for the signals that `ahead` lacks */
    const struct plant *plant;
    const struct loop *loop;
    const struct heating_settings *heating; /* NULL for another kind */
    point_id point[SIGNALS];
    int64_t from_s;              /* of slot 0 */
    int64_t first_s, end_s;      /* the part of the day that was asked for */
    struct trace trace[SIGNALS]; /* as recorded, each stretch lasting until the next */
    struct slot *slot;           /* from -DAY_SLOTS, which is the day before */

    struct slot two_days[2 * DAY_SLOTS];
    double lagged_outdoor, valve_estimate;
};

struct day *day_create(sqlite3 *db, const struct plant *plant, const struct loop *loop);
void day_free(struct day *day);

/* Each call must be for the 24 hours after the last. Nothing outside `first_s` to `end_s` is read. */
bool day_load(struct day *day, int64_t from_s, int64_t first_s, int64_t end_s, struct error *error);

static inline int64_t day_time(const struct day *day, int slot)
{
    return day->from_s + (int64_t)slot * SLOT_S;
}

/* Of the slots from `first` to before `end`. All but `known` are NaN if none is. */
struct spread {
    double mean, low, high;
    int known;
};
struct spread day_spread(const struct day *day, enum signal signal, int first, int end);

static inline bool day_has(const struct day *day, enum signal signal)
{
    return day_spread(day, signal, 0, DAY_SLOTS).known > 0;
}

/* The room as measured, or else as wanted. */
double day_room(const struct day *day, const struct slot *slot);

/* By how much a counter has risen, whatever resets it had. NaN if it is not recorded. */
double day_counted(const struct day *day, enum signal signal, int64_t from_s, int64_t to_s);

/* Each of these is false where its signal is not known. */

static inline bool valve_is_shut(const struct slot *slot)
{
    return slot->value[SIGNAL_VALVE] <= 2;
}

/* A large valve heats with an opening that counts as shut. */
static inline bool valve_is_quite_shut(const struct slot *slot)
{
    return slot->value[SIGNAL_VALVE] <= 0.2;
}

static inline bool valve_is_open(const struct slot *slot)
{
    return slot->value[SIGNAL_VALVE] >= 95;
}

static inline bool pump_stands(const struct slot *slot)
{
    return slot->value[SIGNAL_PUMP] < 0.9;
}

static inline double flow_excess(const struct slot *slot)
{
    return slot->value[SIGNAL_FLOW] - slot->value[SIGNAL_WANTED];
}

/* Whether it holds in each of the `count` slots that end with this one. */
bool slots_all(const struct slot *last, int count, bool (*holds)(const struct slot *slot));
