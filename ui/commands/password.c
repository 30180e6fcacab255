#include "regulator/web/password.h"
#include "core/text.h"
#include "ui/history/revisions.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool read_password(char *password, size_t size, struct error *error)
{
    if (!isatty(STDIN_FILENO)) {
        if (!fgets(password, (int)size, stdin))
            return FAIL(error, "no password came on standard input");
        password[strcspn(password, "\r\n")] = '\0';
        return true;
    }
    const char *typed = getpass("New password: ");
    text_copy(password, size, typed ? typed : "");
    typed = getpass("Again: ");
    return (typed && !strcmp(password, typed)) || FAIL(error, "the two differ");
}

static enum exit_status run(const struct arguments *arguments)
{
    struct error error;
    char password[4 * PASSWORD_LONGEST];
    char *hash = read_password(password, sizeof password, &error) ? password_hash(password, &error) : NULL;
    explicit_bzero(password, sizeof password);
    if (!hash)
        return cli_fail(&error);
    enum exit_status status = EXIT_DONE;
    if (arguments->count) {
        char *title = allocate_text("user %s", arguments->words[0]);
        char *reason = allocate_text("a new password for %s", arguments->words[0]);
        status = revisions_set_key(arguments, title, "password", hash, reason);
        free(reason);
        free(title);
    } else {
        puts(hash);
    }
    free(hash);
    return status;
}

const struct command password_command = {
    .name = "password",
    .usage = "[USER]",
    .summary = "set a web user's password, or hash one for a plant file",
    .details = "It asks for at least 8 characters, or reads a line from standard input. With a user named, the\n"
               "controller's configuration is changed. With none, it prints the hash for password in [user NAME].",
    .words_max = 1,
    .options = {STATE_OPTION},
    .run = run,
};
