#include "core/readings/survey.h"

#include "core/readings/cells.h"
#include "core/text.h"

#include <stdlib.h>
#include <string.h>

/* How a column's cells change with time, which tells a sensor's name from a remark or a value. */
struct column_quirks {
    struct label first, last;
    int texts, numbers, whole_numbers;
    bool points, commas; /* it has a decimal one that cannot be a mark for thousands */
    int changes;
    int changes_within_time; /* the row above has the same time */
    int changes_at_restart;  /* time went back into what was covered */
    int period;              /* rows until the first cell came again */
    bool irregular;          /* it did not always come with that period */
    double moved_at_changes; /* how far the value moved, in sum, where this column changed */
};

struct tally {
    int rows, restarts, repeated_times;
    int64_t last_s, earliest_s, latest_s, direction;
    int ten_digits, ten_digit_dates;
    bool clocks, needs_order;
    enum date_order order;
    int year_changes, day_changes; /* between rows with two-digit years */
    struct civil last;
    int first_line;
    struct label first_time;
    int value_column;         /* the last with a number */
    double last_value, moved; /* the sum of its steps */
    struct column_quirks columns[ROW_FIELDS];
};

/* Returns how far the row's last number is from that of the row above. */
static double note_value(struct tally *tally, const struct table *table)
{
    for (int i = table->row.count - 1; i >= 0; i--) {
        const struct cell cell = cell_read(table->row.field[i], 0);
        if (cell.kind != CELL_NUMBER || time_columns_include(&table->layout.time, i))
            continue;
        const double step = tally->rows ? fabs(cell.value - tally->last_value) : 0;
        tally->value_column = i > tally->value_column ? i : tally->value_column;
        tally->last_value = cell.value;
        tally->moved += step;
        return step;
    }
    return 0;
}

static void note_cell(struct column_quirks *quirks, const char *text, int row, bool same_time, bool restart,
                      double value_step)
{
    struct label cell;
    text_copy(cell.text, sizeof cell.text, text + (strlen(text) < sizeof cell ? 0 : strlen(text) - sizeof cell + 1));
    if (!row)
        quirks->first = quirks->last = cell;
    const bool changed = strcmp(cell.text, quirks->last.text) != 0, first = !strcmp(cell.text, quirks->first.text);
    quirks->changes += changed;
    quirks->moved_at_changes += changed ? value_step : 0;
    quirks->changes_within_time += changed && same_time;
    quirks->changes_at_restart += changed && restart;
    if (first && !quirks->period)
        quirks->period = row;
    quirks->irregular |= quirks->period && first != (row % quirks->period == 0);
    quirks->last = cell;
}

/* Only a mark after one to three digits and before exactly three, as in 1,200, may be one for thousands. */
static void note_decimal_mark(struct column_quirks *quirks, const char *number)
{
    static const char digits[] = "0123456789";
    const char *start = strpbrk(number, digits), *mark = strpbrk(number, ".,");
    if (!mark || strpbrk(mark + 1, ".,"))
        return;
    const size_t before = strspn(start, digits);
    if (start + before == mark && before <= 3 && *start != '0' && strspn(mark + 1, digits) == 3)
        return;
    *(*mark == '.' ? &quirks->points : &quirks->commas) = true;
}

