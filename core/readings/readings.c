#include "core/readings/readings.h"

#include "core/readings/cells.h"
#include "core/readings/survey.h"
#include "core/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

struct sensor_rows {
    char *labels[SENSOR_COLUMNS];
    char *name;
    bool seen;
    int64_t last_s, step_s;
    bool newest_first; /* outside the repeated hour */
};

struct readings {
    struct problems *problems;
    int errors_before;
    struct survey survey;
    int columns[ROW_FIELDS], column_count; /* that may hold values */
    const char *units[ROW_FIELDS];
    int unit_column;
    struct sensor_rows *sensors;
    size_t sensor_count;
    struct reading_series *series; /* every column of the first sensor, then of the next */
    size_t series_count;
    /* The row that is being handed out. */
    size_t sensor;
    int64_t time_s, other_pass_s;
    int next_cell, cell_count;
    struct table table;
};

static bool is_sensor_column(const struct survey *survey, int column)
{
    for (int i = 0; i < survey->sensor_column_count; i++)
        if (survey->sensor_columns[i] == column)
            return true;
    return false;
}

/* A line such as "Unit: °F" above the titles. */
static const char *temperature_unit_above(const struct layout *layout)
{
    for (int i = 0; i + 1 < layout->head_count; i++) {
        const char *line = layout->head[i];
        const bool both = words_mention(line, "celsius") || strstr(line, "°C");
        if (words_mention(line, "unit|units|jednotka|jednotky|einheit") && !strcmp(cell_title_unit(line), "°F"))
            return both ? "" : "°F";
    }
    return "";
}

static void list_columns(struct readings *readings)
{
    const struct layout *layout = &readings->table.layout;
    readings->unit_column = NO_COLUMN;
    for (int i = 0; i < readings->survey.width; i++) {
        const char *title = row_cell(&layout->titles, i), *subtitle = row_cell(&layout->subtitles, i);
        readings->units[i] = *cell_unit(subtitle) ? cell_unit(subtitle) : cell_title_unit(subtitle);
        if (!*readings->units[i])
            readings->units[i] = cell_title_unit(title);
        if (!*readings->units[i] && (words_title_role(title) == TITLE_VALUE || strcasestr(title, "temp")))
            readings->units[i] = temperature_unit_above(layout);
        if (words_title_role(title) == TITLE_UNIT)
            readings->unit_column = i;
        if (layout->time.first_day != NO_COLUMN && i != layout->time.first_day)
            continue;
        if (!time_columns_include(&layout->time, i) && !is_sensor_column(&readings->survey, i))
            readings->columns[readings->column_count++] = i;
    }
}

static bool is_row_of(const struct readings *readings, const struct sensor_rows *sensor)
{
    for (int i = 0; i < readings->survey.sensor_column_count; i++)
        if (strcmp(sensor->labels[i], row_cell(&readings->table.row, readings->survey.sensor_columns[i])) != 0)
            return false;
    return true;
}

/* Sensors come in blocks or take turns, so the search starts at the last one. */
static bool find_sensor(struct readings *readings)
{
    for (size_t i = 0; i < readings->sensor_count; i++) {
        const size_t sensor = (readings->sensor + i) % readings->sensor_count;
        if (is_row_of(readings, &readings->sensors[sensor])) {
            readings->sensor = sensor;
            return true;
        }
    }
    return false;
}

static void add_sensor(struct readings *readings)
{
    const struct table *table = &readings->table;
    readings->sensor = readings->sensor_count;
    struct sensor_rows *sensor = APPEND(readings->sensors, readings->sensor_count);
    for (int i = 0; i < readings->survey.sensor_column_count; i++)
        sensor->labels[i] = duplicate(row_cell(&table->row, readings->survey.sensor_columns[i]));
    for (int i = 0; i < readings->column_count; i++) {
        const int column = readings->columns[i];
        const char *title = row_cell(&table->layout.titles, column);
        double number;
        const char *first = row_cell(&table->row, column);
        *APPEND(readings->series, readings->series_count) = (struct reading_series){
            .sensor_index = readings->sensor,
            .title = title,
            .subtitle = row_cell(&table->layout.subtitles, column),
            .column = column + 1,
            .is_value = words_title_role(title) == TITLE_VALUE || column == table->layout.time.first_day,
            .begins_with_number = number_parse(first, &number) || cell_read(first, 0).kind == CELL_NUMBER};
    }
}

