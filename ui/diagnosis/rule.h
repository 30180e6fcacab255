/* A rule looks at one loop, day after day, and calls each span of time faulty, sound, or neither.
 * A watch joins those spans into findings. A rule takes one file in rules/, and one row in rules.c. */
#pragma once

#include "ui/diagnosis/day.h"

enum { RULE_FIGURES = 2 };

struct watch;

/* Which loops can have the fault. Those among them that are no subjects of the rule are listed as not judged. */
enum scope { SCOPE_SUBJECTS, SCOPE_ANY_VALVE, SCOPE_ANY_SENSOR };

struct rule {
    const char *kind;
    unsigned subjects;
    enum scope scope;
    enum signal sensor; /* that {point} in the text names */
    double weight;      /* how bad it is, from 1 to 10 */

    int64_t least_run_s;   /* a shorter unbroken run of faulty spans is passed over */
    int64_t least_total_s; /* of the runs that make a finding */
    int64_t cleared_s;     /* so much sound time ends it */

    /* The text is its own pattern in the catalogue's context "event": {word} is the loop, {n1} and {n2} the figures. */
    const char *text;
    const char *figures[RULE_FIGURES]; /* their names in JSON */
    const char *cause, *check;
    const char *looks_like; /* another cause with the same signs; may be NULL */

    const char *explains; /* the kinds whose findings of the same time are its effects */
    bool absorbs;         /* those that lead up to it are its beginning */

    size_t memory_size; /* starts as zeros */
    /* Returns why it could judge nothing, for the case that it never does. */
    const char *(*judge)(const struct day *day, struct watch *watch, void *memory);
    const char *no_subject; /* the same, for a plant with no loop that it applies to */
};

/* Ends with NULL. */
extern const struct rule *const rules[];

struct evidence {
    double figure[RULE_FIGURES];
    double wasted_kw; /* 0 or NaN where that is not known */
    bool inferred;    /* judged against the plant file's curve or setpoint */
};

/* Spans end in order of time. One may reach back to where the signs began; what was faulty before counts once. */
void watch_faulty(struct watch *watch, int64_t from_s, int64_t to_s, struct evidence evidence);
void watch_sound(struct watch *watch, int64_t length_s);

/* The rule could look, but this time neither shows the fault nor rules it out. */
void watch_looked(struct watch *watch);

const struct rule *watch_rule(const struct watch *watch);

#define NO_FLOW TRANSLATABLE("the loop's own sensor is not recorded")
#define NO_VALVE TRANSLATABLE("no valve position is recorded")
#define NO_OUTDOOR TRANSLATABLE("the outdoor temperature is not recorded")
#define NO_ROOM TRANSLATABLE("no room temperature is recorded")
#define NO_RETURN TRANSLATABLE("no return temperature is recorded")
#define NO_HEATING_LOOP TRANSLATABLE("the plant has no heating loop")
#define TOO_LITTLE_HISTORY TRANSLATABLE("too little is recorded of the conditions that would show it")