static void note_row(struct tally *tally, struct survey *survey, const struct table *table)
{
    const struct stamp *stamp = &table->stamp;
    const int64_t time_s = civil_seconds(&stamp->civil) - stamp->offset_s, step_s = time_s - tally->last_s;
    if (!tally->rows) {
        tally->earliest_s = tally->latest_s = time_s;
        tally->first_line = table->lines.number;
        tally->first_time = time_columns_text(&table->layout.time, &table->row);
    } else if (!tally->direction) {
        tally->direction = (step_s > 0) - (step_s < 0);
    }
    /* The end of summer time goes back too, but by an hour at most. */
    const bool restart =
        step_s * tally->direction < -3600 && time_s >= tally->earliest_s - DAY_S && time_s <= tally->latest_s + DAY_S;
    tally->restarts += restart;
    tally->repeated_times += !step_s;
    survey->offsets |= stamp->has_offset;
    tally->clocks |= stamp->has_clock;
    tally->needs_order |= stamp->needs_order;
    if (!tally->order)
        tally->order = stamp->order;
    if (tally->rows && stamp->short_year) {
        tally->year_changes += stamp->civil.year != tally->last.year;
        tally->day_changes += stamp->civil.day != tally->last.day || stamp->civil.month != tally->last.month;
    }
    if (table->row.count > survey->width)
        survey->width = table->row.count;
    const double value_step = note_value(tally, table);
    for (int i = 0; i < survey->width; i++) {
        const char *text = row_cell(&table->row, i);
        struct column_quirks *quirks = &tally->columns[i];
        const struct cell cell = cell_read(text, 0);
        quirks->texts += cell.kind == CELL_TEXT;
        quirks->numbers += cell.kind == CELL_NUMBER;
        quirks->whole_numbers += *text && !text[strspn(text, "0123456789")];
        if (cell.decimal_mark)
            survey->decimal_marks[i] = cell.decimal_mark;
        else if (cell.kind == CELL_NUMBER && !time_columns_include(&table->layout.time, i))
            note_decimal_mark(quirks, text);
        if (quirks->texts > tally->rows || quirks->whole_numbers > tally->rows)
            note_cell(quirks, text, tally->rows, !step_s, restart, value_step);
    }
    tally->rows++;
    tally->last = stamp->civil;
    tally->last_s = time_s;
    tally->earliest_s = time_s < tally->earliest_s ? time_s : tally->earliest_s;
    tally->latest_s = time_s > tally->latest_s ? time_s : tally->latest_s;
    survey->last_line = table->lines.number;
}

static void count_rows(struct tally *tally, struct survey *survey, struct table *table)
{
    memset(tally, 0, sizeof *tally);
    *survey = (struct survey){.width = table->layout.titles.count};
    for (table_rewind(table); table_next(table);) {
        const struct label plain = stamp_plain_number(row_cell(&table->row, table->layout.time.first));
        const char *time = plain.text;
        struct stamp stamp;
        if (strlen(time) == 10 && strspn(time, "0123456789") == 10) {
            tally->ten_digits++;
            tally->ten_digit_dates += stamp_read(time, STAMP_DIGITS, ORDER_UNKNOWN, &stamp) && stamp.civil.year >= 1900;
        }
        if (table->timed)
            note_row(tally, survey, table);
    }
}

/* Returns true if the rows have shown that their times were misread. */
static bool correct_time_columns(struct layout *layout, const struct tally *tally, int width)
{
    struct time_columns *time = &layout->time;
    const struct time_columns before = *time;
    const char *title = row_cell(&layout->titles, time->first);
    time->order = tally->order ? tally->order : layout->order_above;
    /* 2026011506 is also a Unix time in 2034, but few Unix times in a row are dates. */
    if (tally->ten_digits && !words_mention(title, "mess")) {
        const bool dates = 2 * tally->ten_digit_dates > tally->ten_digits && !words_mention(title, "unix|epoch");
        time->form = dates ? STAMP_DIGITS : STAMP_UNIX;
    }
    /* With no titles, the whole number that changes within a repeated date is its hour. */
    const int next = time->first + time->span;
    if (!tally->clocks && layout->titles.count < 2 && next + 1 < width && 2 * tally->repeated_times >= tally->rows &&
        tally->columns[next].whole_numbers == tally->rows &&
        tally->columns[next].changes_within_time == tally->repeated_times)
        time->part[TITLE_HOUR] = next;
    return time->form != before.form || time->part[TITLE_HOUR] != before.part[TITLE_HOUR] ||
           (tally->needs_order && time->order == ORDER_MONTH_FIRST);
}

/* Sensors that report when they please keep no order, but the table's only value leaps whenever the label changes. */
static bool value_follows_label(const struct tally *tally, const struct column_quirks *quirks)
{
    enum { FEWEST_STEPS = 5, LEAP = 8 };
    const struct column_quirks *value = &tally->columns[tally->value_column];
    const int stays = tally->rows - 1 - quirks->changes;
    if (quirks == value || quirks->changes < FEWEST_STEPS || stays < FEWEST_STEPS)
        return false;
    for (const struct column_quirks *other = tally->columns; other < value; other++)
        if (other != quirks && other->numbers > other->whole_numbers)
            return false;
    return quirks->moved_at_changes / quirks->changes > LEAP * (tally->moved - quirks->moved_at_changes) / stays;
}

