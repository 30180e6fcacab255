#include "ui/cli.h"

#include "core/number.h"
#include "core/text.h"
#include "regulator/daemon/front_ends/socket.h"

#include <ctype.h>
#include <getopt.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_OPTION = 256 };

static void print_help(const struct command *command)
{
    printf("Usage: promos %s%s%s [options]\n\n%c%s.\n", command->name, *command->usage ? " " : "", command->usage,
           toupper((unsigned char)command->summary[0]), command->summary + 1);
    if (command->details)
        printf("\n%s\n", command->details);
    puts("\nOptions:");
    for (const struct command_option *option = command->options; option->name; option++) {
        struct label left;
        text_format(left.text, sizeof left.text, "--%s %s", option->name, option->argument ? option->argument : "");
        printf("  %-20s %s\n", left.text, option->help);
    }
    printf("  %-20s %s\n", "--help", "show this text");
}

enum exit_status cli_misuse(const struct arguments *arguments, const char *format, ...)
{
    char text[400];
    va_list list;
    va_start(list, format);
    vsnprintf(text, sizeof text, format, list);
    va_end(list);
    const struct command *command = arguments->command;
    complain("promos %s: %s", command->name, text);
    complain("Usage: promos %s%s%s [options]; --help says more.", command->name, *command->usage ? " " : "",
             command->usage);
    return EXIT_USAGE;
}

enum exit_status cli_fail(const struct error *error)
{
    complain("promos: %s", error->text);
    return EXIT_FAILED;
}

static enum exit_status unknown_option(const struct arguments *arguments, const char *word)
{
    struct nearest nearest = {.word = word};
    for (const struct command_option *option = arguments->command->options; option->name; option++) {
        struct label candidate;
        text_format(candidate.text, sizeof candidate.text, "--%s", option->name);
        nearest_offer(&nearest, candidate.text);
    }
    return cli_misuse(arguments, "cannot use the option %s%s", word, nearest_hint(&nearest));
}

static bool is_negative_number(const char *word)
{
    return word[0] == '-' && (isdigit((unsigned char)word[1]) || word[1] == '.' || word[1] == ',');
}

/* --l and --la stand for --last, also beside --language. There is room for two more options. */
static void keep_abbreviations(struct option *options)
{
    struct option *end = options, *last = NULL;
    for (; end->name; end++)
        if (text_is(end->name, "last"))
            last = end;
    if (!last)
        return;
    end[0] = end[1] = *last;
    end[0].name = "l";
    end[1].name = "la";
}

static enum exit_status parse_and_run(struct arguments *arguments, int argc, char **argv)
{
    const struct command *command = arguments->command;
    struct option options[OPTIONS_MOST + 4] = {{"help", no_argument, NULL, 'h'}};
    for (int i = 0; command->options[i].name; i++)
        options[i + 1] =
            (struct option){command->options[i].name, command->options[i].argument ? required_argument : no_argument,
                            NULL, FIRST_OPTION + i};
    keep_abbreviations(options);
    while (optind < argc) {
        const char *word = argv[optind];
        if (is_negative_number(word)) {
            arguments->words[arguments->count++] = argv[optind++];
            continue;
        }
        const int found = getopt_long(argc, argv, "-:h", options, NULL);
        if (found == 'h') {
            print_help(command);
            return EXIT_DONE;
        }
        if (found == ':')
            return cli_misuse(arguments, "%s needs a value", word);
        if (found == '?')
            return unknown_option(arguments, word);
        if (found == 1)
            arguments->words[arguments->count++] = optarg;
        if (found >= FIRST_OPTION) {
            arguments->values[found - FIRST_OPTION] = optarg ? optarg : "";
            *APPEND(arguments->given, arguments->given_count) =
                (struct given_option){command->options[found - FIRST_OPTION].name, optarg ? optarg : ""};
        }
        while (found == -1 && optind < argc)
            arguments->words[arguments->count++] = argv[optind++];
    }
    if (arguments->count < command->words_min)
        return cli_misuse(arguments, "an argument is missing");
    if (arguments->count > command->words_max)
        return cli_misuse(arguments, "unexpected \"%s\"", arguments->words[command->words_max]);
    return command->run(arguments);
}

enum exit_status cli_run(const struct command *command, int argc, char **argv)
{
    struct arguments arguments = {.command = command, .words = allocate((size_t)argc, sizeof(char *))};
    const enum exit_status status = parse_and_run(&arguments, argc, argv);
    free(arguments.words);
    free(arguments.given);
    return status;
}

const char *cli_option(const struct arguments *arguments, const char *name)
{
    for (int i = 0; arguments->command->options[i].name; i++)
        if (!strcmp(arguments->command->options[i].name, name))
            return arguments->values[i];
    return NULL;
}

const char *cli_nth_option(const struct arguments *arguments, const char *name, size_t index)
{
    for (size_t i = 0; i < arguments->given_count; i++)
        if (!strcmp(arguments->given[i].name, name) && index-- == 0)
            return arguments->given[i].value;
    return NULL;
}

const char *cli_folder(const struct arguments *arguments)
{
    const char *folder = cli_option(arguments, "state");
    return folder && *folder ? folder : socket_default_folder();
}

bool cli_number(const struct arguments *arguments, const char *name, double low, double high, double *value)
{
    const char *text = cli_option(arguments, name);
    if (!text || (number_parse(text, value) && *value >= low && *value <= high))
        return true;
    cli_misuse(arguments, "--%s takes a number from %s to %s, not \"%s\"", name, number_text(low).text,
               number_text(high).text, text);
    return false;
}
