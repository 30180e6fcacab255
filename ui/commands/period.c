#include "core/json.h"
#include "core/text.h"
#include "regulator/config/edit.h"
#include "regulator/config/merge.h"
#include "ui/history/revisions.h"
#include "ui/table.h"

#include <stdlib.h>
#include <string.h>

enum period_action { PERIOD_LIST, PERIOD_ADD, PERIOD_REMOVE };

static void print_periods(const struct schedule *schedule, bool json)
{
    cJSON *answer = cJSON_CreateObject(), *list = cJSON_AddArrayToObject(answer, "periods");
    cJSON_AddStringToObject(answer, "holidays", country_names[schedule->holidays]);
    cJSON_AddBoolToObject(answer, "whole_holidays", schedule->whole_holidays);
    for (int i = 0; i < schedule->periods.count; i++) {
        char text[PERIOD_TEXT_SIZE];
        period_format_short(&schedule->periods.items[i], text, sizeof text);
        cJSON_AddItemToArray(list, cJSON_CreateString(text));
        if (!json)
            print_line("%2d  %s", i + 1, text);
    }
    if (json)
        json_print(answer);
    else if (schedule->whole_holidays)
        print_line("    holidays = %s", country_names[schedule->holidays]);
    else if (!schedule->periods.count)
        print_line("never");
    cJSON_Delete(answer);
}

static enum exit_status list(const struct arguments *arguments, const char *name)
{
    struct error error;
    char *text = revisions_newest_text(arguments, &error);
    struct plant *plant = text ? config_build(text, "", &error) : NULL;
    const struct schedule *schedule = plant ? config_find_schedule(plant, name, &error) : NULL;
    const enum exit_status status = schedule ? EXIT_DONE : cli_fail(&error);
    if (schedule)
        print_periods(schedule, cli_option(arguments, "json") != NULL);
    plant_free(plant);
    free(text);
    return status;
}

/* The log should say which period went, which its place in the list does not. */
static void spell_out_number(const struct arguments *arguments, char *period, size_t size)
{
    struct error ignored;
    int number;
    if (strspn(period, "0123456789") != strlen(period) || !integer_parse(period, &number))
        return;
    char *text = revisions_newest_text(arguments, &ignored);
    struct plant *plant = text ? config_build(text, "", &ignored) : NULL;
    const struct schedule *schedule = plant ? config_find_schedule(plant, arguments->words[1], &ignored) : NULL;
    if (schedule && number >= 1 && number <= schedule->periods.count)
        period_format_short(&schedule->periods.items[number - 1], period, size);
    plant_free(plant);
    free(text);
}

static enum exit_status run(const struct arguments *arguments)
{
    static const char *const actions[] = {"list", "add", "remove", NULL};
    struct error error;
    const int action = settings_choose(arguments->words[0], actions, &error);
    if (action < 0)
        return cli_misuse(arguments, "%s", error.text);
    if ((action == PERIOD_LIST) != (arguments->count == 2))
        return cli_misuse(arguments, "wrong number of arguments for %s", actions[action]);
    if (action == PERIOD_LIST)
        return list(arguments, arguments->words[1]);
    char period[DOCUMENT_LINE_LIMIT] = "";
    for (int i = 2; i < arguments->count; i++)
        text_append(period, sizeof period, "%s%s", i > 2 ? " " : "", arguments->words[i]);
    if (action == PERIOD_REMOVE)
        spell_out_number(arguments, period, sizeof period);
    const char *name = config_edit_names[action == PERIOD_ADD ? EDIT_ADD_PERIOD : EDIT_REMOVE_PERIOD];
    return revisions_edit(arguments, &(struct config_edit){name, arguments->words[1], period});
}

const struct command period_command = {
    .name = "period",
    .usage = "list|add|remove SCHEDULE [PERIOD]",
    .summary = "list a schedule's periods, or add or remove one",
    .details = "  promos period add U1 9.2.2027-15.2.2027     a week of setback\n"
               "  promos period add U1 except 16.1.2027       a day without it\n"
               "  promos period remove U1 except 16.1.2027    or by its number in the list\n\n"
               "With the controller stopped, a change takes effect at its next start.",
    .words_min = 2,
    .words_max = ANY_NUMBER_OF,
    .options = {{"reason", "TEXT", "why, for the log"}, JSON_OPTION, STATE_OPTION},
    .run = run,
};
