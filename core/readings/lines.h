/* The lines of a text file of any length, decoded a block at a time. */
#pragma once

#include "core/problems.h"

enum { LINES_BLOCK = 64 * 1024 }; /* also the longest line, in bytes */

/* Start from {.file = file, .problems = problems}, and call lines_rewind. */
struct lines {
    FILE *file;
    struct problems *problems;
    int number;  /* of the line that was returned last */
    bool failed; /* the cause is in `problems` */
    int joined;  /* line ends within the quotes of that line */
    const char *encoding;
    char *text, *rest;
    char bytes[LINES_BLOCK];
    size_t held;
};

void lines_rewind(struct lines *lines);

/* Returns UTF-8 for the caller to cut up, or NULL at the end. A line end within a quoted cell becomes a blank. */
char *lines_next(struct lines *lines);

void lines_free(struct lines *lines);
