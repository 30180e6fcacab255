#include "ui/history/past_why.h"
#include "ui/language.h"
#include "ui/remote.h"

#include <stdio.h>

static enum exit_status run(const struct arguments *arguments)
{
    enum language language;
    if (!language_choose(arguments, &language))
        return EXIT_USAGE;
    if (cli_option(arguments, "at"))
        return past_why(arguments, language);
    cJSON *request = socket_request("why");
    cJSON_AddStringToObject(request, "point", arguments->words[0]);
    cJSON_AddStringToObject(request, "language", language_names[language]);
    cJSON *answer = remote_ask(arguments, request);
    if (!answer)
        return EXIT_FAILED;
    if (cli_option(arguments, "json"))
        json_print(json_member(answer, "tree"));
    else
        fputs(json_text(answer, "text"), stdout);
    cJSON_Delete(answer);
    return EXIT_DONE;
}

const struct command why_command = {
    .name = "why",
    .usage = "POINT",
    .summary = "explain why a point has its value",
    .details = "Prints a tree from the point back to its inputs, with live values. A * marks what decides.\n"
               "POINT may also be a loop, such as ut1.",
    .words_min = 1,
    .words_max = 1,
    .options = {{"at", "TIME", "explain the past, such as \"yesterday 6:00\"; the controller need not run"},
                STATE_OPTION,
                JSON_OPTION,
                LANGUAGE_OPTION},
    .run = run,
};
