/* What a kind of loop is. It takes one folder, and one row in loops/kinds.c. */
#pragma once

#include "core/language/catalogue.h"
#include "core/process/alarm.h"
#include "core/process/explanation.h"
#include "core/process/retention.h"
#include "loops/servo/servo.h"

enum { LOOP_LISTED_POINTS = 8, LOOP_RECORDED_POINTS = 16, CASCADE_MEMBERS = 6 };

struct loop_kind;
struct loop_alarm;
struct loop;

/* A loop as a consumer of heat: see loops/demand.h. */
struct loop_demand {
    point_id point; /* the flow temperature that it needs; 0 for none */
    double boost;   /* K */
    const char *source_title;
    const struct loop *source;        /* NULL for none */
    const struct loop *next_consumer; /* of the same source */
};

enum { CALLED_STOP_TOO_HOT = 1, CALLED_STOP_INTERLOCK };

/* A loop as a source of heat. */
struct loop_supply {
    bool offered;
    point_id sensor;
    const struct loop *first_consumer;

    /* What it tells a cascade. Each is optional. */
    point_id ready; /* 0 while it is faulty, blocked or switched off */
    point_id hours;
    double power_kw;
    double min_power; /* the least share of its power: 1 for one stage, 0 if it holds `called_flow` by itself */

    /* What its cascade tells it. */
    const struct loop *cascade;
    point_id called_flow;  /* °C; 0 to stop */
    point_id called_power; /* % of its power; bad to hold `called_flow` by itself */
    point_id called_stop;  /* not 0 to stop at once, whatever its minimum running time */
};

/* The sources that a cascade commands. */
struct loop_members {
    int count;
    char title[CASCADE_MEMBERS][16];
    const struct loop *loop[CASCADE_MEMBERS];
    point_id called_flow[CASCADE_MEMBERS], called_power, called_stop;
};

/* One configured loop. It is part of the plant, so it never changes once that is built. */
struct loop {
    const struct loop_kind *kind;
    int index; /* [ut3] has 2 */
    int id;    /* the same for this section in every plant */
    struct section *section;
    void *settings;                  /* the kind's own */
    size_t state_at;                 /* of its state, in struct loops */
    const struct loop_alarm *alarms; /* in the order of the kind's */

    /* What the rest of the program knows of it. `read` and `connect` fill in whatever applies. */
    const char *name;
    const char *symbol; /* where it is not its kind's */
    const struct servo_settings *servo;
    point_id result; /* stands for the whole loop in `why`; with a servo, the valve's position */
    point_id sensor, outdoor;
    point_id pump;     /* of a loop whose servo has none */
    point_id setpoint; /* that the operator sets */
    point_id target;   /* that the sensor is held at */
    point_id setback;
    point_id power;    /* in %, of a source */
    point_id activity; /* shows an enum activity */
    point_id on, all_on;
    struct range setpoint_range, setback_range; /* of what an operator may enter */
    point_id recorded[LOOP_RECORDED_POINTS];    /* in the history by default, besides the sensor and the target */
    point_id heeded[LOOP_LISTED_POINTS];        /* other loops' points that it reads, though no key names them */
    struct loop_demand demand;
    struct loop_supply supply;
    struct loop_members *members; /* of a cascade, in its settings */
};

/* One alarm of one loop. */
struct loop_alarm {
    point_id point;
    size_t state_at; /* of its struct alarm, in struct loops */
    bool listed;     /* false where it only holds an on and off state, as a thermostat's does */
    bool latching;
    char text[160];
};

struct alarm_kind {
    int points;    /* the first of its family; 0 ends a table */
    size_t offset; /* of its struct alarm, in the loop's state */
    const char *text;
    bool latching;
    /* Optional, where the settings decide these. */
    void (*describe)(const struct loop *loop, const struct dictionary *dictionary, struct loop_alarm *alarm);
};

/* How a loop stands, for `status` and the panel. */
struct loop_view {
    const char *state;
    double wanted, measured;
};

enum loop_lamp { LOOP_LAMP_NONE, LOOP_LAMP_HEATING, LOOP_LAMP_HOT_WATER };

struct loop_kind {
    const char *section; /* "ut", for [ut1] and on */
    int count;
    int listing_order; /* kinds are read and shown from the lowest up */

    const char *abbreviation; /* "ÚT", in "ÚT1 Classrooms" */
    const char *title, *heading, *setpoint_title;
    char menu_key; /* its digit in the panel's main menu, if it has one */
    enum loop_lamp lamp;
    const char *symbol; /* in the web's drawing: see ui/web/pages/symbols.js. A kind with none is listed under it */

    const struct setting *settings; /* read before `read` is called; each row tells who may change it */
    size_t settings_size, state_size;
    size_t servo_offset; /* of its struct servo in the state, if `read` gives it a servo */

    const struct family *families; /* ends with a row that has no name */
    const struct retained_field *retained;
    int retained_under; /* a family whose names prefix the retained fields, in place of the section's */
    const struct alarm_kind *alarms;

    /* Only `read`, `step` and `explain` are required. */

    /* Reads what all loops of the kind share, into the settings that each of them starts from. */
    void (*read_shared)(void *settings, struct reader *reader);

    /* Checks and completes the settings. `sound` is false if the table has already reported a mistake. */
    void (*read)(struct loop *loop, struct reader *reader, bool sound);

    /* Once all loops and gates have been read. */
    void (*connect)(struct loop *loop, struct reader *reader);

    /* Warns of what is legal but unwise. */
    void (*advise)(const struct loop *loop, const struct document *document, const struct dictionary *dictionary,
                   struct problems *problems);

    /* One scan. The state is plain data that starts as zeros. It allocates nothing and reads no clock. */
    void (*step)(const struct loop *loop, void *state, const struct scan *scan);

    /* A reload has changed the settings of a loop that goes on running. */
    void (*carry_over)(const struct loop *loop, void *state);

    /* A stop, a HALT or a block is taking every output to its safe value. */
    void (*outputs_dropped)(const struct loop *loop, void *state, const struct dictionary *dictionary);

    /* The retained fields have just been read back. */
    void (*restored)(const struct loop *loop, void *state);

    /* Adds the reasons for a point that the loop works out or drives, and returns false for any other.
     * `decides` is false while the point is under manual control. */
    bool (*explain)(const struct loop *loop, const void *state, point_id point, bool decides, struct branch at);

    /* A kind without it is not listed in `status` or on the panel. */
    struct loop_view (*view)(const struct loop *loop, const void *state, const struct image *image);
};

/* The loop's own point of a family. */
static inline point_id loop_point(const struct loop *loop, int family)
{
    return point_at(family, loop->index);
}

/* Follows an alarm's cause, logs each change, and shows in the alarm's point whether it stands. */
void loop_alarm_follow(const struct loop_alarm *which, struct alarm *alarm, bool cause, const struct scan *scan);
