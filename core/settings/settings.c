#include "core/settings/settings.h"

#include "core/text.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

/* One value on its way into one field. */
struct job {
    struct reader *reader;
    const struct section *section;
    const struct setting *setting;
    int line;
    const char *text;
    char *words; /* a copy of the text to cut up */
    void *field;
    struct error error;
};

static bool in_range(struct job *job, double value)
{
    const struct setting *setting = job->setting;
    if (setting->low == setting->high || (value >= setting->low && value <= setting->high))
        return true;
    if (setting->hexadecimal)
        return FAIL(&job->error, "%s is outside %Xh to %Xh", job->text, (unsigned)setting->low,
                    (unsigned)setting->high);
    if (setting->type == SETTING_DURATION)
        return FAIL(&job->error, "%s is outside %s to %s", job->text, duration_text((int64_t)setting->low).text,
                    duration_text((int64_t)setting->high).text);
    return FAIL(&job->error, "%s is outside %s to %s%s%s", number_text(value).text, number_text(setting->low).text,
                number_text(setting->high).text, setting->unit ? " " : "", setting->unit ? setting->unit : "");
}

static bool is_off(const struct job *job)
{
    return job->setting->may_be_off && text_is(job->text, "off");
}

static bool read_numbers(struct job *job)
{
    double *numbers = job->field;
    const size_t wanted = job->setting->size / sizeof *numbers;
    if (is_off(job)) {
        numbers[0] = NAN;
        return true;
    }
    size_t count = 0;
    for (const char *word; (word = text_word(&job->words)); count++) {
        double value;
        if (!number_parse(word, &value))
            return FAIL(&job->error, "\"%s\" is not %s", job->text, wanted == 1 ? "a number" : "a list of numbers");
        if (!in_range(job, value))
            return false;
        if (count < wanted)
            numbers[count] = value;
    }
    return count == wanted ||
           FAIL(&job->error, "expected %zu number%s, not \"%s\"", wanted, wanted == 1 ? "" : "s", job->text);
}

static bool read_integer(struct job *job)
{
    int *value = job->field;
    if (!integer_parse(job->text, value))
        return FAIL(&job->error, "\"%s\" is not a whole number", job->text);
    return in_range(job, *value);
}

static bool read_duration(struct job *job)
{
    int64_t *ms = job->field;
    *ms = 0;
    if (is_off(job))
        return true;
    if (!duration_parse(job->text, ms))
        return FAIL(&job->error, "\"%s\" is not a duration such as 500ms, 10s, 5m, 2h or 1d", job->text);
    return in_range(job, (double)*ms);
}

static bool read_flag(struct job *job)
{
    double value;
    if (!value_parse(job->text, &value) || (value != 0 && value != 1))
        return FAIL(&job->error, "expected yes or no, not \"%s\"", job->text);
    *(bool *)job->field = value != 0;
    return true;
}

int settings_choose(const char *word, const char *const *choices, struct error *error)
{
    struct nearest nearest = {.word = word};
    char list[240] = "";
    for (int i = 0; choices[i]; i++) {
        if (text_is(word, choices[i]))
            return i;
        nearest_offer(&nearest, choices[i]);
        text_append(list, sizeof list, "%s%s", !i ? "" : choices[i + 1] ? ", " : " or ", choices[i]);
    }
    error_set(error, "\"%.40s\" is not %s%s", word, list, nearest_hint(&nearest));
    return -1;
}

static bool read_choice(struct job *job)
{
    const int choice = settings_choose(job->text, job->setting->choices, &job->error);
    if (choice >= 0)
        memcpy(job->field, &choice, sizeof choice);
    return choice >= 0;
}

static bool read_text(struct job *job)
{
    *(const char **)job->field = job->text;
    return true;
}

point_id settings_find_point(const struct reader *reader, const char *name, struct error *error)
{
    if (problems_have_room(reader->problems))
        return dictionary_find(reader->dictionary, name, error);
    const point_id point = dictionary_find(reader->dictionary, name, NULL);
    if (!point)
        error_set(error, "there is no point \"%s\"", name);
    return point;
}

bool settings_use_point(struct reader *reader, point_id point, enum point_use use, const struct section *section,
                        int line, struct error *error)
{
    struct point_info *info = &reader->dictionary->info[point];
    const struct label name = point_name(point);
    if (use == USE_READ_NUMBER && point_has(point, TRAIT_BINARY))
        return FAIL(error, "%s is binary, and a number such as AD1 is needed here", name.text);
    const bool twins = use == USE_DRIVE_PUMP && point_has(point, TRAIT_CALLS_PUMPS);
    if (twins && !document_section(reader->document, name.text))
        return FAIL(error, "there is no section [%s]", name.text);
    const bool relay = use == USE_DRIVE_RELAY || (use == USE_DRIVE_PUMP && !twins);
    if (relay && !point_in(point, POINT_O, BINARY_OUTPUTS))
        return FAIL(error, "%s is not a binary output (o1 to o%d)", name.text, BINARY_OUTPUTS);
    if (use == USE_DRIVE && !point_has(point, TRAIT_OUTPUT))
        return FAIL(error, "%s is not an output (o or DA)", name.text);
    if (use == USE_DRIVE || relay || twins) {
        if (info->owner)
            return FAIL(error, "%s is already driven by [%s]", name.text, info->owner);
        info->owner = section->title;
    }
    info->read |= use == USE_READ || use == USE_READ_NUMBER;
    if (!info->line)
        info->line = line;
    return true;
}

