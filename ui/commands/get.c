#include "core/number.h"
#include "ui/remote.h"

#include <stdio.h>

static enum exit_status run(const struct arguments *arguments)
{
    cJSON *request = socket_request("get");
    cJSON_AddItemToObject(request, "points",
                          cJSON_CreateStringArray((const char *const *)arguments->words, arguments->count));
    cJSON *answer = remote_ask(arguments, request);
    if (!answer)
        return EXIT_FAILED;
    const cJSON *point;
    if (cli_option(arguments, "json"))
        json_print(answer);
    else
        cJSON_ArrayForEach(point, json_member(answer, "points")) puts(number_text(json_number(point, "value")).text);
    cJSON_Delete(answer);
    return EXIT_DONE;
}

const struct command get_command = {
    .name = "get",
    .usage = "POINT...",
    .summary = "print values from the running controller",
    .details = "One value a line, or \"bad\" for a broken sensor or a silent device.",
    .words_min = 1,
    .words_max = ANY_NUMBER_OF,
    .options = {STATE_OPTION, JSON_OPTION},
    .run = run,
};
