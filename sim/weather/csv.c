/* The outdoor temperature from a table of readings. */
#include "sim/weather/readers.h"

#include "core/clock.h"
#include "core/readings/readings.h"
#include "core/readings/words.h"
#include "core/text.h"

#include <stdlib.h>
#include <string.h>

static bool mentions(const struct reading_series *series, const char *const *words)
{
    while (*words && !strcasestr(series->title, *words) && !strcasestr(series->subtitle, *words))
        words++;
    return *words != NULL;
}

/* How likely a column is to be the outdoor temperature; 0 if nothing speaks for it. Each sign outweighs all below. */
static int merit(const struct reading_series *series)
{
    static const char *const temperature[] = {"temp", "tepl", "°", "celsius", NULL};
    static const char *const outdoor[] = {"out", "venk", "ext", "außen", "aussen", NULL};
    static const char *const not_of_air[] = {"dew", "taupunkt", "rosn", "soil", "apparent", "feels", "direction", NULL};
    static const char *const not_outdoor[] = {"outlet", "output", "outflow", "extract", "text", NULL};
    const struct folded title = words_fold(series->title);
    /* The codes of DWD, ČHMÚ, Meteostat and NASA, and common ones of loggers. */
    const bool code = words_list_has("tt_tu|tt_10|tt_std|tt_ter|tt|tmk|t|tavg|t-avg|t2m|ta|t_amb|tamb|tt tu|tt 10",
                                     title.text, strlen(title.text));
    if (words_list_has("no|no.|nr|nr.|#|id|index|row|c.|cislo|poradi", title.text, strlen(title.text)))
        return 0;
    if (!mentions(series, temperature) &&
        words_mention(series->title, "humidity|rh|rhum|pressure|wind|precipitation|prcp|vlhkost|tlak|vitr|srazky|"
                                     "feuchte|luftfeuchte|luftfeuchtigkeit|luftdruck|niederschlag"))
        return 0;
    const bool signs[] = {
        mentions(series, temperature) && !mentions(series, not_of_air),
        mentions(series, outdoor) && !mentions(series, not_outdoor),
        code, /* even if it is empty, so that the rain does not stand in for it */
        series->has_numbers,
        series->is_value,
        series->begins_with_number,
        series->has_numbers &&
            !words_mention(series->title, "min|max|tmin|tmax|tempmin|tempmax|minimum|maximum|minimalni|maximalni"),
    };
    int sum = 0;
    for (size_t i = 0; i < COUNT(signs); i++)
        sum = 2 * sum + signs[i];
    return sum;
}

static void offer(char *list, size_t size, size_t left, const char *name)
{
    if (strlen(list) + strlen(name) + 24 < size)
        text_append(list, size, "%s%s", *list ? ", " : "", name);
    else if (!strstr(list, " more)"))
        text_append(list, size, " (and %zu more)", left);
}

static void report_choice(struct readings *readings, const char *column, bool of_sensors, struct problems *problems)
{
    size_t count;
    const struct reading_series *series = readings_series(readings, &count);
    const size_t columns = count / readings_sensor_count(readings);
    const size_t choices = of_sensors ? readings_sensor_count(readings) : columns;
    char list[220] = "", name[128], cause[96];
    for (size_t i = 0; i < choices; i++) {
        if (of_sensors)
            text_copy(name, sizeof name, series[i * columns].sensor);
        else
            text_format(name, sizeof name, "%d %s", series[i].column, series[i].title);
        offer(list, sizeof list, choices - i, text_trim(name));
    }
    if (of_sensors)
        text_format(cause, sizeof cause, "the rows are of %zu sensors", choices);
    else
        text_copy(cause, sizeof cause, "cannot tell which column is the temperature");
    if (column)
        text_append(cause, sizeof cause, " from \"%.30s\"", column);
    if (column && of_sensors)
        text_format(cause, sizeof cause, "\"%.30s\" is not one of the %zu sensors", column, choices);
    problem_error(problems, readings_first_line(readings), "%s; give --column as one of: %s", cause, list);
}

static const struct reading_series *choose_series(struct readings *readings, const char *column,
                                                  struct problems *problems)
{
    size_t count;
    struct reading_series *series = readings_series(readings, &count), *best = NULL;
    const bool one_sensor = readings_sensor_count(readings) == 1;
    bool mixed = false, tied = false;
    int best_merit = 0;
    for (size_t i = 0; i < count; i++) {
        if (column && !readings_answer_to(readings, i, column))
            continue;
        /* Home Assistant adds the columns of a thermostat to the rows of every sensor. */
        const bool is_of_others = !one_sensor && !series[i].has_numbers;
        /* A title in full goes before one that fits only without its unit or its accents. */
        const int found =
            (is_of_others ? 0 : merit(&series[i])) + (column && text_is(column, series[i].title) ? 1000 : 0);
        mixed |= best && best->sensor_index != series[i].sensor_index;
        tied |= best && found == best_merit;
        if (!best || found > best_merit) {
            best = &series[i];
            best_merit = found;
            tied = false;
        }
    }
    if (best && !mixed && !tied && (column || best_merit)) {
        best->wanted = true;
        return best;
    }
    report_choice(readings, column, mixed || (!best && !one_sensor), problems);
    return NULL;
}