/* A sensor is named by the labels that tell it from the others; the only one, by all of them. */
static void name_sensors(struct readings *readings)
{
    bool varies[SENSOR_COLUMNS] = {0};
    for (size_t i = 0; i < readings->sensor_count; i++)
        for (int j = 0; j < readings->survey.sensor_column_count; j++)
            varies[j] |= strcmp(readings->sensors[i].labels[j], readings->sensors[0].labels[j]) != 0;
    for (size_t i = 0; i < readings->sensor_count; i++) {
        char name[256] = "";
        for (int j = 0; j < readings->survey.sensor_column_count; j++)
            if (varies[j] || readings->sensor_count == 1)
                text_append(name, sizeof name, "%s ", readings->sensors[i].labels[j]);
        readings->sensors[i].name = duplicate(text_trim(name));
    }
    for (size_t i = 0; i < readings->series_count; i++)
        readings->series[i].sensor = readings->sensors[readings->series[i].sensor_index].name;
}

static bool list_series(struct readings *readings)
{
    struct table *table = &readings->table;
    for (table_rewind(table); table_next(table);) {
        if (!table->timed)
            continue;
        if (!find_sensor(readings)) {
            if (readings->sensor_count == READINGS_SENSOR_LIMIT) {
                problem_error(readings->problems, table->lines.number, "more than %d sensors; export fewer at a time",
                              READINGS_SENSOR_LIMIT);
                return false;
            }
            add_sensor(readings);
        }
        for (int i = 0; i < readings->column_count; i++) {
            struct reading_series *series =
                &readings->series[readings->sensor * (size_t)readings->column_count + (size_t)i];
            if (!series->has_numbers)
                series->has_numbers = cell_read(row_cell(&table->row, readings->columns[i]), 0).kind == CELL_NUMBER;
        }
    }
    if (!readings->sensor_count)
        add_sensor(readings);
    name_sensors(readings);
    return !table->lines.failed;
}

struct readings *readings_open(FILE *file, const char *not_a_table, struct problems *problems)
{
    struct readings *readings = allocate(1, sizeof *readings);
    struct table *table = &readings->table;
    readings->problems = table->lines.problems = problems;
    readings->errors_before = problems->errors;
    table->lines.file = file;
    bool opened = layout_find(&table->layout, &table->lines) && survey_table(&readings->survey, table);
    if (opened) {
        list_columns(readings);
        opened = readings->column_count && list_series(readings);
    }
    if (!opened) {
        if (problems->errors == readings->errors_before)
            problem_error(problems, 0, "%s", not_a_table);
        readings_close(readings);
        return NULL;
    }
    if (table->second_table)
        problem_warning(problems, table->second_table, "another table begins here, and is passed over");
    if (readings->survey.width == ROW_FIELDS)
        problem_warning(problems, table->layout.first_line, "only the first %d columns are read", ROW_FIELDS);
    if (readings->survey.daily)
        table->layout.zone = (struct zone){.kind = ZONE_OF_STATION};
    table_rewind(table);
    return readings;
}

void readings_close(struct readings *readings)
{
    if (!readings)
        return;
    for (size_t i = 0; i < readings->sensor_count; i++) {
        for (int j = 0; j < SENSOR_COLUMNS; j++)
            free(readings->sensors[i].labels[j]);
        free(readings->sensors[i].name);
    }
    free(readings->sensors);
    free(readings->series);
    layout_free(&readings->table.layout);
    lines_free(&readings->table.lines);
    free(readings);
}

