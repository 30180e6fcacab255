#include "core/file.h"
#include "core/json.h"
#include "core/text.h"
#include "regulator/scenario.h"
#include "ui/cli.h"
#include "ui/simulation/project.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { SCENARIO_FILE_LIMIT = 16 * 1024 * 1024 };

static bool run_bytes(struct scenario *scenario, const char *bytes, size_t size, struct error *error)
{
    char *text = file_decode(bytes, size, error);
    bool sensible = text || FAIL(error, "%s: %s", scenario->file, error->text);
    char *rest = text;
    for (char *line; sensible && (line = text_line(&rest));)
        sensible = scenario_run_line(scenario, line, error);
    fflush(scenario->out);
    free(text);
    return sensible;
}

/* Runs each line as it arrives, so that another program can play the plant. A file, and UTF-16, is taken whole. */
static bool run_stream(struct scenario *scenario, FILE *in, struct error *error)
{
    struct stat about;
    bool whole = fstat(fileno(in), &about) == 0 && S_ISREG(about.st_mode);
    char *bytes = allocate(SCENARIO_FILE_LIMIT + 1, 1);
    size_t size = 0;
    bool sensible = true;
    for (int byte; sensible && (byte = getc_unlocked(in)) != EOF;) {
        bytes[size++] = (char)byte;
        whole |= !scenario->line && size <= 2 && (byte == 0 || byte >= 0xFE);
        if (size > SCENARIO_FILE_LIMIT) {
            sensible = FAIL(error, "%s: too large; the limit is %d KiB", scenario->file, SCENARIO_FILE_LIMIT / 1024);
        } else if (byte == '\n' && !whole) {
            sensible = run_bytes(scenario, bytes, size, error);
            size = 0;
        }
    }
    if (ferror(in))
        sensible = FAIL(error, "%s: %s", scenario->file, strerror(errno));
    sensible = sensible && run_bytes(scenario, bytes, size, error);
    free(bytes);
    return sensible;
}

static void print_json(const struct scenario *scenario, char *misses, bool sensible, const struct error *error)
{
    cJSON *report = cJSON_CreateObject();
    cJSON_AddBoolToObject(report, "ok", sensible && !scenario->missed);
    cJSON_AddNumberToObject(report, "expectations", scenario->expectations);
    cJSON *list = cJSON_AddArrayToObject(report, "misses");
    for (const char *line; (line = text_line(&misses));)
        cJSON_AddItemToArray(list, cJSON_CreateString(line));
    if (!sensible)
        cJSON_AddStringToObject(report, "error", error->text);
    json_print(report);
    cJSON_Delete(report);
}

static bool run_scenario(const struct plant *plant, FILE *in, const char *name, bool json)
{
    char *misses = NULL;
    size_t size;
    FILE *kept = json ? open_memstream(&misses, &size) : NULL;
    struct scenario scenario;
    struct error error;
    scenario_init(&scenario, plant, name, kept ? stderr : stdout, kept ? kept : stderr);
    const bool sensible = run_stream(&scenario, in, &error);
    if (kept) {
        fclose(kept);
        print_json(&scenario, misses, sensible, &error);
    } else if (!sensible) {
        complain("%s", error.text);
    } else if (scenario.expectations) {
        complain("%s: %d of %d expectations met", name, scenario.expectations - scenario.missed, scenario.expectations);
    }
    free(misses);
    scenario_free(&scenario);
    return sensible && !scenario.missed;
}

static enum exit_status run(const struct arguments *arguments)
{
    const char *path = arguments->words[1];
    const bool piped = !strcmp(path, "-");
    struct project project;
    if (!project_load(&project, arguments->words[0]))
        return EXIT_FAILED;
    FILE *in = piped ? stdin : fopen(path, "rbe");
    if (!in)
        complain("%s: %s", path, strerror(errno));
    const bool passed = in && run_scenario(project.plant, in, piped ? "stdin" : path, cli_option(arguments, "json"));
    if (in)
        fclose(in);
    project_free(&project);
    return passed ? EXIT_DONE : EXIT_FAILED;
}

const struct command test_command = {
    .name = "test",
    .usage = "PLANT SCENARIO",
    .summary = "run a scenario in simulated time, with no device opened",
    .details = "SCENARIO may be - for standard input. One statement a line; # starts a comment:\n"
               "  start 2026-01-15 05:59:00\n"
               "  set POINT VALUE\n"
               "  fail POINT\n"
               "  hand OUTPUT VALUE|auto\n"
               "  ack [ALARM]\n"
               "  wait 90s\n"
               "  expect POINT VALUE|bad [TOLERANCE]\n"
               "  print POINT...\n"
               "  why POINT",
    .words_min = 2,
    .words_max = 2,
    .options = {JSON_OPTION},
    .run = run,
};
