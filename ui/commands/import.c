#include "ui/import/import.h"
#include "core/json.h"
#include "ui/cli.h"
#include "ui/simulation/project.h"
#include "ui/table.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { LARGEST_FILE_MB = 1000 };

static bool read_log(struct import *import, const char *const *choices, size_t count)
{
    struct stat about;
    if (stat(import->problems.file, &about) == 0 && about.st_size > (off_t)LARGEST_FILE_MB * 1000 * 1000) {
        problem_error(&import->problems, 0, "it is larger than %d MB; split it, and import the parts", LARGEST_FILE_MB);
        return false;
    }
    FILE *file = fopen(import->problems.file, "re");
    if (!file) {
        problem_error(&import->problems, 0, "%s", strerror(errno));
        return false;
    }
    struct readings *readings = readings_open(
        file, "its first 400 lines have no row of a time (2026-01-15 06:00) and values", &import->problems);
    const bool read =
        readings && import_choose_columns(import, readings, choices, count) && import_sort(import, readings);
    readings_close(readings);
    fclose(file);
    return read;
}

static enum exit_status import_log(const struct arguments *arguments, struct import *import, const char *const *choices,
                                   size_t count)
{
    struct error error = {"nothing was imported"};
    const bool read = read_log(import, choices, count);
    problems_print(&import->problems, stderr);
    const bool done = read && import_store(import, cli_folder(arguments), &error);
    if (done && cli_option(arguments, "json"))
        import_print_json(import);
    else if (done)
        import_print(import, cli_folder(arguments));
    sqlite3_close(import->sorted);
    for (size_t i = 0; i < import->unused_count; i++)
        free(import->unused[i]);
    free(import->unused);
    free(import->columns);
    problems_free(&import->problems);
    return done ? EXIT_DONE : cli_fail(&error);
}

static enum exit_status remove_import(const struct arguments *arguments)
{
    struct error error;
    int id;
    int64_t readings;
    if (arguments->count || !integer_parse(cli_option(arguments, "remove"), &id))
        return cli_misuse(arguments, "--remove takes the number of an import, and no files");
    if (!import_remove(cli_folder(arguments), id, &readings, &error))
        return cli_fail(&error);
    if (cli_option(arguments, "json"))
        print_line("{\"removed\": %" PRId64 "}", readings);
    else
        print_line("Removed the %" PRId64 " readings of import %d.", readings, id);
    return EXIT_DONE;
}

static enum exit_status run(const struct arguments *arguments)
{
    if (cli_option(arguments, "remove"))
        return remove_import(arguments);
    if (arguments->count < 2)
        return cli_misuse(arguments, "an argument is missing");
    struct import import = {.problems = {.file = arguments->words[1]}};
    for (const char *text; (text = cli_nth_option(arguments, "bad", import.mark_count)); import.mark_count++)
        if (import.mark_count == FAULT_MARKS_MOST || !number_parse(text, &import.marks[import.mark_count]))
            return cli_misuse(arguments, "--bad takes a number, at most %d times", FAULT_MARKS_MOST);
    const char **choices = NULL;
    size_t count = 0;
    enum exit_status status = EXIT_DONE;
    for (const char *text; status == EXIT_DONE && (text = cli_nth_option(arguments, "column", count));) {
        *APPEND(choices, count) = text;
        if (!strchr(text, '='))
            status = cli_misuse(arguments, "--column takes TITLE=POINT, such as t_amb=outdoor, not \"%s\"", text);
    }
    struct project project;
    if (status == EXIT_DONE && !project_load(&project, arguments->words[0]))
        status = EXIT_FAILED;
    if (status == EXIT_DONE) {
        import.plant = project.plant;
        status = import_log(arguments, &import, choices, count);
        project_free(&project);
    }
    free(choices);
    return status;
}

const struct command import_command = {
    .name = "import",
    .usage = "PLANT FILE",
    .summary = "put a CSV log into the history",
    .details =
        "A column that is titled with a point's name or alias needs no --column. What the history already has\n"
        "stays, and a file with an error adds nothing. The controller may be running. A file has at most 1000 MB.",
    .words_max = 2,
    .options = {{"column", "TITLE=POINT", "where a column goes; give it once for each"},
                {"bad", "VALUE", "another value by which the logger marks a fault; may be repeated"},
                {"remove", "NUMBER", "take an earlier import out again"},
                JSON_OPTION,
                STATE_OPTION},
    .run = run,
};
