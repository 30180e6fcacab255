#include "ui/history/events.h"
#include "core/json.h"
#include "core/language/sentence.h"
#include "ui/history/archive.h"
#include "ui/language.h"
#include "ui/table.h"

enum { USUAL_COUNT = 100 };

static void print_json(sqlite3_stmt *rows, int *status)
{
    cJSON *result = cJSON_CreateObject(), *events = cJSON_AddArrayToObject(result, "events");
    while ((*status = sqlite3_step(rows)) == SQLITE_ROW)
        events_add_json(events, rows);
    json_print(result);
    cJSON_Delete(result);
}

static void print_rows(sqlite3_stmt *rows, const struct dictionary *dictionary, enum language language, bool csv,
                       int *status)
{
    struct table table = {.layout = "lllll"};
    for (size_t i = 0; i < EVENT_COLUMNS; i++)
        table_cell(&table, "%s", translate(language, event_columns[i]));
    while ((*status = sqlite3_step(rows)) == SQLITE_ROW) {
        table_cell(&table, "%s", clock_text(sqlite3_column_int64(rows, 0)).text);
        table_cell(&table, "%s", translate_in(language, "kind", database_text(rows, 1)));
        table_cell(&table, "%s", database_text(rows, 2));
        table_cell(&table, "%s", translate_in(language, "who", database_text(rows, 3)));
        table_cell(&table, "%s", sentence_translate(language, dictionary, "event", database_text(rows, 4)).text);
    }
    (csv ? table_print_csv : table_print)(&table);
}

static enum exit_status list(const struct arguments *arguments, const struct archive *archive, enum language language,
                             int64_t count)
{
    const char *kind = cli_option(arguments, "kind");
    struct error error;
    if (kind && !events_check_kind(kind, &error))
        return cli_misuse(arguments, "--kind: %s", error.text);
    const point_id point =
        arguments->count ? dictionary_find(&archive->plant->dictionary, arguments->words[0], &error) : POINT_NONE;
    if (arguments->count && !point)
        return cli_fail(&error);
    sqlite3_stmt *rows =
        events_select(archive->db, cli_option(arguments, "from") ? archive->from_s : INT64_MIN,
                      cli_option(arguments, "to") ? archive->to_s : INT64_MAX, kind ? kind : "", point, count);
    int status;
    if (cli_option(arguments, "json"))
        print_json(rows, &status);
    else
        print_rows(rows, &archive->plant->dictionary, language, cli_option(arguments, "csv"), &status);
    sqlite3_finalize(rows);
    error_set(&error, "cannot read the events: %s", sqlite3_errmsg(archive->db));
    return status == SQLITE_DONE ? EXIT_DONE : cli_fail(&error);
}

static enum exit_status run(const struct arguments *arguments)
{
    double count = cli_option(arguments, "from") ? -1 : USUAL_COUNT;
    if (!cli_number(arguments, "last", 1, 1e9, &count))
        return EXIT_USAGE;
    enum language language;
    if (!language_choose(arguments, &language))
        return EXIT_USAGE;
    struct archive archive;
    enum exit_status status = archive_open(&archive, arguments, 0);
    if (status == EXIT_DONE)
        status = list(arguments, &archive, language, (int64_t)count);
    archive_close(&archive);
    return status;
}

const struct command events_command = {
    .name = "events",
    .usage = "[POINT]",
    .summary = "show alarms, changes and other events",
    .details = "With no --from, it shows the last 100. The controller need not be running.",
    .words_max = 1,
    .options = {FROM_OPTION,
                TO_OPTION,
                {"kind", "KIND", "only alarm, clear, ack, write, hand, config, loop, access, finding or system"},
                {"last", "N", "only the last so many"},
                CSV_OPTION,
                JSON_OPTION,
                STATE_OPTION,
                LANGUAGE_OPTION},
    .run = run,
};
