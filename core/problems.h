/* Every mistake found in one file, to be reported together. */
#pragma once

#include "core/error.h"

#include <stdio.h>

enum { PROBLEMS_SHOWN = 100 };

struct problem {
    int line;   /* 0 for the file as a whole */
    int column; /* 0 when not known */
    bool warning;
    char text[320];
};

/* Start from {.file = path}. */
struct problems {
    const char *file;
    struct problem *items; /* by line */
    size_t count;
    int errors; /* also those past PROBLEMS_SHOWN */
    int warnings;
};

PRINTF(3, 4) void problem_error(struct problems *problems, int line, const char *format, ...);
PRINTF(4, 5) void problem_error_at(struct problems *problems, int line, int column, const char *format, ...);
PRINTF(3, 4) void problem_warning(struct problems *problems, int line, const char *format, ...);

/* Whether one more error would be shown, and so is worth the search for a hint. */
static inline bool problems_have_room(const struct problems *problems)
{
    return problems->errors < PROBLEMS_SHOWN;
}

/* Prints `file:line: what is wrong`, one a line. */
void problems_print(const struct problems *problems, FILE *out);

/* Gives the first error with its place, and how many follow. */
void problems_first(const struct problems *problems, struct error *error);

void problems_free(struct problems *problems);
