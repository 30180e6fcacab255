#include "regulator/config/edit.h"

#include "core/settings/edit.h"
#include "core/text.h"
#include "regulator/config/change.h"
#include "regulator/config/merge.h"
#include "regulator/plant/ranges.h"
#include "regulator/plant/uses.h"

#include <stdlib.h>
#include <string.h>

const char *const config_edit_names[] = {"add_period", "remove_period", "add_section", "remove_section", NULL};

const struct schedule *config_find_schedule(const struct plant *plant, const char *name, struct error *error)
{
    const point_id point = dictionary_find(&plant->dictionary, name, error);
    const struct schedule *schedule = calendar_schedule(&plant->calendar, point);
    if (point && !schedule)
        error_set(error, "the plant has no schedule %s", name);
    return schedule;
}

static bool parse_one_period(const char *text, struct period *period, struct error *error)
{
    struct periods periods;
    if (strlen(text) >= PERIOD_TEXT_SIZE)
        return FAIL(error, "a period has at most %d characters", PERIOD_TEXT_SIZE - 1);
    if (!periods_parse(text, &periods, error))
        return false;
    if (periods.count != 1)
        return FAIL(error, "name one period, such as 9.2.2026-15.2.2026");
    *period = periods.items[0];
    return true;
}

static struct plant *replace_period(const struct plant *plant, const struct schedule *schedule, int index,
                                    const char *period, struct error *error)
{
    const struct label title = point_name(point_at(POINT_U, schedule->index));
    const char *before = document_value(&plant->document, title.text, "periods");
    char *after = periods_replace(before ? before : "", index, period);
    struct plant *changed = config_set_key(plant, title.text, "periods", after, error);
    free(after);
    return changed;
}

static bool is_whole_holidays(const struct period *period)
{
    char text[PERIOD_TEXT_SIZE];
    period_format_short(period, text, sizeof text);
    return text_is(text, "holidays");
}

static struct plant *add_period(const struct plant *plant, const struct config_edit *edit, struct error *error)
{
    const struct schedule *schedule = config_find_schedule(plant, edit->title, error);
    struct period period;
    char text[PERIOD_TEXT_SIZE];
    if (!schedule || !parse_one_period(edit->text, &period, error) || schedule_overrules(schedule, &period, error))
        return NULL;
    if (periods_find(&schedule->periods, &period) >= 0) {
        error_set(error, "%s already has that period", edit->title);
        return NULL;
    }
    text_copy(text, sizeof text, edit->text);
    /* Once a period names holidays the key adds none, so the days that it gave are written out. */
    const bool spell_out = schedule->whole_holidays && period.on_holidays && !is_whole_holidays(&period);
    char *addition = allocate_text("%s%s", spell_out ? "holidays | " : "", text_trim(text));
    struct plant *changed = replace_period(plant, schedule, SCHEDULE_PERIODS, addition, error);
    free(addition);
    return changed;
}

/* A period that is named without its value is found too, unless that could mean two. */
static int find_period(const struct periods *periods, const struct period *period)
{
    struct periods bare = *periods;
    const int exact = periods_find(periods, period);
    if (exact >= 0)
        return exact;
    for (int i = 0; i < bare.count; i++)
        bare.items[i].value = NAN;
    const int first = periods_find(&bare, period);
    if (first < 0)
        return -1;
    bare.items[first].value = 0;
    return periods_find(&bare, period) < 0 ? first : -1;
}

static struct plant *without_holidays_key(const struct plant *plant, const struct schedule *schedule,
                                          struct error *error)
{
    const struct label title = point_name(point_at(POINT_U, schedule->index));
    const char *periods = document_value(&plant->document, title.text, "periods");
    char *with_periods = document_edit(plant->document.text, title.text, "periods", periods ? periods : "never");
    char *text = document_edit(with_periods, title.text, "holidays", NULL);
    struct plant *changed = config_build(text, "", error);
    free(text);
    free(with_periods);
    return changed;
}

/* The key goes with the last period that names holidays, since alone it would add them as whole days. */
static struct plant *without_period(const struct plant *plant, const struct schedule *schedule, int index,
                                    struct error *error)
{
    struct plant *changed = replace_period(plant, schedule, index, NULL, error);
    if (!changed || schedule->whole_holidays)
        return changed;
    const struct schedule *after = calendar_schedule(&changed->calendar, point_at(POINT_U, schedule->index));
    if (!after->whole_holidays)
        return changed;
    struct plant *keyless = without_holidays_key(changed, after, error);
    plant_free(changed);
    return keyless;
}

