#include "ui/diagnosis/diagnosis.h"

#include "ui/diagnosis/watch.h"
#include "ui/history/archive.h"

#include <stdlib.h>
#include <string.h>

enum { SERIOUS = 5 }; /* the weight from which an effect dates its cause; a lesser one may have been there before */

struct applied_rule {
    struct watch watch;
    void *memory;
    const char *reason;
};

/* An outdoor sensor that loops share is judged once, with the first of them. */
static bool applies(const struct rule *rule, const struct plant *plant, const struct loop *loop)
{
    for (const struct loop *other = plant->loops.all; other < loop && rule->sensor == SIGNAL_OUTDOOR; other++)
        if (heating_settings_of(other) && other->outdoor == loop->outdoor)
            return false;
    return rule->subjects & signals_subject(loop);
}

static bool is_beyond(const struct rule *rule, const struct loop *loop)
{
    if (rule->subjects & signals_subject(loop))
        return false;
    if (rule->scope == SCOPE_ANY_VALVE)
        return loop->servo && loop->servo->valve[0];
    return rule->scope == SCOPE_ANY_SENSOR && loop->sensor;
}

static void note_unjudged(struct diagnosis *diagnosis, const struct rule *rule, const struct loop *loop,
                          const char *reason)
{
    for (size_t i = 0; i < diagnosis->unjudged_count; i++) {
        const struct unjudged *noted = &diagnosis->unjudged[i];
        /* Several sensors may be lacking alike, and what is said of a loop needs no saying of the plant. */
        if (!strcmp(noted->rule->kind, rule->kind) &&
            (!loop || (noted->loop == loop && !strcmp(noted->reason, reason))))
            return;
    }
    *APPEND(diagnosis->unjudged, diagnosis->unjudged_count) = (struct unjudged){rule, loop, reason};
}

static bool judge_loop(struct diagnosis *diagnosis, sqlite3 *db, const struct loop *loop, struct error *error)
{
    struct day *day = day_create(db, diagnosis->plant, loop);
    day->ahead = diagnosis->ahead;
    struct applied_rule *applied = NULL;
    size_t count = 0;
    for (const struct rule *const *rule = rules; *rule; rule++) {
        if (is_beyond(*rule, loop))
            note_unjudged(diagnosis, *rule, loop, TRANSLATABLE("there is no rule for it in this kind of loop"));
        if (!applies(*rule, diagnosis->plant, loop))
            continue;
        struct applied_rule *one = APPEND(applied, count);
        watch_begin(&one->watch, diagnosis, *rule, day);
        one->memory = allocate(1, (*rule)->memory_size + 1);
    }
    bool read = true;
    for (int64_t at_s = midnight_after(diagnosis->from_s, 0); read && at_s < diagnosis->to_s; at_s += DAY_S) {
        read = day_load(day, at_s, diagnosis->from_s, diagnosis->to_s, error);
        for (size_t i = 0; read && i < count; i++) {
            const char *reason = applied[i].watch.rule->judge(day, &applied[i].watch, applied[i].memory);
            /* A day with nothing in it says least about what the history lacks. */
            if (!applied[i].reason || day_has(day, SIGNAL_FLOW))
                applied[i].reason = reason;
        }
    }
    for (size_t i = 0; i < count; i++) {
        watch_end(&applied[i].watch);
        if (!applied[i].watch.judged && applied[i].reason)
            note_unjudged(diagnosis, applied[i].watch.rule, loop, applied[i].reason);
        free(applied[i].memory);
    }
    free(applied);
    day_free(day);
    return read;
}

static bool explains(const struct finding *cause, const struct finding *effect)
{
    if (!cause->rule->explains || !strstr(cause->rule->explains, effect->rule->kind))
        return false;
    if (cause->loop != effect->loop && (cause->rule->sensor != SIGNAL_OUTDOOR || effect->loop->outdoor != cause->point))
        return false;
    const int64_t from_s = cause->from_s > effect->from_s ? cause->from_s : effect->from_s;
    const int64_t to_s = cause->to_s < effect->to_s ? cause->to_s : effect->to_s;
    if (cause->rule->absorbs && effect->to_s > cause->from_s - DAY_S && effect->to_s <= cause->to_s)
        return true;
    return 2 * (to_s - from_s) >= effect->to_s - effect->from_s;
}

static void drop_effects(struct diagnosis *diagnosis)
{
    struct finding *const first = diagnosis->findings;
    for (const struct rule *const *rule = rules; *rule; rule++) {
        for (size_t i = 0; i < diagnosis->count; i++) {
            struct finding *cause = &first[i];
            for (size_t j = 0; cause->rule == *rule && cause->faulty_s && j < diagnosis->count; j++) {
                if (!first[j].faulty_s || !explains(cause, &first[j]))
                    continue;
                if (cause->rule->absorbs && first[j].from_s < cause->from_s && first[j].rule->weight >= SERIOUS)
                    cause->from_s = first[j].from_s;
                first[j].faulty_s = 0;
            }
        }
    }
    size_t kept = 0;
    for (size_t i = 0; i < diagnosis->count; i++)
        if (first[i].faulty_s)
            first[kept++] = first[i];
    diagnosis->count = kept;
}

/* The kind counts for more than the length: a fault that shows 16 times as long is twice as bad. */
static double badness(const struct finding *finding)
{
    return finding->rule->weight * pow((double)finding->faulty_s, 0.25);
}

static int worst_first(const void *a, const void *b)
{
    const struct finding *one = a, *other = b;
    if (badness(one) != badness(other))
        return badness(one) > badness(other) ? -1 : 1;
    return (one->from_s < other->from_s) - (one->from_s > other->from_s);
}

static void note_rules_without_subject(struct diagnosis *diagnosis)
{
    const struct loops_settings *loops = &diagnosis->plant->loops;
    unsigned present = 0;
    for (int i = 0; i < loops->count; i++)
        present |= signals_subject(&loops->all[i]);
    for (const struct rule *const *rule = rules; *rule; rule++)
        if (!((*rule)->subjects & present) && (*rule)->no_subject)
            note_unjudged(diagnosis, *rule, NULL, (*rule)->no_subject);
}

bool diagnosis_limit_to_history(struct diagnosis *diagnosis, sqlite3 *db)
{
    int64_t first_s, end_s;
    if (!history_span(db, &first_s, &end_s))
        return false;
    diagnosis->from_s = diagnosis->from_s > first_s ? diagnosis->from_s : first_s;
    diagnosis->to_s = diagnosis->to_s < end_s ? diagnosis->to_s : end_s;
    return diagnosis->from_s < diagnosis->to_s;
}

bool diagnosis_run(struct diagnosis *diagnosis, sqlite3 *db, struct error *error)
{
    if (!diagnosis_limit_to_history(diagnosis, db))
        return FAIL(error, "the history has nothing in that time");
    for (int i = 0; i < diagnosis->plant->loops.count; i++)
        if (!judge_loop(diagnosis, db, &diagnosis->plant->loops.all[i], error))
            return false;
    note_rules_without_subject(diagnosis);
    drop_effects(diagnosis);
    if (diagnosis->count)
        qsort(diagnosis->findings, diagnosis->count, sizeof *diagnosis->findings, worst_first);
    return true;
}

void diagnosis_free(struct diagnosis *diagnosis)
{
    free(diagnosis->findings);
    free(diagnosis->unjudged);
}
