#include "regulator/plant/ranges.h"

#include "core/text.h"
#include "regulator/plant/sources.h"

static void narrow(struct entry_range *range, struct range to, const char *role, const struct loop *loop)
{
    if (to.low <= range->low && to.high >= range->high)
        return;
    *range = (struct entry_range){fmax(to.low, range->low), fmin(to.high, range->high), role, loop->section->title};
}

static bool is_setback(const struct plant *plant, point_id setback, point_id point)
{
    const struct point_set sources = sources_of_amount(plant, setback);
    return point_set_has(&sources, point);
}

struct entry_range entry_range(const struct plant *plant, point_id point)
{
    const struct loops_settings *loops = &plant->loops;
    struct entry_range range = {.low = plant->dictionary.info[point].low, .high = plant->dictionary.info[point].high};
    if (point_in(point, POINT_U, SCHEDULES))
        range = (struct entry_range){.low = -SCHEDULE_VALUE_LIMIT, .high = SCHEDULE_VALUE_LIMIT};
    if (point_has(point, TRAIT_BINARY))
        return range;
    for (const struct loop *loop = loops->all; loop < loops->all + loops->count; loop++) {
        if (point == loop->setpoint)
            narrow(&range, loop->setpoint_range, "setpoint", loop);
        else if (is_setback(plant, loop->setback, point))
            narrow(&range, loop->setback_range, "setback", loop);
    }
    return range;
}

/* For a setting that is one end of a pair, such as `min` and `max`: the other end. */
static point_id other_end(point_id point)
{
    static const char *const ends[] = {"min", "max", "low", "high"};
    const struct family *family = point_family(point);
    for (size_t i = 0; i < COUNT(ends) && family->key; i++) {
        if (!text_is(family->key, ends[i]))
            continue;
        return point_by_key(point_key_section(point).text, ends[i ^ 1]);
    }
    return POINT_NONE;
}

static bool fits_other_end(const struct plant *plant, point_id point, double value, struct error *error)
{
    const point_id other = other_end(point);
    if (!other)
        return true;
    const char *key = point_family(point)->key, *fault = NULL;
    const double limit = plant->dictionary.info[other].initial;
    if (text_is(key, "min"))
        fault = value > limit ? "be above" : NULL;
    else if (text_is(key, "max"))
        fault = value < limit ? "be below" : NULL;
    else if (value == limit)
        fault = "equal";
    return !fault || FAIL(error, "%s cannot %s %s, which is %s", point_name(point).text, fault, point_name(other).text,
                          number_text(limit).text);
}

bool entry_check(const struct plant *plant, point_id point, double value, struct error *error)
{
    if (!fits_other_end(plant, point, value, error))
        return false;
    const struct entry_range range = entry_range(plant, point);
    if (!range.loop)
        return point_in(point, POINT_U, SCHEDULES) || dictionary_in_range(&plant->dictionary, point, value, error);
    return (value >= range.low && value <= range.high) ||
           FAIL(error, "%s is outside the range of %s, %s to %s, as the %s of [%s]", number_text(value).text,
                point_name(point).text, number_text(range.low).text, number_text(range.high).text, range.role,
                range.loop);
}

static bool has_period_value(const struct schedule *schedule, double value)
{
    for (int i = 0; schedule && i < schedule->periods.count; i++)
        if (schedule->periods.items[i].value == value)
            return true;
    return false;
}

/* Passes over the values that `known`, if given, has too. */
static bool check_periods(const struct plant *plant, const struct schedule *schedule, const struct schedule *known,
                          struct error *error)
{
    for (int i = 0; i < schedule->periods.count; i++) {
        const double value = schedule->periods.items[i].value;
        if (is_bad(value) || has_period_value(known, value))
            continue;
        if (!entry_check(plant, point_at(POINT_U, schedule->index), value, error))
            return false;
    }
    return true;
}

bool entry_check_key(const struct plant *before, const struct plant *after, const char *title, const char *key,
                     struct error *error)
{
    const point_id own = point_by_name(title), setting = point_by_key(title, key);
    const struct schedule *was = calendar_schedule(&before->calendar, own),
                          *is = calendar_schedule(&after->calendar, own);
    if (is && text_is(key, "periods"))
        return check_periods(after, is, was, error);
    if (is && text_is(key, "value"))
        return (was && was->value == is->value) || entry_check(after, own, is->value, error);
    const double value = after->dictionary.info[setting].initial;
    return !setting || value == before->dictionary.info[setting].initial || entry_check(after, setting, value, error);
}

/* Whoever moves a limit or a sensor's span can undo a protection. */
static void advise_on_ends(const struct plant *plant, struct problems *problems)
{
    for (point_id point = POINT_SLOTTED; point < POINT_COUNT; point++) {
        const struct point_info *info = &plant->dictionary.info[point];
        const struct family *family = point_family(point);
        if (!(info->remote || info->writer) || !other_end(point))
            continue;
        const struct label name = point_name(point);
        if (info->remote && info->low == family->low && info->high == family->high)
            problem_warning(problems, info->line, "a client may set %s to anything; give [%s] a min and a max",
                            name.text, name.text);
        const bool is_span = family->first == POINT_ADSM || family->first == POINT_ADHM;
        if (is_span && info->writer && !plant->io.channel[POINT_AD + point - family->first].in_steps)
            problem_warning(problems, info->line, "a gate writes %s, which only an input of a PROMOS board follows",
                            name.text);
    }
}

void entry_advise(const struct plant *plant, struct problems *problems)
{
    struct error error;
    advise_on_ends(plant, problems);
    for (const struct schedule *schedule = plant->calendar.schedules;
         schedule < plant->calendar.schedules + plant->calendar.count; schedule++) {
        const struct section *section = document_numbered(&plant->document, "U", schedule->index);
        if (!entry_check(plant, point_at(POINT_U, schedule->index), schedule->value, &error))
            problem_warning(problems, section_line(section, "value"), "%s", error.text);
        if (!check_periods(plant, schedule, NULL, &error))
            problem_warning(problems, section_line(section, "periods"), "%s", error.text);
    }
    for (size_t i = 0; i < plant->document.count; i++) {
        const struct section *section = &plant->document.sections[i];
        for (size_t j = 0; j < section->count; j++) {
            const struct entry *entry = &section->entries[j];
            const point_id point = point_by_key(section->title, entry->key);
            if (point && !entry_check(plant, point, plant->dictionary.info[point].initial, &error))
                problem_warning(problems, entry->line, "%s", error.text);
        }
    }
}
