#include "core/number.h"
#include "core/text.h"
#include "ui/remote.h"

static enum exit_status run(const struct arguments *arguments)
{
    double value = NAN;
    if (!text_is(arguments->words[1], "auto") && !value_parse(arguments->words[1], &value))
        return cli_misuse(arguments, "\"%s\" is not a number, on, off or auto", arguments->words[1]);
    cJSON *request = socket_request("hand");
    cJSON_AddStringToObject(request, "point", arguments->words[0]);
    cJSON_AddNumberToObject(request, "value", value);
    return remote_do(arguments, request);
}

const struct command hand_command = {
    .name = "hand",
    .usage = "OUTPUT VALUE|auto",
    .summary = "take an output under manual control, or give it back",
    .details = "It returns to automatic by itself after the station's manual_timeout.\n"
               "A loop's interlock outranks the hand.",
    .words_min = 2,
    .words_max = 2,
    .options = {STATE_OPTION},
    .run = run,
};
