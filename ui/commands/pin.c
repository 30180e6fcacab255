#include "core/text.h"
#include "regulator/panel/settings.h"
#include "ui/history/revisions.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool read_pin(char *pin, size_t size, struct error *error)
{
    if (!isatty(STDIN_FILENO))
        return fgets(pin, (int)size, stdin) || FAIL(error, "no PIN came on standard input");
    const char *typed = getpass("New PIN: ");
    text_copy(pin, size, typed ? typed : "");
    typed = getpass("Again: ");
    return (typed && !strcmp(pin, typed)) || FAIL(error, "the two differ");
}

static enum exit_status run(const struct arguments *arguments)
{
    static const char *const levels[] = {"operator", "technician", NULL}, *const keys[] = {"operator_pin",
                                                                                           "technician_pin"};
    struct error error;
    const int level = arguments->count ? settings_choose(arguments->words[0], levels, &error) : 0;
    if (level < 0)
        return cli_misuse(arguments, "%s", error.text);
    char pin[64];
    char *hash = read_pin(pin, sizeof pin, &error) ? pin_hash(text_trim(pin), &error) : NULL;
    if (!hash)
        return cli_fail(&error);
    enum exit_status status = EXIT_DONE;
    if (arguments->count)
        status = revisions_set_key(arguments, "panel", keys[level], hash, "a new PIN");
    else
        puts(hash);
    free(hash);
    return status;
}

const struct command pin_command = {
    .name = "pin",
    .usage = "[operator|technician]",
    .summary = "set a PIN of the panel, or hash one for a plant file",
    .details = "It asks for 4 to 8 digits, or reads them from standard input. With a level named, the controller's\n"
               "configuration is changed. With none, it prints the hash for operator_pin or technician_pin in [panel].",
    .words_max = 1,
    .options = {STATE_OPTION},
    .run = run,
};
