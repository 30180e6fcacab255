#include "ui/panel/panel.h"
#include "ui/cli.h"
#include "ui/language.h"

static enum exit_status run(const struct arguments *arguments)
{
    enum language language;
    if (!language_choose(arguments, &language))
        return EXIT_USAGE;
    struct error error;
    return panel_run(cli_folder(arguments), language_asked(arguments) ? (int)language : -1, "", &error)
               ? EXIT_DONE
               : cli_fail(&error);
}

const struct command panel_command = {
    .name = "panel",
    .usage = "",
    .summary = "open the PKDM keypad and display",
    .details = "Press ? in it for help, and q to leave. The controller runs on.",
    .options = {{"language", "en|cs", "English or Czech (default: $PROMOS_LANGUAGE, or as the plant file says)"},
                STATE_OPTION},
    .run = run,
};
