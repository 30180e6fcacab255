#include "core/text.h"
#include "ui/remote.h"

static enum exit_status run(const struct arguments *arguments)
{
    enum exit_status status = EXIT_DONE;
    for (int i = 0; i < arguments->count || i == 0; i++) {
        cJSON *request = socket_request("ack");
        if (i < arguments->count && !text_is(arguments->words[i], "all"))
            cJSON_AddStringToObject(request, "alarm", arguments->words[i]);
        if (remote_do(arguments, request) != EXIT_DONE)
            status = EXIT_FAILED;
    }
    return status;
}

const struct command ack_command = {
    .name = "ack",
    .usage = "[ALARM...]",
    .summary = "acknowledge alarms",
    .details = "An alarm is named as \"promos status\" lists it. With none named, all are acknowledged.",
    .words_max = ANY_NUMBER_OF,
    .options = {STATE_OPTION},
    .run = run,
};
