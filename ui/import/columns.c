/* Which column of a log goes to which point. */
#include "ui/import/import.h"

#include "core/process/sensor.h"
#include "core/readings/cells.h"
#include "core/text.h"

#include <stdlib.h>
#include <string.h>

static void name_series(const struct readings *readings, const struct reading_series *series, char *name, size_t size)
{
    const bool several = readings_sensor_count(readings) > 1;
    if (*series->sensor && series->is_value)
        text_copy(name, size, series->sensor);
    else if (*series->title)
        text_format(name, size, "%s%s%s", several ? series->sensor : "", several ? " " : "", series->title);
    else
        text_format(name, size, "%s%s%d", several ? series->sensor : "", several ? " " : "", series->column);
}

static bool is_temperature(const struct point_info *info)
{
    if (*info->unit)
        return !strcmp(cell_unit(info->unit), "°C") || !strcmp(info->unit, "°");
    return sensor_has_role(info) && info->plausible.low <= sensor_role_range(ROLE_WATER).low &&
           info->plausible.high <= sensor_role_range(ROLE_WATER).high;
}

static const struct import_column *column_of(const struct import *import, point_id point)
{
    for (size_t i = 0; i < import->column_count; i++)
        if (import->columns[i].point == point)
            return &import->columns[i];
    return NULL;
}

static void add_column(struct import *import, struct readings *readings, size_t index, point_id point)
{
    size_t count;
    struct reading_series *series = &readings_series(readings, &count)[index];
    const struct point_info *info = &import->plant->dictionary.info[point];
    struct import_column column = {.series = index,
                                   .point = point,
                                   .info = info,
                                   .binary = point_has(point, TRAIT_BINARY) || info->logical,
                                   .temperature = is_temperature(info)};
    name_series(readings, series, column.title, sizeof column.title);
    const struct import_column *other = column_of(import, point);
    if (other)
        problem_error(&import->problems, 0, "both \"%s\" and \"%s\" would go to %s; choose one with --column",
                      other->title, column.title, point_name(point).text);
    series->wanted = true;
    *APPEND(import->columns, import->column_count) = column;
}

static void list_titles(struct readings *readings, char *list, size_t size)
{
    size_t count;
    const struct reading_series *series = readings_series(readings, &count);
    for (size_t i = 0; i < count; i++) {
        char name[128];
        name_series(readings, &series[i], name, sizeof name);
        if (strlen(list) + strlen(name) + 24 > size) {
            text_append(list, size, " (and %zu more)", count - i);
            return;
        }
        text_append(list, size, "%s%s", i ? ", " : "", name);
    }
}

/* A title in full goes before one that fits without its unit or letter case, and a sensor's value before its other
 * columns. Returns the number of series that fit best. */
static size_t find_series(struct readings *readings, const char *title, size_t *found)
{
    size_t count, fitting = 0;
    const struct reading_series *series = readings_series(readings, &count);
    int best = 0;
    for (size_t i = 0; i < count; i++) {
        if (!readings_answer_to(readings, i, title))
            continue;
        const int merit = 1 + 8 * !strcmp(title, series[i].title) + 4 * text_is(title, series[i].title) +
                          2 * series[i].is_value + series[i].has_numbers;
        if (merit > best) {
            best = merit;
            fitting = 0;
            *found = i;
        }
        fitting += merit == best;
    }
    return fitting;
}

static void take_choice(struct import *import, struct readings *readings, const char *choice)
{
    char *title = duplicate(choice), *name = strrchr(title, '=');
    *name++ = '\0';
    struct error error;
    size_t index = 0;
    const point_id point = dictionary_find(&import->plant->dictionary, text_trim(name), &error);
    const size_t fitting = find_series(readings, text_trim(title), &index);
    char list[200] = "";
    list_titles(readings, list, sizeof list);
    if (!point)
        problem_error(&import->problems, 0, "--column %s: %s", choice, error.text);
    else if (!fitting)
        problem_error(&import->problems, 0, "no column is titled \"%.60s\"; there are: %s", title, list);
    else if (fitting > 1)
        problem_error(&import->problems, 0, "\"%.60s\" fits %zu columns; add the sensor, or give the column's number",
                      title, fitting);
    else
        add_column(import, readings, index, point);
    free(title);
}

/* "outdoor", "outdoor (°C)", or "AD1 outdoor". */
static point_id titled_point(const struct dictionary *dictionary, const char *title)
{
    char bare[128];
    text_format(bare, sizeof bare, "%.*s", (int)strcspn(title, "(["), title);
    char *rest = bare;
    const char *first = text_word(&rest), *second = first ? text_word(&rest) : NULL;
    const point_id point = first ? dictionary_find(dictionary, first, NULL) : POINT_NONE;
    if (second && !*cell_unit(second) && dictionary_find(dictionary, second, NULL) != point)
        return POINT_NONE;
    return point;
}

bool import_choose_columns(struct import *import, struct readings *readings, const char *const *choices, size_t count)
{
    for (size_t i = 0; i < count; i++)
        take_choice(import, readings, choices[i]);
    const size_t chosen = import->column_count;
    size_t series_count;
    const struct reading_series *series = readings_series(readings, &series_count);
    for (size_t i = 0; i < series_count; i++) {
        char name[128];
        name_series(readings, &series[i], name, sizeof name);
        const point_id point = titled_point(&import->plant->dictionary, name);
        const struct import_column *taken = column_of(import, point);
        if (series[i].wanted)
            continue;
        if (point && !(taken && taken < import->columns + chosen))
            add_column(import, readings, i, point);
        else if (series[i].has_numbers)
            *APPEND(import->unused, import->unused_count) = duplicate(name);
    }
    if (!import->column_count && !import->problems.errors) {
        char list[200] = "";
        list_titles(readings, list, sizeof list);
        problem_error(&import->problems, 0, "no column is titled as a point; give --column TITLE=POINT for some of: %s",
                      list);
    }
    return !import->problems.errors;
}
