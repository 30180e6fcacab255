#include "regulator/scenario.h"

#include "core/process/sensor.h"
#include "core/text.h"
#include "regulator/alarms.h"
#include "regulator/commands.h"
#include "regulator/scan.h"
#include "regulator/why.h"

#include <stdlib.h>
#include <string.h>

static const char author[] = "scenario";

void scenario_init(struct scenario *scenario, const struct plant *plant, const char *file, FILE *out, FILE *misses)
{
    /* A fixed moment, so that a scenario with no `start` gives the same result on any day. */
    const struct civil usual_start = {.year = 2026, .month = 1, .day = 15, .hour = 12};
    *scenario = (struct scenario){.plant = plant,
                                  .state = state_create(plant, clock_unix(&usual_start) * SECOND_MS),
                                  .file = file,
                                  .out = out,
                                  .misses = misses,
                                  .longest_wait_ms = 400 * (int64_t)DAY_MS};
    io_count_edges(&scenario->state->io, &scenario->state->image);
}

void scenario_free(struct scenario *scenario)
{
    free(scenario->state);
}

static point_id take_point(const struct scenario *scenario, char **rest, struct error *error)
{
    const char *name = text_word(rest);
    if (name)
        return dictionary_find(&scenario->plant->dictionary, name, error);
    error_set(error, "a point is missing");
    return POINT_NONE;
}

/* `instead` is the word that stands for a bad value here, if any does. */
static bool take_value(char **rest, const char *instead, double *value, struct error *error)
{
    const char *word = text_word(rest);
    *value = BAD;
    if (!word)
        return FAIL(error, "a value is missing");
    return (instead && text_is(word, instead)) || value_parse(word, value) ||
           FAIL(error, "\"%s\" is not a number", word);
}

static bool at_end(char *rest, struct error *error)
{
    return !*text_trim(rest) || FAIL(error, "unexpected \"%s\" at the end of the line", text_trim(rest));
}

static bool run_start(struct scenario *scenario, char *rest, struct error *error)
{
    struct state *state = scenario->state;
    int64_t unix_s;
    if (!clock_parse(text_trim(rest), &unix_s) || unix_s < 0)
        return FAIL(error, "\"%s\" is not a time such as 2026-01-15 05:59:00", text_trim(rest));
    moment_advance(&state->now, 0, unix_s * SECOND_MS);
    scenario->unscanned_ms = 0;
    return true;
}

static bool run_set(struct scenario *scenario, char *rest, struct error *error)
{
    const point_id point = take_point(scenario, &rest, error);
    double value;
    if (!point || !take_value(&rest, NULL, &value, error) || !at_end(rest, error))
        return false;
    const struct plant *plant = scenario->plant;
    /* The scenario plays the plant, so it may set what a device would measure, to any value. */
    if (!plant_is_terminal(plant, point) || !point_has(point, TRAIT_INPUT)) {
        if (!command_write(scenario->state, plant, point, value, author, error))
            return false;
    } else if (point_has(point, TRAIT_BINARY) && !dictionary_in_range(&plant->dictionary, point, value, error)) {
        return false;
    } else {
        scenario->state->image.value[point] = value;
    }
    if (point_is_analog(point) && !sensor_is_plausible(&plant->dictionary.info[point], value))
        scenario->state->image.value[point] = BAD;
    return true;
}

static bool run_fail(struct scenario *scenario, char *rest, struct error *error)
{
    const point_id point = take_point(scenario, &rest, error);
    if (!point || !at_end(rest, error))
        return false;
    if (!point_has(point, TRAIT_INPUT))
        return FAIL(error, "%s cannot fail: only i, AD, c and R points do", point_name(point).text);
    scenario->state->image.value[point] = BAD;
    return true;
}

static bool run_hand(struct scenario *scenario, char *rest, struct error *error)
{
    const point_id point = take_point(scenario, &rest, error);
    double value;
    return point && take_value(&rest, "auto", &value, error) && at_end(rest, error) &&
           command_hand(scenario->state, scenario->plant, point, value, author, error);
}

