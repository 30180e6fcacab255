#include "ui/diagnosis/watch.h"

enum { LONGEST_BREAK_S = 20 * 60 }; /* within a run */

static void empty(struct finding *finding)
{
    *finding = (struct finding){.rule = finding->rule, .loop = finding->loop, .point = finding->point};
}

static void add(struct finding *to, const struct finding *part)
{
    if (!to->faulty_s)
        to->from_s = part->from_s;
    to->to_s = part->to_s;
    to->faulty_s += part->faulty_s;
    to->cost_kwh += part->cost_kwh;
    to->inferred |= part->inferred;
    for (int i = 0; i < RULE_FIGURES; i++)
        to->figure[i] += part->figure[i];
}

static void end_run(struct watch *watch)
{
    if (watch->run.faulty_s && watch->run.faulty_s >= watch->rule->least_run_s) {
        add(&watch->episode, &watch->run);
        watch->sound_s = 0;
    }
    empty(&watch->run);
}

static void end_episode(struct watch *watch)
{
    struct finding *episode = &watch->episode;
    if (episode->faulty_s && episode->faulty_s >= watch->rule->least_total_s) {
        for (int i = 0; i < RULE_FIGURES; i++)
            episode->figure[i] /= (double)episode->faulty_s;
        *APPEND(watch->diagnosis->findings, watch->diagnosis->count) = *episode;
    }
    empty(episode);
}

void watch_begin(struct watch *watch, struct diagnosis *diagnosis, const struct rule *rule, const struct day *day)
{
    const struct finding none = {.rule = rule, .loop = day->loop, .point = day->point[rule->sensor]};
    *watch = (struct watch){.rule = rule, .diagnosis = diagnosis, .run = none, .episode = none};
}

void watch_faulty(struct watch *watch, int64_t from_s, int64_t to_s, struct evidence evidence)
{
    from_s = from_s > watch->faulty_until_s ? from_s : watch->faulty_until_s;
    if (to_s <= from_s)
        return;
    watch->faulty_until_s = to_s;
    if (from_s > watch->run.to_s + LONGEST_BREAK_S)
        end_run(watch);
    const double length_s = (double)(to_s - from_s);
    struct finding span = {.from_s = from_s,
                           .to_s = to_s,
                           .faulty_s = to_s - from_s,
                           .cost_kwh = fmax(evidence.wasted_kw, 0) * length_s / HOUR_S,
                           .inferred = evidence.inferred};
    for (int i = 0; i < RULE_FIGURES; i++)
        span.figure[i] = is_bad(evidence.figure[i]) ? 0 : evidence.figure[i] * length_s;
    add(&watch->run, &span);
    if (watch->run.faulty_s >= watch->rule->least_run_s)
        watch->sound_s = 0;
    watch->judged = true;
}

void watch_sound(struct watch *watch, int64_t length_s)
{
    watch->judged = true;
    watch->sound_s += length_s;
    if (watch->sound_s < watch->rule->cleared_s ||
        (!watch->episode.faulty_s && watch->run.faulty_s < watch->rule->least_run_s))
        return;
    watch_end(watch);
}

void watch_looked(struct watch *watch)
{
    watch->judged = true;
}

const struct rule *watch_rule(const struct watch *watch)
{
    return watch->rule;
}

void watch_end(struct watch *watch)
{
    end_run(watch);
    end_episode(watch);
}
