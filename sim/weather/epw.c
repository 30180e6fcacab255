/* EnergyPlus weather. Hour 1 is the hour that ends at 01:00, in the standard time of the file's own zone.
 * Temperature and wind are read at the end of the hour; radiation is the hour's mean. */
#include "sim/weather/readers.h"

#include "core/clock.h"
#include "core/text.h"

#include <string.h>
#include <strings.h>

enum { MONTH = 1, DAY, HOUR, MINUTE, FIELDS_NEEDED = 22 };

static const struct {
    const char *name;
    int field;
    double low, high, missing;
    bool is_mean;
} quantities[QUANTITIES] = {
    [WEATHER_TEMPERATURE] = {"temperature", 6, -70, 70, 99, false},
    [WEATHER_DIRECT] = {"direct radiation", 14, -50, 2000, 9999, true},
    [WEATHER_DIFFUSE] = {"diffuse radiation", 15, -50, 2000, 9999, true},
    [WEATHER_WIND] = {"wind speed", 21, 0, 90, 99, false},
};

struct epw {
    struct weather *weather;
    struct problems *problems;
    int line;
    int step_s;
    int missing;
    uint8_t seen[365 * 24]; /* rows in each hour */
};

static bool read_location(struct epw *epw, const struct row *row)
{
    struct weather *weather = epw->weather;
    double zone;
    /* Counted from the end, because some towns have a comma in their name. */
    char *const *site = row->field + (row->count > 10 ? row->count - 4 : 6);
    if (row->count < 9 || !number_parse(site[0], &weather->latitude) || !number_parse(site[1], &weather->longitude) ||
        !number_parse(site[2], &zone) || fabs(weather->latitude) > 90 || fabs(weather->longitude) > 180 ||
        fabs(zone) > 14) {
        problem_error(epw->problems, epw->line, "LOCATION needs a latitude, longitude and time zone as fields 7 to 9");
        return false;
    }
    weather->zone_s = llround(zone * 3600);
    text_copy(weather->name, sizeof weather->name, row->field[1]);
    return true;
}

static bool read_values(struct epw *epw, const struct row *row, int64_t end_s)
{
    for (int i = 0; i < QUANTITIES; i++) {
        const char *text = row->field[quantities[i].field];
        double value = quantities[i].missing;
        if ((*text && !number_parse(text, &value)) ||
            (value < quantities[i].missing && (value < quantities[i].low || value > quantities[i].high))) {
            problem_error(epw->problems, epw->line, "\"%.20s\" in field %d is not a %s", text, quantities[i].field + 1,
                          quantities[i].name);
            return false;
        }
        if (value >= quantities[i].missing)
            epw->missing += i == WEATHER_TEMPERATURE;
        else if (quantities[i].is_mean)
            weather_add(epw->weather, (enum quantity)i, end_s - epw->step_s / 2, fmax(value, 0));
        else
            weather_add(epw->weather, (enum quantity)i, end_s, value);
    }
    return true;
}

static bool read_whole(const char *text, int low, int high, int *value)
{
    double number;
    if (!number_parse(text, &number) || number < low || number > high || number != floor(number))
        return false;
    *value = (int)number;
    return true;
}

static bool read_data(struct epw *epw, const struct row *row)
{
    int month, day, hour, minute;
    /* Decimal commas in a comma-separated row would shift every later field. */
    if (row->count < FIELDS_NEEDED || row->count > 35) {
        problem_error(epw->problems, epw->line, "the row has %d fields, and EPW has %d to 35", row->count,
                      FIELDS_NEEDED);
        return false;
    }
    if (!read_whole(row->field[MONTH], 1, 12, &month) ||
        !read_whole(row->field[DAY], 1, civil_days_in_month(2024, month), &day) ||
        !read_whole(row->field[HOUR], 1, 24, &hour) || !read_whole(row->field[MINUTE], 0, 60, &minute)) {
        problem_error(epw->problems, epw->line, "expected year, month, day, hour (1 to 24) and minute");
        return false;
    }
    if (month == 2 && day == 29)
        return true;
    const int64_t hour_s = weather_year_time(month, day, (hour - 1) * 3600);
    if (++epw->seen[hour_s / 3600] > 3600 / epw->step_s) {
        problem_error(epw->problems, epw->line, "%d.%d. hour %d comes again; a file holds at most one year", day, month,
                      hour);
        return false;
    }
    return read_values(epw, row, hour_s + (epw->step_s < 3600 && minute ? minute * 60 : 3600));
}

bool epw_parse(struct weather *weather, char *text, struct problems *problems)
{
    struct epw epw = {.weather = weather, .problems = problems};
    char separator = 0;
    weather->yearly = true;
    for (char *line; (line = text_line(&text));) {
        struct row row;
        int per_hour;
        epw.line++;
        if (!separator && strncasecmp(line + strspn(line, " \t\""), "LOCATION", 8) != 0)
            continue;
        if (!separator)
            separator = row_separator(line);
        row_split(&row, line, separator);
        if (!row.count)
            continue;
        if (epw.step_s ? !read_data(&epw, &row) : text_is(row.field[0], "LOCATION") && !read_location(&epw, &row))
            return false;
        if (text_is(row.field[0], "DATA PERIODS"))
            epw.step_s = 3600 / (row.count > 2 && read_whole(row.field[2], 1, 60, &per_hour) ? per_hour : 1);
    }
    if (isnan(weather->latitude)) {
        problem_error(problems, 0, "the LOCATION row cannot be read");
        return false;
    }
    if (epw.missing)
        problem_warning(problems, 0, "%d temperatures are marked as missing, and are bridged by straight lines",
                        epw.missing);
    return true;
}
