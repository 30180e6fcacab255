#include "core/settings/settings.h"
#include "ui/remote.h"

static enum exit_status run(const struct arguments *arguments)
{
    struct error error;
    if (settings_choose(arguments->words[0], (const char *const[]){"run", "blocked", "halt", NULL}, &error) < 0)
        return cli_misuse(arguments, "%s", error.text);
    cJSON *request = socket_request("mode");
    cJSON_AddStringToObject(request, "mode", arguments->words[0]);
    return remote_do(arguments, request);
}

const struct command mode_command = {
    .name = "mode",
    .usage = "run|blocked|halt",
    .summary = "switch between RUN, RUN with outputs blocked, and HALT",
    .details = "blocked: gates and loops run, but every output keeps its safe value. For commissioning.\n"
               "halt: only the inputs are read, and outputs are safe.\n"
               "HALT and blocked outlive a crash, but not a stop or a reboot.",
    .words_min = 1,
    .words_max = 1,
    .options = {STATE_OPTION},
    .run = run,
};