struct reading_series *readings_series(struct readings *readings, size_t *count)
{
    *count = readings->series_count;
    return readings->series;
}

size_t readings_sensor_count(const struct readings *readings)
{
    return readings->sensor_count;
}

int readings_first_line(const struct readings *readings)
{
    return readings->table.layout.first_line;
}

bool readings_assume_zone(const struct readings *readings)
{
    return !readings->survey.daily && !readings->table.layout.zone_stated && !readings->survey.offsets;
}

/* Whether a name is some of the parts, each at most once, in any order. */
static bool is_made_of(const char *name, const struct folded *parts, size_t count, unsigned used)
{
    for (size_t i = 0; i < count; i++) {
        const size_t length = strlen(parts[i].text);
        if (!length || used >> i & 1 || strncmp(name, parts[i].text, length) != 0)
            continue;
        if (!name[length] || (name[length] == ' ' && is_made_of(name + length + 1, parts, count, used | 1U << i)))
            return true;
    }
    return false;
}

bool readings_answer_to(const struct readings *readings, size_t series, const char *name)
{
    const struct reading_series *found = &readings->series[series];
    struct folded parts[SENSOR_COLUMNS + 4] = {words_fold(found->title), words_fold(found->subtitle)};
    size_t count = 2;
    /* "temperature_2m" is enough for "temperature_2m (°C)". */
    char *bare = parts[count++].text;
    text_format(bare, sizeof parts->text, "%.*s", (int)strcspn(parts[0].text, "(["), parts[0].text);
    text_trim(bare);
    for (int i = 0; i < readings->survey.sensor_column_count; i++)
        parts[count++] = words_fold(readings->sensors[found->sensor_index].labels[i]);
    const struct folded wanted = words_fold(name);
    if (is_made_of(wanted.text, parts, count, 0))
        return true;
    /* A number that names a sensor is not also a column's. */
    for (size_t i = 0; i < readings->sensor_count; i++)
        if (text_is(readings->sensors[i].name, name))
            return false;
    text_format(parts[count++].text, sizeof parts->text, "%d", found->column);
    return is_made_of(wanted.text, parts, count, 0);
}

/* When summer time ends, a local hour comes twice, and only the order of the rows tells which pass is meant. */
static int64_t unix_time(struct readings *readings, const struct stamp *stamp)
{
    struct sensor_rows *sensor = &readings->sensors[readings->sensor];
    int64_t pass_s[2];
    if (stamp->has_offset)
        pass_s[0] = pass_s[1] = civil_seconds(&stamp->civil) - stamp->offset_s;
    else
        zone_resolve(&readings->table.layout.zone, civil_seconds(&stamp->civil), pass_s);
    bool second = sensor->step_s >= 0 ? pass_s[0] <= sensor->last_s : pass_s[1] < sensor->last_s;
    /* Among steps of minutes, the same time again is a doubled row, and not a leap to the other pass. */
    const bool short_steps = sensor->step_s && 2 * llabs(sensor->step_s) <= pass_s[1] - pass_s[0];
    if (short_steps && (pass_s[0] == sensor->last_s || pass_s[1] == sensor->last_s))
        second = pass_s[1] == sensor->last_s;
    const int64_t time_s = pass_s[sensor->seen && second];
    if (sensor->seen && time_s != sensor->last_s)
        sensor->step_s = time_s - sensor->last_s;
    if (pass_s[0] == pass_s[1])
        sensor->newest_first = sensor->step_s < 0;
    readings->other_pass_s = pass_s[0] + pass_s[1] - time_s;
    sensor->seen = true;
    sensor->last_s = time_s;
    return time_s;
}

static bool holds_wanted_value(const struct readings *readings, size_t sensor)
{
    const size_t columns = (size_t)readings->column_count;
    for (size_t i = sensor * columns; i < (sensor + 1) * columns; i++) {
        const struct reading_series *series = &readings->series[i];
        if (series->wanted && cell_read(row_cell(&readings->table.row, series->column - 1), 0).kind != CELL_GAP)
            return true;
    }
    return false;
}

