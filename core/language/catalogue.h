/* The translations of po/, compiled by msgfmt and carried inside the program, so that no file or locale is needed. */
#pragma once

#include "core/base.h"

enum language { LANGUAGE_ENGLISH, LANGUAGE_CZECH };

/* By language, and then NULL. */
extern const char *const language_names[];

/* Marks a text for the catalogue where it is written down, to be translated where it is shown. */
#define TRANSLATABLE(english) english

/* These give the English text itself if there is no translation. A context tells apart texts that read the same. */
__attribute__((format_arg(2))) const char *translate(enum language language, const char *english);
__attribute__((format_arg(3))) const char *translate_in(enum language language, const char *context,
                                                        const char *english);

struct catalogue_entry {
    const char *english, *translated;
};

/* A context's entries lie together, from `first` to before `end`. */
struct catalogue_range {
    size_t first, end;
};

struct catalogue_range catalogue_context(enum language language, const char *context);
struct catalogue_entry catalogue_entry(enum language language, size_t index);
