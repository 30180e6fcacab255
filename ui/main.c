#include "core/text.h"
#include "ui/cli.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

extern const struct command import_command, demo_command, check_command, test_command, simulate_command, run_command,
    status_command, get_command, set_command, hand_command, ack_command, why_command, mode_command, config_command,
    history_command, events_command, report_command, diagnose_command, panel_command, pin_command, password_command,
    tune_command, fit_command, horizon_command, map_command, probe_command, decode_command, period_command,
    notify_command;

static const struct command *const commands[] = {
    &demo_command,    &check_command,  &test_command,   &simulate_command, &run_command,      &panel_command,
    &status_command,  &get_command,    &set_command,    &hand_command,     &ack_command,      &why_command,
    &mode_command,    &config_command, &period_command, &pin_command,      &password_command, &history_command,
    &events_command,  &import_command, &report_command, &diagnose_command, &fit_command,      &tune_command,
    &horizon_command, &probe_command,  &map_command,    &decode_command,   &notify_command,
};

static void print_commands(FILE *out)
{
    fputs("Usage: promos COMMAND [options]\n\nA heating-plant controller. Start with \"promos demo\".\n\nCommands:\n",
          out);
    for (size_t i = 0; i < COUNT(commands); i++)
        fprintf(out, "  %-10s %s\n", commands[i]->name, commands[i]->summary);
    fputs("\n\"promos COMMAND --help\" tells more; \"promos --version\" gives the version.\n"
          "Exit status: 0 done, 1 failed, 2 wrong usage.\n",
          out);
}

static enum exit_status dispatch(int argc, char **argv)
{
    if (argc < 2) {
        print_commands(stderr);
        return EXIT_USAGE;
    }
    const bool help = !strcmp(argv[1], "--help") || !strcmp(argv[1], "-h") || !strcmp(argv[1], "help");
    if (help && argc == 2) {
        print_commands(stdout);
        return EXIT_DONE;
    }
    if (!strcmp(argv[1], "--version")) {
        puts("promos " PROMOS_VERSION);
        return EXIT_DONE;
    }
    struct nearest nearest = {.word = argv[1 + help]};
    for (size_t i = 0; i < COUNT(commands); i++) {
        if (!strcmp(nearest.word, commands[i]->name))
            return help ? cli_run(commands[i], 2, (char *[]){argv[2], "--help", NULL})
                        : cli_run(commands[i], argc - 1, argv + 1);
        nearest_offer(&nearest, commands[i]->name);
    }
    complain("promos: there is no command \"%s\"%s", nearest.word, nearest_hint(&nearest));
    complain("Usage: promos COMMAND [options]; --help lists the commands.");
    return EXIT_USAGE;
}

int main(int argc, char **argv)
{
    const enum exit_status status = dispatch(argc, argv);
    if (fflush(stdout) == 0 && !ferror(stdout))
        return (int)status;
    complain("promos: cannot write the output: %s", strerror(errno));
    return EXIT_FAILED;
}
