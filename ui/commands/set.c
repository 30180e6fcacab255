#include "core/number.h"
#include "ui/remote.h"

static enum exit_status run(const struct arguments *arguments)
{
    double value;
    if (!value_parse(arguments->words[1], &value))
        return cli_misuse(arguments, "\"%s\" is not a number, on or off", arguments->words[1]);
    cJSON *request = socket_request("set");
    cJSON_AddStringToObject(request, "point", arguments->words[0]);
    cJSON_AddNumberToObject(request, "value", value);
    return remote_do(arguments, request);
}

const struct command set_command = {
    .name = "set",
    .usage = "POINT VALUE",
    .summary = "write a point of the running controller",
    .words_min = 2,
    .words_max = 2,
    .options = {STATE_OPTION},
    .run = run,
};