static void report_time(struct readings *readings)
{
    const struct table *table = &readings->table;
    const struct label time = time_columns_text(&table->layout.time, &table->row);
    const bool footer = table->lines.number > readings->survey.last_line && !isdigit((unsigned char)*time.text);
    if (!footer && (!find_sensor(readings) || holds_wanted_value(readings, readings->sensor)))
        problem_error(readings->problems, table->lines.number, "\"%s\" is not a time such as 2026-01-15 06:00",
                      time.text);
    else
        problem_warning(readings->problems, table->lines.number, "\"%s\" is not a time; the line is passed over",
                        time.text);
}

static bool next_row(struct readings *readings)
{
    struct table *table = &readings->table;
    const struct layout *layout = &table->layout;
    readings->next_cell = readings->cell_count = 0;
    if (!table_next(table))
        return false;
    if (!table->timed) {
        report_time(readings);
    } else if (!find_sensor(readings)) {
        problem_error(readings->problems, table->lines.number, "the file has changed while it was read");
    } else if (layout->separator == ',' && table->row.count > layout->fields &&
               holds_wanted_value(readings, readings->sensor)) {
        problem_error(readings->problems, table->lines.number,
                      "more fields than columns; with decimal commas, separate by semicolons");
    } else if (layout->time.first_day != NO_COLUMN) {
        readings->cell_count = civil_days_in_month(table->stamp.civil.year, table->stamp.civil.month);
    } else {
        readings->cell_count = readings->column_count;
        readings->time_s = unix_time(readings, &table->stamp);
    }
    return true;
}

static bool read_cell(struct readings *readings, int index, const char *what, struct table_reading *reading)
{
    struct table *table = &readings->table;
    const bool days_across = table->layout.time.first_day != NO_COLUMN;
    const size_t series = readings->sensor * (size_t)readings->column_count + (days_across ? 0 : (size_t)index);
    if (!readings->series[series].wanted)
        return false;
    const int column = days_across ? table->layout.time.first_day + index : readings->columns[index];
    if (days_across) {
        table->stamp.civil.day = index + 1;
        readings->time_s = unix_time(readings, &table->stamp);
    }
    const char *text = row_cell(&table->row, column);
    const struct cell cell = cell_read(text, readings->survey.decimal_marks[column]);
    if (cell.kind == CELL_TEXT) {
        problem_error(readings->problems, table->lines.number, "\"%.40s\" is not %s; correct it, or empty it for a gap",
                      text, what);
        return false;
    }
    *reading = (struct table_reading){table->lines.number,
                                      series,
                                      readings->time_s,
                                      cell.value,
                                      cell.kind == CELL_SWITCH,
                                      cell.unit,
                                      text,
                                      readings->other_pass_s,
                                      readings->sensors[readings->sensor].newest_first};
    if (!*reading->unit || !strcmp(reading->unit, "°"))
        reading->unit = cell_unit(row_cell(&table->row, readings->unit_column));
    if (!*reading->unit)
        reading->unit = readings->units[column];
    return true;
}

bool readings_next(struct readings *readings, const char *what, struct table_reading *reading)
{
    while (readings->problems->errors - readings->errors_before < READINGS_ERROR_LIMIT) {
        if (readings->next_cell < readings->cell_count) {
            if (read_cell(readings, readings->next_cell++, what, reading))
                return true;
        } else if (!next_row(readings)) {
            break;
        }
    }
    return false;
}

int readings_row_of_zeros(const struct readings *readings)
{
    int zeros = 0;
    for (int i = 0; i < readings->column_count; i++) {
        const int column = readings->columns[i];
        const struct cell cell =
            cell_read(row_cell(&readings->table.row, column), readings->survey.decimal_marks[column]);
        if (cell.kind == CELL_NUMBER && cell.value != 0)
            return 0;
        zeros += cell.kind == CELL_NUMBER;
    }
    return zeros;
}