static bool use_point(struct job *job, point_id point)
{
    return point && settings_use_point(job->reader, point, job->setting->use, job->section, job->line, &job->error);
}

static bool read_points(struct job *job)
{
    point_id *points = job->field;
    const size_t most = job->setting->size / sizeof *points;
    size_t count = 0;
    for (const char *word; (word = text_word(&job->words)); count++) {
        if (count == most)
            return FAIL(&job->error, "expected at most %zu point%s, not \"%s\"", most, most == 1 ? "" : "s", job->text);
        points[count] = settings_find_point(job->reader, word, &job->error);
        if (!use_point(job, points[count]))
            return false;
    }
    return count || !job->setting->required || FAIL(&job->error, "expected a point");
}

static bool read_set(struct job *job)
{
    for (char *word; (word = text_word(&job->words));) {
        char *dash = strchr(word, '-');
        if (dash)
            *dash = '\0';
        const point_id first = settings_find_point(job->reader, word, &job->error);
        const point_id last = dash && first ? settings_find_point(job->reader, dash + 1, &job->error) : first;
        if (!last)
            return false;
        if (last < first || point_family(first) != point_family(last))
            return FAIL(&job->error, "%s to %s is not a range like P1-P8", word, point_name(last).text);
        for (point_id point = first; point <= last; point++) {
            if (!use_point(job, point))
                return false;
            point_set_add(job->field, point);
        }
    }
    return true;
}

static bool read_custom(struct job *job)
{
    return job->setting->parse(job->text, job->field, &job->error);
}

static bool run(struct job *job, const char *text)
{
    static bool (*const readers[])(struct job *) = {
        [SETTING_NUMBERS] = read_numbers, [SETTING_INTEGER] = read_integer, [SETTING_DURATION] = read_duration,
        [SETTING_FLAG] = read_flag,       [SETTING_CHOICE] = read_choice,   [SETTING_TEXT] = read_text,
        [SETTING_POINTS] = read_points,   [SETTING_SET] = read_set,         [SETTING_CUSTOM] = read_custom,
    };
    char words[DOCUMENT_LINE_LIMIT + 1];
    text_copy(words, sizeof words, text);
    memset(job->field, 0, job->setting->size);
    job->text = text;
    job->words = words;
    const bool done = readers[job->setting->type](job);
    job->words = NULL;
    return done;
}

static void fall_back(struct job *job)
{
    const struct setting *setting = job->setting;
    if (setting->fallback && run(job, setting->fallback))
        return;
    memset(job->field, 0, setting->size);
    if (setting->type == SETTING_TEXT)
        *(const char **)job->field = "";
    for (size_t i = 0; setting->type == SETTING_NUMBERS && i < setting->size / sizeof(double); i++)
        ((double *)job->field)[i] = NAN;
}

static void remember_table(struct section *section, const struct setting *table)
{
    size_t i = 0;
    while (i < TABLES_PER_SECTION - 1 && section->tables[i] && section->tables[i] != table)
        i++;
    section->tables[i] = table;
    section->used = true;
}

bool settings_read(struct reader *reader, struct section *section, const struct setting *table, void *target)
{
    const int errors_before = reader->problems->errors;
    if (!table)
        return true;
    if (section)
        remember_table(section, table);
    for (const struct setting *setting = table; setting->key; setting++) {
        struct entry *entry = section_entry(section, setting->key);
        struct job job = {.reader = reader,
                          .section = section,
                          .setting = setting,
                          .line = section_line(section, setting->key),
                          .field = (char *)target + setting->offset};
        if (section && entry) {
            entry->used = true;
            if (run(&job, entry->value))
                continue;
            settings_error(reader, section, setting->key, "%s", job.error.text);
        } else if (section && setting->required) {
            problem_error(reader->problems, section->line, "[%s] needs the key \"%s\"", section->title, setting->key);
        }
        fall_back(&job);
    }
    return reader->problems->errors == errors_before;
}

const struct setting *settings_find(const struct section *section, const char *key)
{
    for (size_t i = 0; section && i < TABLES_PER_SECTION && section->tables[i]; i++)
        for (const struct setting *setting = section->tables[i]; setting->key; setting++)
            if (text_is(setting->key, key))
                return setting;
    return NULL;
}

void settings_finish(struct reader *reader, struct section *section)
{
    for (size_t i = 0; section && i < section->count; i++) {
        struct entry *entry = &section->entries[i];
        if (entry->used)
            continue;
        entry->used = true;
        struct nearest nearest = {.word = entry->key};
        for (size_t j = 0; j < TABLES_PER_SECTION && section->tables[j] && problems_have_room(reader->problems); j++)
            for (const struct setting *setting = section->tables[j]; setting->key; setting++)
                nearest_offer(&nearest, setting->key);
        problem_error(reader->problems, entry->line, "[%s] has no key \"%.60s\"%s", section->title, entry->key,
                      nearest_hint(&nearest));
    }
}

void settings_skip(struct section *section)
{
    section->used = true;
    for (size_t i = 0; i < section->count; i++)
        section->entries[i].used = true;
}

void settings_error(struct reader *reader, const struct section *section, const char *key, const char *format, ...)
{
    struct error cause;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause.text, sizeof cause.text, format, arguments);
    va_end(arguments);
    problem_error(reader->problems, section_line(section, key), "[%s] %s: %s", section ? section->title : "", key,
                  cause.text);
}

bool settings_check_limits(struct reader *reader, const struct section *section, double min, double max)
{
    if (min > max)
        settings_error(reader, section, "min", "%s is above max, %s", number_text(min).text, number_text(max).text);
    return !(min > max);
}
