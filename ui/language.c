#include "ui/language.h"

#include "core/settings/settings.h"

#include <stdlib.h>

const char *language_asked(const struct arguments *arguments)
{
    const char *option = cli_option(arguments, "language"), *variable = getenv("PROMOS_LANGUAGE");
    if (option)
        return option;
    return variable && *variable ? variable : NULL;
}

bool language_choose(const struct arguments *arguments, enum language *language)
{
    const char *name = language_asked(arguments);
    struct error error;
    const int chosen = name ? settings_choose(name, language_names, &error) : LANGUAGE_ENGLISH;
    if (chosen < 0) {
        cli_misuse(arguments, "%s: %s", cli_option(arguments, "language") ? "--language" : "PROMOS_LANGUAGE",
                   error.text);
        return false;
    }
    *language = (enum language)chosen;
    return true;
}