static struct plant *remove_period(const struct plant *plant, const struct config_edit *edit, struct error *error)
{
    const struct schedule *schedule = config_find_schedule(plant, edit->title, error);
    struct period period;
    int number;
    if (!schedule)
        return NULL;
    if (strspn(edit->text, "0123456789") != strlen(edit->text) || !integer_parse(edit->text, &number)) {
        if (!parse_one_period(edit->text, &period, error))
            return NULL;
        if (schedule->whole_holidays && is_whole_holidays(&period))
            return without_holidays_key(plant, schedule, error);
        number = find_period(&schedule->periods, &period) + 1;
    }
    if (number >= 1 && number <= schedule->periods.count)
        return without_period(plant, schedule, number - 1, error);
    error_set(error, "%s has no period \"%s\"; \"promos period list %s\" shows those that it has", edit->title,
              edit->text, edit->title);
    return NULL;
}

static bool check_kind(const struct plant *plant, const char *title, struct error *error)
{
    const point_id point = point_by_name(title);
    if (loops_titled(&plant->loops, title) || point_in(point, POINT_U, SCHEDULES) ||
        point_in(point, POINT_K, CONSTANTS))
        return true;
    return FAIL(error, "%.40s is not a loop, a schedule or a constant", title);
}

/* A loop would overrule the gate without a word. */
static bool check_outputs_free(const struct plant *plant, const char *title, struct error *error)
{
    for (point_id point = 1; point < PHYSICAL_END; point++) {
        const struct point_info *info = &plant->dictionary.info[point];
        if (info->owner && info->writer && text_is(info->owner, title))
            return FAIL(error, "%s is already driven by the gate %s", point_name(point).text,
                        point_name(info->writer).text);
    }
    return true;
}

static bool check_new_section(const struct plant *before, const struct plant *after, const char *title,
                              struct error *error)
{
    const struct section *section = document_section(&after->document, title);
    if (!check_kind(after, title, error) || !check_outputs_free(after, title, error))
        return false;
    for (size_t i = 0; i < section->count; i++)
        if (!entry_check_key(before, after, title, section->entries[i].key, error))
            return false;
    return true;
}

static struct plant *add_section(const struct plant *plant, const struct config_edit *edit, struct error *error)
{
    struct document addition = document_of(edit->text);
    const bool alone = addition.count == 1 && document_section(&addition, edit->title);
    document_free(&addition);
    if (!alone) {
        error_set(error, "the text must be the section [%.40s] and no other", edit->title);
        return NULL;
    }
    if (document_section(&plant->document, edit->title)) {
        error_set(error, "%s exists already", edit->title);
        return NULL;
    }
    char *text = allocate_text("%s\n%s", plant->document.text, edit->text);
    struct plant *changed = config_build(text, "", error);
    free(text);
    if (!changed || check_new_section(plant, changed, edit->title, error))
        return changed;
    plant_free(changed);
    return NULL;
}

static struct plant *remove_section(const struct plant *plant, const struct config_edit *edit, struct error *error)
{
    const struct section *section = document_section(&plant->document, edit->title);
    if (!section) {
        error_set(error, "the plant has no [%.40s]", edit->title);
        return NULL;
    }
    if (!check_kind(plant, section->title, error) || !section_is_unused(plant, section, error))
        return NULL;
    /* The simulator refuses a model of a loop that is not there. */
    char *model = allocate_text("model %s", section->title);
    char *without_loop = document_edit(plant->document.text, section->title, NULL, NULL);
    char *text = document_edit(without_loop, model, NULL, NULL);
    struct error cause;
    struct plant *changed = config_build(text, "", &cause);
    if (!changed)
        error_set(error, "%s is still needed: %s", section->title, cause.text);
    free(text);
    free(without_loop);
    free(model);
    return changed;
}

struct plant *config_edit(const struct plant *plant, const struct config_edit *edit, struct error *error)
{
    static struct plant *(*const editors[])(const struct plant *, const struct config_edit *, struct error *) = {
        [EDIT_ADD_PERIOD] = add_period,
        [EDIT_REMOVE_PERIOD] = remove_period,
        [EDIT_ADD_SECTION] = add_section,
        [EDIT_REMOVE_SECTION] = remove_section,
    };
    const int kind = settings_choose(edit->name, config_edit_names, error);
    return kind < 0 ? NULL : editors[kind](plant, edit, error);
}

void config_edit_describe(const struct config_edit *edit, char *text, size_t size)
{
    text_format(text, size, "[%s] %s", edit->title, strstr(edit->name, "add") ? "added" : "removed");
    if (strstr(edit->name, "period"))
        text_append(text, size, " the period %s", edit->text);
}
