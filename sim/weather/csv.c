/* A table of time and temperature, as a logger or a spreadsheet saves it. */
#include "sim/weather/readers.h"

#include "core/clock.h"
#include "core/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum slash_order { SLASH_UNKNOWN, SLASH_DAY_FIRST, SLASH_MONTH_FIRST };

struct csv {
    struct weather *weather;
    struct problems *problems;
    const char *wanted_column;
    enum slash_order slashes;
    char separator; /* 0 until the first row of data */
    int line;
    char *heading; /* the last line above the data */
    struct row titles;
    int time_field, time_fields;
    int value_field, fields;
    bool fahrenheit;
    int64_t last_s, step_s;
};

/* Reads a/b/yyyy or a-b-yyyy, and returns what follows. */
static const char *slashed_date(const char *text, long part[3])
{
    for (int i = 0; i < 3; i++) {
        char *end;
        if (!isdigit((unsigned char)*text))
            return NULL;
        part[i] = strtol(text, &end, 10);
        if (i < 2 ? end - text > 2 || (*end != '/' && *end != '-') : end - text != 4)
            return NULL;
        text = end + (i < 2);
    }
    return text;
}

/* 01/02/2026 is ambiguous, but one 13 anywhere in the file settles it. */
static enum slash_order find_slash_order(const char *text)
{
    for (const char *at = text; *at; at++) {
        long part[3];
        if ((at == text || !isdigit((unsigned char)at[-1])) && slashed_date(at, part) && (part[0] > 12 || part[1] > 12))
            return part[0] > 12 ? SLASH_DAY_FIRST : SLASH_MONTH_FIRST;
    }
    return SLASH_UNKNOWN;
}

static bool read_time(const struct csv *csv, const struct row *row, int field, int fields, int64_t *time_s)
{
    char text[96], dotted[128];
    long part[3];
    double number;
    if (field + fields > row->count)
        return false;
    text_format(text, sizeof text, "%s %s", row->field[field], fields > 1 ? row->field[field + 1] : "");
    if (fields == 1 && number_parse(row->field[field], &number)) {
        number /= number > 1e11 ? 1000 : 1; /* Unix time, in seconds or milliseconds */
        *time_s = (int64_t)clamp(number, 0, 5e9);
        return number > 3e8 && number < 5e9;
    }
    const char *rest = slashed_date(text, part);
    const bool month_first = csv->slashes == SLASH_MONTH_FIRST;
    if (rest)
        text_format(dotted, sizeof dotted, "%ld.%ld.%ld%s", part[month_first], part[!month_first], part[2], rest);
    return clock_parse(text_trim(rest ? dotted : text), time_s);
}

static bool read_number(const char *field, double *value)
{
    char text[64];
    text_copy(text, sizeof text, field);
    char *unit = strstr(text, "°");
    if (!unit)
        unit = strpbrk(text, "CF");
    if (unit)
        *unit = '\0';
    return number_parse(text_trim(text), value);
}

static bool find_time(struct csv *csv, const struct row *row)
{
    int64_t time_s;
    for (csv->time_field = 0; csv->time_field < row->count; csv->time_field++)
        for (csv->time_fields = 2; csv->time_fields > 0; csv->time_fields--)
            if (row->count > csv->time_fields &&
                (csv->time_fields == 1 || csv->time_field + 1 == row->count || *row->field[csv->time_field + 1]) &&
                read_time(csv, row, csv->time_field, csv->time_fields, &time_s))
                return true;
    return false;
}

static const char *title_of(const struct csv *csv, int field)
{
    /* With blanks as separators, a date and its time may share one title. */
    if (csv->titles.count == csv->fields - 1 && csv->time_fields == 2 && field > csv->time_field)
        field--;
    return field < csv->titles.count ? csv->titles.field[field] : "";
}

static bool mentions(const char *title, const char *const *words)
{
    while (*words && !strcasestr(title, *words))
        words++;
    return *words != NULL;
}

/* How likely a column is to be the outdoor temperature; 0 if it cannot be. */
static int merit(const struct csv *csv, const struct row *row, int field)
{
    static const char *const temperature[] = {"temp", "tepl", "°", "celsius", NULL};
    static const char *const outdoor[] = {"out", "venk", "ext", "außen", "aussen", NULL};
    const char *title = title_of(csv, field);
    double value;
    int number;
    if (field >= csv->time_field && field < csv->time_field + csv->time_fields)
        return 0;
    if (csv->wanted_column)
        return text_is(title, csv->wanted_column) ||
               (integer_parse(csv->wanted_column, &number) && number == field + 1);
    return (field < row->count && read_number(row->field[field], &value)) + 4 * mentions(title, temperature) +
           2 * mentions(title, outdoor);
}

static bool choose_column(struct csv *csv, const struct row *row)
{
    int best = 0, rivals = 0;
    char titles[160] = "";
    for (int field = 0; field < row->count || field < csv->titles.count; field++) {
        const int found = merit(csv, row, field);
        rivals = found > best ? 0 : rivals + (found == best);
        if (found > best) {
            best = found;
            csv->value_field = field;
        }
        text_append(titles, sizeof titles, "%s%d%s%s", field ? ", " : "", field + 1, *title_of(csv, field) ? " " : "",
                    title_of(csv, field));
    }
    if (best && !rivals)
        return true;
    problem_error(csv->problems, csv->line, "cannot tell which column is the temperature; give --column as one of: %s",
                  titles);
    return false;
}

