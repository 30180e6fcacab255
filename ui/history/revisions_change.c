#include "ui/history/revisions.h"

#include "core/text.h"
#include "db/store.h"
#include "regulator/config/change.h"
#include "regulator/config/merge.h"
#include "ui/remote.h"
#include "ui/simulation/project.h"
#include "ui/table.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static struct plant *edited(const struct plant *plant, const cJSON *request, struct error *error)
{
    const char *title = json_text(request, "section"), *value = json_text(request, "value");
    if (json_member(request, "edit"))
        return config_edit(plant, &(struct config_edit){json_text(request, "edit"), title, value}, error);
    return config_set_key(plant, title, json_text(request, "key"), value, error);
}

static bool propose(const char *folder, const cJSON *request, const struct revision *current, struct revision *next,
                    struct events *notes, struct error *error)
{
    const struct label who = socket_user(geteuid());
    const char *action = json_text(request, "do"), *reason = json_text(request, "reason");
    if (!strcmp(action, "restore"))
        return config_restore(folder, current, json_integer(request, "revision", 0), who.text, next, error);
    if (json_member(request, "text")) {
        *next = config_apply(current, json_text(request, "text"), who.text, reason, notes);
        return true;
    }
    if (!strcmp(action, "apply") || !current->text)
        return FAIL(error, "no controller is running on %s, so name the plant file to apply", folder);
    struct plant *plant = config_build(current->text, "", error);
    struct plant *changed = plant ? edited(plant, request, error) : NULL;
    const bool done = changed != NULL;
    if (done)
        *next = config_successor(current, changed->document.text, current->source, who.text, reason);
    plant_free(changed);
    plant_free(plant);
    return done;
}

/* Does in the store what the controller would have, and answers as it would. */
static cJSON *change_stopped(const char *folder, const cJSON *request, struct error *error)
{
    struct revision current, next = {0};
    struct recovery recovery;
    struct events *notes = allocate(1, sizeof *notes);
    notes->now_s = clock_wall_ms() / SECOND_MS;
    revision_recover(folder, config_is_usable, &current, &recovery);
    current.id = recovery.newest_id;
    struct store *store = propose(folder, request, &current, &next, notes, error) && config_check(next.text, "", error)
                              ? store_open(folder, STORE_COMMAND, error)
                              : NULL;
    cJSON *answer = NULL;
    if (store) {
        answer = config_answer(cJSON_CreateObject(), &next, notes);
        config_announce(&next, notes);
        store_add_revision(store, &next);
        store_add_events(store, notes);
    }
    if (store && !store_close(store, error)) {
        cJSON_Delete(answer);
        answer = NULL;
    }
    revision_free(&current);
    revision_free(&next);
    free(notes);
    return answer;
}

static enum exit_status change(const struct arguments *arguments, cJSON *request)
{
    const char *folder = cli_folder(arguments);
    struct error error;
    /* Whoever holds the lock is the controller. A folder that does not exist is not made by a slip of the hand. */
    const int lock = access(folder, F_OK) == 0 ? socket_lock_folder(folder, &error) : -1;
    cJSON *answer = lock < 0 ? remote_ask(arguments, request) : change_stopped(folder, request, &error);
    if (lock >= 0) {
        cJSON_Delete(request);
        close(lock);
    }
    if (!answer)
        return lock < 0 ? EXIT_FAILED : cli_fail(&error);
    const cJSON *note;
    if (cli_option(arguments, "json")) {
        /* Another command prints its own. */
        if (!strcmp(arguments->command->name, "config") || !strcmp(arguments->command->name, "period"))
            json_print(answer);
    } else {
        cJSON_ArrayForEach(note, json_member(answer, "notes")) print_line("%s", cJSON_GetStringValue(note));
        print_line("Revision %.0f %s.", json_number(answer, "revision"),
                   lock < 0 ? "is in force" : "takes effect at the next start");
    }
    cJSON_Delete(answer);
    return EXIT_DONE;
}

enum exit_status revisions_restore(const struct arguments *arguments)
{
    int id;
    if (!integer_parse(arguments->words[0], &id))
        return cli_misuse(arguments, "\"%s\" is not a revision's number", arguments->words[0]);
    cJSON *request = socket_request("restore");
    cJSON_AddNumberToObject(request, "revision", id);
    return change(arguments, request);
}

enum exit_status revisions_apply(const struct arguments *arguments)
{
    struct project project = {0};
    if (arguments->count && !project_load(&project, arguments->words[0]))
        return EXIT_FAILED;
    cJSON *request = socket_request("apply");
    if (project.plant) {
        char reason[200];
        text_format(reason, sizeof reason, "applied %s", arguments->words[0]);
        cJSON_AddStringToObject(request, "text", project.plant->document.text);
        cJSON_AddStringToObject(request, "reason",
                                cli_option(arguments, "reason") ? cli_option(arguments, "reason") : reason);
    }
    project_free(&project);
    return change(arguments, request);
}

enum exit_status revisions_set_key(const struct arguments *arguments, const char *section, const char *key,
                                   const char *value, const char *reason)
{
    char described[200];
    text_format(described, sizeof described, "[%s] %s = %s", section, key, value);
    cJSON *request = socket_request("set_key");
    cJSON_AddStringToObject(request, "section", section);
    cJSON_AddStringToObject(request, "key", key);
    cJSON_AddStringToObject(request, "value", value);
    cJSON_AddStringToObject(request, "reason", reason ? reason : described);
    return change(arguments, request);
}

enum exit_status revisions_set(const struct arguments *arguments)
{
    return revisions_set_key(arguments, arguments->words[0], arguments->words[1], arguments->words[2],
                             cli_option(arguments, "reason"));
}

enum exit_status revisions_edit(const struct arguments *arguments, const struct config_edit *edit)
{
    cJSON *request = socket_request("edit");
    cJSON_AddStringToObject(request, "edit", edit->name);
    cJSON_AddStringToObject(request, "section", edit->title);
    cJSON_AddStringToObject(request, "value", edit->text);
    char described[200];
    config_edit_describe(edit, described, sizeof described);
    cJSON_AddStringToObject(request, "reason",
                            cli_option(arguments, "reason") ? cli_option(arguments, "reason") : described);
    return change(arguments, request);
}
