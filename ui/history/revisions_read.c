#include "ui/history/revisions.h"

#include "core/file.h"
#include "core/json.h"
#include "core/settings/edit.h"
#include "core/text.h"
#include "db/revision.h"
#include "ui/history/archive.h"
#include "ui/history/revisions_json.h"
#include "ui/table.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void print_log(const cJSON *list)
{
    struct table table = {.layout = "rllll"};
    const cJSON *item;
    table_titles(&table, "Revision|Time|CRC|Author|Reason");
    cJSON_ArrayForEach(item, list)
    {
        table_number(&table, json_number(item, "revision"), 0);
        table_cell(&table, "%s", clock_text(json_integer(item, "time", 0)).text);
        table_cell(&table, "%s", json_flag(item, "sound") ? json_text(item, "crc") : "DAMAGED");
        table_cell(&table, "%s", json_text(item, "author"));
        table_cell(&table, "%s", json_text(item, "reason"));
    }
    table_print(&table);
}

enum exit_status revisions_log(const struct arguments *arguments)
{
    struct archive archive;
    const enum exit_status status = archive_open(&archive, arguments, 0);
    cJSON *result = cJSON_CreateObject(), *list = status == EXIT_DONE ? revisions_json_log(archive.db) : NULL;
    cJSON_AddItemToObject(result, "revisions", list);
    if (status == EXIT_DONE && cli_option(arguments, "json"))
        json_print(result);
    else if (status == EXIT_DONE)
        print_log(list);
    cJSON_Delete(result);
    archive_close(&archive);
    return status;
}

/* `word` is a revision's number, or NULL for the newest sound one. */
static bool fetch(const struct arguments *arguments, const char *word, struct revision *revision, struct error *error)
{
    const char *folder = cli_folder(arguments);
    struct recovery recovery;
    int id;
    *revision = (struct revision){0};
    if (word)
        return integer_parse(word, &id) ? revision_fetch(folder, id, revision, error)
                                        : FAIL(error, "\"%s\" is not a revision's number", word);
    sqlite3 *db;
    const enum database_outcome outcome = database_open(folder, false, &db, error);
    sqlite3_close(db);
    if (outcome == DATABASE_OPEN)
        error_set(error, "%s holds no sound configuration", folder);
    return outcome != DATABASE_NEWER && revision_recover(folder, NULL, revision, &recovery);
}

static void print_text(char *text)
{
    if (!isatty(STDOUT_FILENO)) {
        fputs(text, stdout);
        return;
    }
    for (const char *line; (line = text_line(&text));)
        print_line("%s", line);
}

enum exit_status revisions_show(const struct arguments *arguments)
{
    struct revision revision;
    struct error error;
    if (!fetch(arguments, arguments->count ? arguments->words[0] : NULL, &revision, &error))
        return cli_fail(&error);
    if (cli_option(arguments, "json")) {
        cJSON *result = cJSON_CreateObject();
        revisions_json_describe(result, &revision);
        cJSON_AddStringToObject(result, "text", revision.text);
        json_print(result);
        cJSON_Delete(result);
    } else {
        print_text(revision.text);
    }
    revision_free(&revision);
    return EXIT_DONE;
}

enum exit_status revisions_export(const struct arguments *arguments)
{
    struct revision revision;
    struct error error;
    if (!arguments->count || !strcmp(arguments->words[0], "-")) {
        struct arguments newest = *arguments;
        newest.count = 0;
        return revisions_show(&newest);
    }
    const bool done = fetch(arguments, NULL, &revision, &error) &&
                      file_replace(arguments->words[0], revision.text, strlen(revision.text), &error);
    revision_free(&revision);
    return done ? EXIT_DONE : cli_fail(&error);
}

/* A revision's number, "source", or a file. */
static char *text_of(const struct arguments *arguments, const char *word, const struct revision *newest,
                     struct error *error)
{
    struct revision revision;
    int id;
    if (!strcmp(word, "source"))
        return duplicate(newest->source);
    if (!integer_parse(word, &id))
        return file_read_text(word, DOCUMENT_LIMIT, error);
    char *text = fetch(arguments, word, &revision, error) ? duplicate(revision.text) : NULL;
    revision_free(&revision);
    return text;
}

static void print_differences(const char *from, const char *to, bool json)
{
    cJSON *result = cJSON_CreateObject(), *list = revisions_json_differences(from, to);
    cJSON_AddItemToObject(result, "differences", list);
    char *lines = revisions_json_lines(list), *rest = lines;
    for (const char *line; !json && (line = text_line(&rest)) && *line;)
        print_line("%s", line);
    free(lines);
    if (json)
        json_print(result);
    cJSON_Delete(result);
}

enum exit_status revisions_diff(const struct arguments *arguments)
{
    struct revision newest;
    struct error error;
    if (!fetch(arguments, NULL, &newest, &error))
        return cli_fail(&error);
    const struct label previous = number_text((double)(newest.id > 1 ? newest.id - 1 : 1));
    char *from = text_of(arguments, arguments->count ? arguments->words[0] : previous.text, &newest, &error);
    char *to = !from                  ? NULL
               : arguments->count > 1 ? text_of(arguments, arguments->words[1], &newest, &error)
                                      : duplicate(newest.text);
    const enum exit_status status = to ? EXIT_DONE : cli_fail(&error);
    if (to)
        print_differences(from, to, cli_option(arguments, "json"));
    free(from);
    free(to);
    revision_free(&newest);
    return status;
}

char *revisions_newest_text(const struct arguments *arguments, struct error *error)
{
    struct revision revision;
    char *text = fetch(arguments, NULL, &revision, error) ? duplicate(revision.text) : NULL;
    revision_free(&revision);
    return text;
}
