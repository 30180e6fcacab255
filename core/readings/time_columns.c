#include "core/readings/time_columns.h"

#include "core/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_SPAN = 6 }; /* Jan 15 2026 6:00 AM UTC, between blanks */

struct search {
    struct time_columns *columns;
    const struct row *row, *titles;
    enum title_role roles[ROW_FIELDS];
    struct stamp stamp;
};

static bool read_whole(const char *text, int *value)
{
    const size_t digits = strspn(text, "0123456789");
    const char *rest = text + digits;
    if (!digits || digits > 4 || (*rest && (!strchr(".,", *rest) || rest[1 + strspn(rest + 1, "0")])))
        return false;
    *value = (int)strtol(text, NULL, 10);
    return true;
}

static bool read_split_date(const struct time_columns *columns, const struct row *row, struct stamp *stamp)
{
    const struct folded month = words_fold(row_cell(row, columns->part[TITLE_MONTH]));
    struct civil *date = &stamp->civil;
    *stamp = (struct stamp){.civil = {.day = 1, .month = words_month(month.text, strcspn(month.text, "."))}};
    if (!read_whole(row_cell(row, columns->part[TITLE_YEAR]), &date->year))
        return false;
    if (date->year < 100)
        date->year += date->year < 69 ? 2000 : 1900;
    return (date->month || read_whole(month.text, &date->month)) &&
           (columns->first_day != NO_COLUMN || read_whole(row_cell(row, columns->part[TITLE_DAY]), &date->day));
}

static bool read_span(const struct time_columns *columns, const struct row *row, struct stamp *stamp)
{
    if (columns->span == 1)
        return stamp_read(row_cell(row, columns->first), columns->form, columns->order, stamp);
    char text[128] = "";
    for (int i = 0; i < columns->span; i++)
        text_append(text, sizeof text, "%s ", row_cell(row, columns->first + i));
    return stamp_read(text_trim(text), columns->form, columns->order, stamp);
}

static bool read_split_clock(const struct time_columns *columns, const struct row *row, struct stamp *stamp)
{
    const int *part = columns->part;
    const char *hour = row_cell(row, part[TITLE_HOUR]);
    /* A spreadsheet leaves out the 0:00 of a time, but not the 0 of an hour. */
    if (!*hour)
        return part[TITLE_HOUR] == NO_COLUMN || part[TITLE_HOUR] == part[TITLE_TIME];
    if (!stamp_read_clock(hour, columns->form, stamp) && !read_whole(hour, &stamp->civil.hour))
        return false;
    stamp->has_clock = true;
    if (part[TITLE_MINUTE] != NO_COLUMN && !read_whole(row_cell(row, part[TITLE_MINUTE]), &stamp->civil.minute))
        return false;
    return part[TITLE_SECOND] == NO_COLUMN || read_whole(row_cell(row, part[TITLE_SECOND]), &stamp->civil.second);
}

bool time_columns_read(const struct time_columns *columns, const struct row *row, struct stamp *stamp)
{
    return (columns->span ? read_span(columns, row, stamp) : read_split_date(columns, row, stamp)) &&
           read_split_clock(columns, row, stamp) && stamp_is_valid(stamp);
}

bool time_columns_include(const struct time_columns *columns, int column)
{
    for (int role = TITLE_YEAR; role <= TITLE_SECOND; role++)
        if (columns->part[role] == column)
            return true;
    return column >= columns->first && column < columns->first + columns->span;
}

struct label time_columns_text(const struct time_columns *columns, const struct row *row)
{
    struct label label = {""};
    for (int i = 0; i < row->count; i++)
        if (time_columns_include(columns, i) && *row->field[i])
            text_append(label.text, sizeof label.text, "%s%s", *label.text ? " " : "", row->field[i]);
    return label;
}

static int titled(const struct search *search, enum title_role role, int from)
{
    for (int i = from; i < search->titles->count; i++)
        if (search->roles[i] == role && !time_columns_include(search->columns, i))
            return i;
    return NO_COLUMN;
}

/* A cell with a sign is a value, unless its title or its shape says that it is an offset from UTC. */
static bool may_end_span(const struct search *search, int column)
{
    const struct folded cell = words_fold(search->row->field[column]);
    if (*cell.text != '+' && *cell.text != '-')
        return *cell.text != '\0' && strpbrk(cell.text, "0123456789abcdefghijklmnopqrstuvwxyz");
    return search->roles[column] == TITLE_ZONE || strchr(cell.text, ':') ||
           (cell.text[1] == '0' && strspn(cell.text + 1, "0123456789") == 4);
}

/* In "06:00;-4;UTC" the number is a value, though it could be an offset. */
static bool spans_a_value(const struct search *search, int first, int last)
{
    for (int i = first + 1; i < last; i++) {
        const char *cell = search->row->field[i];
        if ((*cell == '+' || *cell == '-') && isdigit((unsigned char)cell[1]) && !may_end_span(search, i))
            return true;
    }
    return false;
}

static bool is_time(struct search *search, int column, enum stamp_form form)
{
    struct time_columns *columns = search->columns;
    const struct folded first = words_fold(search->row->field[column]);
    const bool has_digits = strpbrk(first.text, "0123456789");
    /* Neither a weekday nor the titles 8., 9., 10. begin a date. */
    if (!has_digits && !words_month(first.text, words_letters(first.text)))
        return false;
    if (strlen(first.text) <= 3 && strchr(first.text, '.') && has_digits &&
        strlen(row_cell(search->row, column + 2)) < 4)
        return false;
    columns->form = form;
    columns->first = column;
    for (columns->span = form == STAMP_TEXT ? LONGEST_SPAN : 1; columns->span; columns->span--) {
        const int last = column + columns->span - 1;
        if (last < search->row->count && (last == column || may_end_span(search, last)) &&
            !spans_a_value(search, column, last) && read_span(columns, search->row, &search->stamp))
            return true;
    }
    return false;
}

