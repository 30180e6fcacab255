/* Translates what the controller has already written in English: events, alarms and the lines of "why".
 * It finds the catalogue's pattern that the text fits, so it serves stored events too and costs the scan nothing.
 * docs/translations.md describes the patterns. */
#pragma once

#include "core/language/catalogue.h"
#include "core/process/dictionary.h"

struct sentence {
    char text[800];
};

/* `context` is "event", "reason" (of a revision), "cause" (of a fault or a refusal) or "why". What fits no pattern
 * comes back as it is. The dictionary tells users' descriptions from the controller's words. */
struct sentence sentence_translate(enum language language, const struct dictionary *dictionary, const char *context,
                                   const char *english);

/* The text of a standing alarm, which is listed under `name`. */
struct sentence sentence_translate_alarm(enum language language, const struct dictionary *dictionary, const char *name,
                                         const char *english);
