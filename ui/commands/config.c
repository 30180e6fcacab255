#include "ui/history/revisions.h"

#include "core/settings/settings.h"

static const struct {
    const char *name;
    int words_min, words_max;
    enum exit_status (*run)(const struct arguments *arguments);
} actions[] = {
    {"log", 0, 0, revisions_log},       {"show", 0, 1, revisions_show},       {"diff", 0, 2, revisions_diff},
    {"export", 0, 1, revisions_export}, {"restore", 1, 1, revisions_restore}, {"apply", 0, 1, revisions_apply},
    {"set", 3, 3, revisions_set},
};

static enum exit_status run(const struct arguments *arguments)
{
    const char *names[COUNT(actions) + 1] = {NULL};
    struct error error;
    for (size_t i = 0; i < COUNT(actions); i++)
        names[i] = actions[i].name;
    const int action = settings_choose(arguments->words[0], names, &error);
    if (action < 0)
        return cli_misuse(arguments, "%s", error.text);
    struct arguments rest = *arguments;
    rest.words++;
    rest.count--;
    if (rest.count < actions[action].words_min || rest.count > actions[action].words_max)
        return cli_misuse(arguments, "wrong number of arguments for %s", actions[action].name);
    return actions[action].run(&rest);
}

const struct command config_command = {
    .name = "config",
    .usage = "ACTION [ARGUMENT...]",
    .summary = "show, compare, change or restore the configuration",
    .details = "  log                    list the revisions\n"
               "  show [REVISION]        print one (default: the newest)\n"
               "  diff [FROM [TO]]       compare revisions or files, key by key (default: the last change);\n"
               "                         \"diff source\" lists the operators' changes\n"
               "  export [FILE]          write the newest as a plant file, with the operators' changes\n"
               "  restore REVISION       make an earlier one the newest\n"
               "  apply [FILE]           swap a plant file in, keeping the operators' changes\n"
               "                         (default: the running controller's own)\n"
               "  set SECTION KEY VALUE  change one key\n\n"
               "With the controller stopped, a change takes effect at its next start.",
    .words_min = 1,
    .words_max = 4,
    .options = {{"reason", "TEXT", "why, for the log (apply, set)"}, JSON_OPTION, STATE_OPTION},
    .run = run,
};