/* Returns true once the line is the first row of data, with the table's layout settled or an error reported. */
static bool begins_data(struct csv *csv, const char *line)
{
    char copy[1024];
    struct row row;
    long part[3];
    char separator = row_separator(line);
    for (int attempt = 0;; attempt++, separator = ' ') {
        text_copy(copy, sizeof copy, line);
        row_split(&row, copy, separator);
        if (find_time(csv, &row))
            break;
        if (attempt || separator != ',')
            return false;
    }
    /* A title such as "Exported;2026-01-20" has a date too, but no number. */
    double value;
    int numbers = 0;
    for (int field = 0; field < row.count; field++)
        numbers += field != csv->time_field && read_number(row.field[field], &value);
    if (!numbers)
        return false;
    csv->separator = separator;
    csv->fields = row.count;
    if (csv->heading)
        row_split(&csv->titles, csv->heading, separator);
    if (csv->slashes == SLASH_UNKNOWN && slashed_date(row.field[csv->time_field], part))
        problem_error(csv->problems, csv->line,
                      "\"%s\" could be day or month first; save dates as 2026-01-15 or 15.1.2026",
                      row.field[csv->time_field]);
    else if (choose_column(csv, &row))
        csv->fahrenheit =
            mentions(title_of(csv, csv->value_field), (const char *const[]){"°F", "(F)", "fahrenheit", NULL});
    if (csv->titles.count > 1 && separator == ',')
        csv->fields = csv->titles.count;
    return true;
}

/* When summer time ends, a local hour comes twice, and only the order of the rows tells which pass is meant. */
static int64_t settle_repeated_hour(struct csv *csv, int64_t time_s)
{
    const bool repeated = !strcmp(clock_text(time_s).text, clock_text(time_s + 3600).text);
    if (repeated && csv->last_s && (csv->step_s >= 0 ? time_s <= csv->last_s : time_s + 3600 < csv->last_s))
        time_s += 3600;
    if (csv->last_s && time_s != csv->last_s)
        csv->step_s = time_s - csv->last_s;
    return time_s;
}

static void read_row(struct csv *csv, char *line)
{
    static const char *const missing[] = {"", "-", "--", "---", "?", "na", "n/a", "#n/a", "nan", "null", "none", NULL};
    struct row row;
    int64_t time_s;
    double value;
    row_split(&row, line, csv->separator);
    const char *text = csv->value_field < row.count ? row.field[csv->value_field] : "";
    for (size_t i = 0; missing[i]; i++)
        if (text_is(text, missing[i]))
            return;
    if (csv->separator == ',' && row.count > csv->fields) {
        problem_error(csv->problems, csv->line,
                      "more fields than columns; with decimal commas, separate by semicolons");
    } else if (!read_time(csv, &row, csv->time_field, csv->time_fields, &time_s)) {
        problem_error(csv->problems, csv->line, "\"%.40s\" is not a time such as 2026-01-15 06:00",
                      csv->time_field < row.count ? row.field[csv->time_field] : "");
    } else if (!read_number(text, &value)) {
        problem_error(csv->problems, csv->line, "\"%.40s\" is not a temperature", text);
    } else if (fabs(value) < 99 || (csv->fahrenheit && fabs(value) < 160)) { /* loggers mark a gap by 99.9 or -999 */
        value = csv->fahrenheit || strchr(text, 'F') ? (value - 32) / 1.8 : value;
        if (fabs(value) > 60)
            problem_error(csv->problems, csv->line, "%s °C is not an outdoor temperature", text);
        time_s = settle_repeated_hour(csv, time_s);
        if (csv->last_s && llabs(time_s - csv->last_s) > LONG_GAP_S)
            problem_warning(csv->problems, csv->line, "a gap of %s before this row is bridged by a straight line",
                            duration_text(llabs(time_s - csv->last_s) * SECOND_MS).text);
        csv->last_s = time_s;
        weather_add(csv->weather, WEATHER_TEMPERATURE, time_s, value);
    }
}

bool csv_parse(struct weather *weather, char *text, const char *column, struct problems *problems)
{
    enum { TITLE_ROWS = 200, ERRORS_SHOWN = 10 };
    struct csv csv = {
        .weather = weather, .problems = problems, .wanted_column = column, .slashes = find_slash_order(text)};
    text_copy(weather->name, sizeof weather->name, "logged temperatures, no sun");
    for (char *line; (line = text_line(&text)) && problems->errors < ERRORS_SHOWN;) {
        csv.line++;
        if (!line[strspn(line, " \t,;\"")])
            continue;
        if (!csv.separator && (csv.line > TITLE_ROWS || (begins_data(&csv, line) && problems->errors)))
            break;
        if (!csv.separator)
            csv.heading = line;
        else if (*line != '#')
            read_row(&csv, line);
    }
    if (!csv.separator)
        problem_error(problems, 0, "neither an EPW file, nor rows of a time (2026-01-15 06:00) and a temperature");
    return !problems->errors;
}