static bool is_long_number(struct search *search, int column)
{
    const char *title = row_cell(search->titles, column);
    if (strspn(stamp_plain_number(search->row->field[column]).text, "0123456789") == 8 &&
        !strpbrk(search->row->field[column], "T:"))
        return false;
    /* Ten digits that begin with 17 or 18 are the Unix time of these years. */
    if (is_time(search, column, STAMP_DIGITS) && (search->stamp.civil.year >= 1900 || words_mention(title, "mess")))
        return true;
    return is_time(search, column, STAMP_UNIX);
}

static bool find_written_time(struct search *search)
{
    for (int i = 0; i < search->row->count; i++) {
        const bool may_be_number = search->roles[i] == TITLE_TIME || !*row_cell(search->titles, i);
        if (is_time(search, i, STAMP_TEXT) || (may_be_number && is_long_number(search, i)))
            return true;
    }
    return false;
}

static bool find_split_date(struct search *search)
{
    struct time_columns *columns = search->columns;
    const int year = titled(search, TITLE_YEAR, 0), month = titled(search, TITLE_MONTH, 0);
    const int day = titled(search, TITLE_DAY, 0);
    int first = 0, last = 0;
    if (year == NO_COLUMN || month == NO_COLUMN)
        return false;
    if (day == NO_COLUMN) {
        read_whole(row_cell(search->titles, month + 1), &first);
        read_whole(row_cell(search->titles, month + 31), &last);
        if (first != 1 || last != 31)
            return false;
        columns->first_day = month + 1;
    }
    columns->form = STAMP_TEXT;
    columns->first = columns->part[TITLE_YEAR] = year;
    columns->part[TITLE_MONTH] = month;
    columns->part[TITLE_DAY] = day;
    search->stamp = (struct stamp){0};
    return true;
}

/* A short number is taken for a date only on the word of its title, or at the head of a row. */
static bool find_number(struct search *search)
{
    for (int i = 0; i < search->row->count; i++) {
        const bool named = search->roles[i] == TITLE_TIME || search->roles[i] == TITLE_DAY;
        if (named && (is_time(search, i, STAMP_DIGITS) || is_time(search, i, STAMP_SERIAL)))
            return true;
    }
    for (int i = 0; i < search->row->count; i++)
        if (search->roles[i] != TITLE_SENSOR_ID && is_long_number(search, i))
            return true;
    if (search->roles[0] != TITLE_OTHER || search->row->count < 2)
        return false;
    return is_time(search, 0, STAMP_DIGITS) || (is_time(search, 0, STAMP_SERIAL) && !*row_cell(search->titles, 0));
}

/* A date alone may have its time of day in other columns. */
static void find_clock(struct search *search)
{
    int *part = search->columns->part;
    part[TITLE_HOUR] = titled(search, TITLE_HOUR, 0);
    if (part[TITLE_HOUR] != NO_COLUMN) {
        const int next = part[TITLE_HOUR] + 1;
        const bool lowest_of_range = words_mention(row_cell(search->titles, next + 1), "max");
        if (!lowest_of_range &&
            (titled(search, TITLE_MINUTE, next) == next || titled(search, TITLE_MONTH, next) == next))
            part[TITLE_MINUTE] = next;
        if (part[TITLE_MINUTE] == next && titled(search, TITLE_SECOND, next) == next + 1)
            part[TITLE_SECOND] = next + 1;
        return;
    }
    for (int i = 0; i < search->row->count || i < search->titles->count; i++) {
        const char *cell = row_cell(search->row, i), *title = row_cell(search->titles, i);
        const bool beside = abs(i - search->columns->first) == 1;
        /* "Time of the maximum" is no part of a daily row's own time. */
        const bool named = search->roles[i] == TITLE_TIME && !words_mention(title, "date|datum|max|min|run|on");
        struct stamp stamp = search->stamp;
        stamp.civil = (struct civil){.year = 2000, .month = 1, .day = 1};
        if (time_columns_include(search->columns, i) || !(named || (beside && !*title && strchr(cell, ':'))))
            continue;
        if (stamp_read(cell, STAMP_TEXT, ORDER_UNKNOWN, &(struct stamp){0}))
            continue;
        if (stamp_read_clock(cell, search->columns->form, &stamp) || (beside && (!*cell || strchr(cell, ':')))) {
            part[TITLE_HOUR] = part[TITLE_TIME] = i;
            return;
        }
    }
}

bool time_columns_find(struct time_columns *columns, const struct row *row, const struct row *titles)
{
    struct search search = {.columns = columns, .row = row, .titles = titles};
    *columns = (struct time_columns){.first_day = NO_COLUMN};
    for (int role = 0; role < TITLE_ROLES; role++)
        columns->part[role] = NO_COLUMN;
    for (int i = 0; i < titles->count; i++)
        search.roles[i] = words_title_role(titles->field[i]);
    if (!row->count || !(find_written_time(&search) || find_split_date(&search) || find_number(&search)))
        return false;
    if (!search.stamp.has_clock)
        find_clock(&search);
    columns->titled = search.roles[columns->first] >= TITLE_TIME && search.roles[columns->first] <= TITLE_DAY;
    /* Under titles for each part, a row of numbers is data even if its date is wrong. */
    return columns->span || isdigit((unsigned char)*row_cell(row, columns->first));
}
