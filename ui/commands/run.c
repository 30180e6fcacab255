#include "ui/cli.h"
#include "ui/world/stand_in.h"

static enum exit_status run(const struct arguments *arguments)
{
    struct project project;
    if (!project_load(&project, arguments->words[0]))
        return EXIT_FAILED;
    struct model_stand_in *stand_in = stand_in_create(false, 0, 0);
    const struct daemon_options options = {.plant_path = arguments->words[0],
                                           .plant_text = project.plant->document.text,
                                           .folder = cli_folder(arguments),
                                           .stand_in = &stand_in->calls};
    struct error error;
    const bool ran = daemon_run(&options, &error);
    stand_in_free(stand_in);
    project_free(&project);
    return ran ? EXIT_DONE : cli_fail(&error);
}

const struct command run_command = {
    .name = "run",
    .usage = "PLANT",
    .summary = "control the plant until stopped",
    .details = "It logs to standard error. SIGTERM and Ctrl-C leave the outputs in their safe state.",
    .fewest = 1,
    .most = 1,
    .options = {STATE_OPTION},
    .run = run,
};