struct sample {
    int64_t time_s;
    double celsius;
    int line;
};

struct samples {
    struct sample *items;
    size_t count;
    int faults, first_fault_line;
    struct label first_fault;
};

static void take_reading(struct samples *samples, const struct table_reading *reading, struct problems *problems)
{
    const bool fahrenheit = !strcmp(reading->unit, "°F"), kelvin = !strcmp(reading->unit, "K") && reading->value > 160;
    double celsius = reading->value;
    if (fahrenheit || kelvin)
        celsius = kelvin ? celsius - 273.15 : (celsius - 32) / 1.8;
    if (reading->is_switch || !words_list_has("|°C|°F|K|°", reading->unit, strlen(reading->unit))) {
        problem_error(problems, reading->line, "\"%.40s\"%s%s is not a temperature; give --column", reading->text,
                      *reading->unit ? " in " : "", reading->unit);
    } else if (fabs(kelvin ? celsius : reading->value) >= (fahrenheit ? 160 : 99)) {
        /* Loggers mark a lost sensor by 99.9, -127 or 3276.7. */
        if (!samples->faults++) {
            samples->first_fault_line = reading->line;
            text_copy(samples->first_fault.text, sizeof samples->first_fault.text, reading->text);
        }
    } else if (fabs(celsius) > 60) {
        problem_error(problems, reading->line, "%.40s °C is not an outdoor temperature", number_text(celsius).text);
    } else {
        *APPEND(samples->items, samples->count) = (struct sample){reading->time_s, celsius, reading->line};
    }
}

static int by_time(const void *a, const void *b)
{
    const struct sample *first = a, *second = b;
    if (first->time_s != second->time_s)
        return first->time_s < second->time_s ? -1 : 1;
    return first->line - second->line;
}

/* Returns the shortest step between the sorted samples, up to a day. */
static int64_t check_steps(const struct samples *samples, struct problems *problems)
{
    int64_t shortest_s = DAY_S;
    bool clashed = false;
    for (size_t i = 1; i < samples->count; i++) {
        const struct sample *sample = &samples->items[i], *before = sample - 1;
        const int64_t step_s = sample->time_s - before->time_s;
        if (step_s && step_s < shortest_s)
            shortest_s = step_s;
        if (!step_s && sample->celsius != before->celsius && !clashed) {
            problem_warning(problems, sample->line,
                            "line %d has another temperature for %s; if these are two sensors, name them in a column "
                            "titled \"sensor\"",
                            before->line, clock_text(sample->time_s).text);
            clashed = true;
        }
    }
    for (size_t i = 1; i < samples->count; i++) {
        const int64_t step_s = samples->items[i].time_s - samples->items[i - 1].time_s;
        if (step_s > LONG_GAP_S && step_s > shortest_s * 3 / 2)
            problem_warning(problems, samples->items[i].line,
                            "a gap of %s before this row is bridged by a straight line",
                            duration_text(step_s * SECOND_MS).text);
    }
    return shortest_s;
}

/* Meteostat's bulk files are in UTC and do not say so, while the same titles from elsewhere mean local time. */
static void warn_of_meteostat(struct readings *readings, struct problems *problems)
{
    size_t count;
    const struct reading_series *series = readings_series(readings, &count);
    bool bulk = count == 11 && series->column == 3 && !*series->title; /* the older form: date, hour and no titles */
    for (size_t i = 0; i < count; i++)
        bulk |= text_is(series[i].title, "temp_source");
    if (bulk && readings_assume_zone(readings))
        problem_warning(problems, readings_first_line(readings),
                        "times are read as local; for a bulk file of Meteostat, add a first line \"timezone: UTC\"");
}

static void read_temperatures(struct weather *weather, struct readings *readings, struct problems *problems)
{
    struct samples samples = {0};
    for (struct table_reading reading; readings_next(readings, "a temperature", &reading);)
        if (!isnan(reading.value))
            take_reading(&samples, &reading, problems);
    if (samples.faults)
        problem_warning(problems, samples.first_fault_line,
                        "%s is taken as a logger's mark for a gap; the file has %d of such values",
                        samples.first_fault.text, samples.faults);
    if (samples.count && !problems->errors) {
        qsort(samples.items, samples.count, sizeof *samples.items, by_time);
        weather->daily = check_steps(&samples, problems) >= DAY_S - 3600;
        warn_of_meteostat(readings, problems);
    }
    for (size_t i = 0; i < samples.count; i++)
        weather_add(weather, WEATHER_TEMPERATURE, samples.items[i].time_s, samples.items[i].celsius);
    free(samples.items);
}

bool csv_parse(struct weather *weather, char *text, const char *column, struct problems *problems)
{
    FILE *file = fmemopen(text, strlen(text), "r");
    if (!file) {
        problem_error(problems, 0, "no memory is left to read it");
        return false;
    }
    text_copy(weather->name, sizeof weather->name, "logged temperatures, no sun");
    struct readings *readings =
        readings_open(file, "neither an EPW file, nor rows of a time (2026-01-15 06:00) and a temperature", problems);
    if (readings && choose_series(readings, column, problems))
        read_temperatures(weather, readings, problems);
    readings_close(readings);
    fclose(file);
    return !problems->errors;
}
