/* The command line: each command is one file that fills in a struct command, and one row in main.c. */
#pragma once

#include "core/error.h"

enum exit_status { EXIT_DONE, EXIT_FAILED, EXIT_USAGE };

enum { OPTIONS_MOST = 16, ANY_NUMBER_OF = 100000 };

struct command_option {
    const char *name;
    const char *argument; /* NULL for a switch */
    const char *help;
};

#define STATE_OPTION                                                                                                   \
    {                                                                                                                  \
        "state", "DIR", "the folder with promos.db and the control socket"                                             \
    }
#define JSON_OPTION                                                                                                    \
    {                                                                                                                  \
        "json", NULL, "print JSON"                                                                                     \
    }

#define CSV_OPTION                                                                                                     \
    {                                                                                                                  \
        "csv", NULL, "print CSV"                                                                                       \
    }

struct given_option {
    const char *name, *value;
};

struct arguments {
    const struct command *command;
    const char *values[OPTIONS_MOST];
    struct given_option *given; /* all, in order */
    size_t given_count;
    char **words;
    int count;
};

struct command {
    const char *name;
    const char *usage; /* the words after the name */
    const char *summary;
    const char *details;      /* may be NULL */
    int words_min, words_max; /* words */
    struct command_option options[OPTIONS_MOST];
    enum exit_status (*run)(const struct arguments *arguments);
};

enum exit_status cli_run(const struct command *command, int argc, char **argv);

/* NULL if the option was not given; "" for a switch that was. */
const char *cli_option(const struct arguments *arguments, const char *name);

/* For an option that may be repeated. NULL past the last. */
const char *cli_nth_option(const struct arguments *arguments, const char *name, size_t index);

/* The state folder, given or default. */
const char *cli_folder(const struct arguments *arguments);

/* Reads a numeric option into `value`, which it leaves alone if there is none. False after a usage message. */
bool cli_number(const struct arguments *arguments, const char *name, double low, double high, double *value);

/* These print a message and return the status to end with. */
PRINTF(2, 3) enum exit_status cli_misuse(const struct arguments *arguments, const char *format, ...);
enum exit_status cli_fail(const struct error *error);