static bool run_wait(struct scenario *scenario, char *rest, struct error *error)
{
    struct state *state = scenario->state;
    int64_t ms;
    if (!duration_parse(text_trim(rest), &ms))
        return FAIL(error, "\"%s\" is not a duration such as 500ms, 90s or 2h", text_trim(rest));
    if (ms > scenario->longest_wait_ms)
        return FAIL(error, "one wait is at most %s", duration_text(scenario->longest_wait_ms).text);
    struct moment now = state->now;
    for (scenario->unscanned_ms += ms; scenario->unscanned_ms >= SCAN_MS; scenario->unscanned_ms -= SCAN_MS) {
        moment_advance(&now, SCAN_MS, now.wall_ms + SCAN_MS);
        state_scan(state, scenario->plant, NULL, &now);
    }
    return true;
}

static bool run_expect(struct scenario *scenario, char *rest, struct error *error)
{
    const point_id point = take_point(scenario, &rest, error);
    double wanted, tolerance = 0;
    if (!point || !take_value(&rest, "bad", &wanted, error))
        return false;
    if (*text_trim(rest) && (!take_value(&rest, NULL, &tolerance, error) || !at_end(rest, error)))
        return false;
    if (tolerance < 0)
        return FAIL(error, "a tolerance cannot be negative");
    const double found = scenario->state->image.value[point];
    scenario->expectations++;
    /* Binary arithmetic must not make 0.1 + 0.2 miss 0.3. */
    if (is_same(found, wanted) || fabs(found - wanted) <= tolerance + 1e-9 + 1e-13 * fabs(wanted))
        return true;
    scenario->missed++;
    struct error miss;
    error_set(&miss, "%s:%d: %s is %s, expected %s%s%s", scenario->file, scenario->line,
              dictionary_title(&scenario->plant->dictionary, point).text, number_text(found).text,
              number_text(wanted).text, tolerance > 0 ? " ± " : "", tolerance > 0 ? number_text(tolerance).text : "");
    fprintf(scenario->misses, "%s\n", miss.text);
    return true;
}

static bool run_print(struct scenario *scenario, char *rest, struct error *error)
{
    point_id points[DOCUMENT_LINE_LIMIT / 2];
    size_t count = 0;
    do {
        if (!(points[count++] = take_point(scenario, &rest, error)))
            return false;
    } while (*text_trim(rest) && count < COUNT(points));
    for (size_t i = 0; i < count; i++)
        fprintf(scenario->out, "%s%c", number_text(scenario->state->image.value[points[i]]).text,
                i + 1 < count ? ' ' : '\n');
    return true;
}

static bool run_ack(struct scenario *scenario, char *rest, struct error *error)
{
    return alarms_acknowledge(scenario->state, scenario->plant, text_trim(rest), author, error) >= 0;
}

static bool run_why(struct scenario *scenario, char *rest, struct error *error)
{
    struct explanation explanation;
    const bool known = why(scenario->plant, scenario->state, text_trim(rest), &explanation, error);
    explanation_print(&explanation, LANGUAGE_ENGLISH, scenario->out);
    explanation_free(&explanation);
    return known;
}

static const struct {
    const char *word;
    bool (*run)(struct scenario *scenario, char *rest, struct error *error);
} statements[] = {
    {"start", run_start},   {"set", run_set},     {"fail", run_fail}, {"hand", run_hand}, {"wait", run_wait},
    {"expect", run_expect}, {"print", run_print}, {"ack", run_ack},   {"why", run_why},
};

static bool run_statement(struct scenario *scenario, char *line, struct error *error)
{
    if (strlen(line) > DOCUMENT_LINE_LIMIT)
        return FAIL(error, "the line is longer than %d bytes", DOCUMENT_LINE_LIMIT);
    line[strcspn(line, "#\n")] = '\0';
    const char *word = text_word(&line);
    if (!word)
        return true;
    struct nearest nearest = {.word = word};
    for (size_t i = 0; i < COUNT(statements); i++) {
        if (text_is(word, statements[i].word))
            return statements[i].run(scenario, line, error);
        nearest_offer(&nearest, statements[i].word);
    }
    return FAIL(error, "there is no statement \"%.40s\"%s", word, nearest_hint(&nearest));
}

bool scenario_run_line(struct scenario *scenario, char *line, struct error *error)
{
    scenario->line++;
    return run_statement(scenario, line, error) ||
           FAIL(error, "%s:%d: %s", scenario->file, scenario->line, error->text);
}
