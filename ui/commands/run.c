#include "db/database.h"
#include "ui/cli.h"
#include "ui/simulation/model_emulator.h"
#include "ui/web/web.h"

#include <stdlib.h>
#include <unistd.h>

static bool has_run_before(const char *folder)
{
    char *database = database_path(folder), *backup = allocate_text("%s/config.backup", folder);
    const bool found = access(database, F_OK) == 0 || access(backup, F_OK) == 0;
    free(database);
    free(backup);
    return found;
}

static enum exit_status run(const struct arguments *arguments)
{
    struct project project;
    const bool sound = project_load(&project, arguments->words[0]);
    project_free(&project);
    /* A plant that has run must come back after a power cut, whatever has become of its file. */
    if (!sound && !has_run_before(cli_folder(arguments)))
        return EXIT_FAILED;
    struct model_emulator *emulator = model_emulator_create(false, 0, 0);
    const struct daemon_options options = {.plant_path = arguments->words[0],
                                           .folder = cli_folder(arguments),
                                           .mode = cli_option(arguments, "halt")      ? MODE_HALT
                                                   : cli_option(arguments, "blocked") ? MODE_BLOCKED
                                                                                      : MODE_RUN,
                                           .cold = cli_option(arguments, "cold"),
                                           .program = "/proc/self/exe",
                                           .emulator = &emulator->calls,
                                           .front_end = &web_front_end};
    struct error error;
    const bool ran = daemon_run(&options, &error);
    model_emulator_free(emulator);
    return ran ? EXIT_DONE : cli_fail(&error);
}

const struct command run_command = {
    .name = "run",
    .usage = "PLANT",
    .summary = "control the plant until stopped",
    .details = "It logs to standard error. SIGTERM and Ctrl-C leave the outputs in their safe state.\n"
               "SIGHUP applies the plant file again. HALT and blocked outlive a crash, but not a stop or a reboot.",
    .words_min = 1,
    .words_max = 1,
    .options = {{"cold", NULL, "clear counters, R points, latches, alarms, integrators and valve estimates"},
                {"blocked", NULL, "run with every output at its safe value, for commissioning"},
                {"halt", NULL, "start in HALT"},
                STATE_OPTION},
    .run = run,
};
