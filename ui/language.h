/* The language that a command is asked to speak. LANG and the plant file have no say, since scripts read the output. */
#pragma once

#include "core/language/catalogue.h"
#include "ui/cli.h"

#define LANGUAGE_OPTION                                                                                                \
    {                                                                                                                  \
        "language", "en|cs", "English or Czech (default: $PROMOS_LANGUAGE, or English); JSON is always English"        \
    }

/* The name that --language or else PROMOS_LANGUAGE gives; NULL if neither does. */
const char *language_asked(const struct arguments *arguments);

/* English if none is asked for. Returns false for an unknown one, and prints so. */
bool language_choose(const struct arguments *arguments, enum language *language);
