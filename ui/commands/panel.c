#include "ui/panel/panel.h"
#include "regulator/panel/settings.h"
#include "ui/cli.h"

static enum exit_status run(const struct arguments *arguments)
{
    const char *name = cli_option(arguments, "language");
    struct error error;
    const int language = name ? settings_choose(name, language_names, &error) : -1;
    if (name && language < 0)
        return cli_misuse(arguments, "--language: %s", error.text);
    return panel_run(cli_folder(arguments), language, &error) ? EXIT_DONE : cli_fail(&error);
}

const struct command panel_command = {
    .name = "panel",
    .usage = "",
    .summary = "open the PKDM keypad and display",
    .details = "Press ? in it for help, and q to leave. The controller runs on.",
    .options = {{"language", "en|cs", "English or Czech (default: as the plant file says)"}, STATE_OPTION},
    .run = run,
};