static bool behaves_as_sensor(const struct tally *tally, const struct column_quirks *quirks)
{
    if (quirks->period && 3 * quirks->changes_within_time >= tally->rows)
        return true;
    if (quirks->changes && quirks->changes == quirks->changes_at_restart && quirks->changes == tally->restarts)
        return true;
    /* Sensors that take turns. Weekdays and "day, night" do too, but more slowly. */
    const bool quick = tally->latest_s - tally->earliest_s < (int64_t)tally->rows * 3 * 3600;
    return quick && quirks->period > 1 && !quirks->irregular && tally->rows >= 4 * quirks->period;
}

static bool names_sensor(const struct tally *tally, const char *title, const struct column_quirks *quirks)
{
    const enum title_role role = words_title_role(title);
    if (role == TITLE_SENSOR_ID)
        return quirks->texts || quirks->whole_numbers == quirks->numbers;
    if (role == TITLE_SENSOR && quirks->texts > quirks->numbers)
        return true;
    if (quirks->whole_numbers == tally->rows)
        return (role == TITLE_SENSOR || words_mention(title, "id|address|adresa|adresse")) &&
               (behaves_as_sensor(tally, quirks) || value_follows_label(tally, quirks));
    if (quirks->texts < tally->rows || (role != TITLE_OTHER && role != TITLE_DAY)) /* a German day is a "Tag" */
        return false;
    if (!strncmp(quirks->first.text, "sensor.", 7) || behaves_as_sensor(tally, quirks))
        return true;
    /* A value leaps too when its sensor fails, or its machine starts. */
    if (words_mention(title, "status|state|mode|quality|flag|error|note|stav|rezim|kvalita|priznak|chyba|poznamka|"
                             "zustand|modus|qualitat|fehler|bemerkung"))
        return false;
    return words_mention(title, "sensor|sensorname|probe|tagname|cidlo|cidla|senzoru|snimace|fuhler|messpunkt|"
                                "datenpunkt") ||
           value_follows_label(tally, quirks);
}

static void find_sensor_columns(struct survey *survey, const struct tally *tally, const struct layout *layout)
{
    int others = 0;
    for (int i = 0; i < survey->width; i++) {
        if (time_columns_include(&layout->time, i))
            continue;
        if (survey->sensor_column_count < SENSOR_COLUMNS &&
            names_sensor(tally, row_cell(&layout->titles, i), &tally->columns[i]))
            survey->sensor_columns[survey->sensor_column_count++] = i;
        else
            others++;
    }
    if (!others)
        survey->sensor_column_count = 0;
}

/* Beside 20.5 in another column, 1,200 is twelve hundred. */
static void share_decimal_mark(struct survey *survey, const struct tally *tally)
{
    bool points = false, commas = false;
    for (int i = 0; i < survey->width; i++) {
        points |= tally->columns[i].points || survey->decimal_marks[i] == '.';
        commas |= tally->columns[i].commas || survey->decimal_marks[i] == ',';
    }
    for (int i = 0; i < survey->width && points != commas; i++)
        if (!tally->columns[i].points && !tally->columns[i].commas)
            survey->decimal_marks[i] = points ? '.' : ',';
}

bool survey_table(struct survey *survey, struct table *table)
{
    struct problems *problems = table->lines.problems;
    struct tally *tally = allocate(1, sizeof *tally);
    const int errors = problems->errors;
    count_rows(tally, survey, table);
    if (correct_time_columns(&table->layout, tally, survey->width))
        count_rows(tally, survey, table);
    if (tally->year_changes > tally->day_changes)
        problem_error(problems, tally->first_line, "\"%s\" could be day or year first; save dates as 2026-01-15",
                      tally->first_time.text);
    else if (tally->needs_order && !table->layout.time.order)
        problem_error(problems, tally->first_line,
                      "\"%s\" could be day or month first; save dates as 2026-01-15 or 15.1.2026",
                      tally->first_time.text);
    survey->daily = !tally->clocks;
    share_decimal_mark(survey, tally);
    find_sensor_columns(survey, tally, &table->layout);
    free(tally);
    return problems->errors == errors;
}
