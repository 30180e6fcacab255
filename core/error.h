/* One failure in words, for the caller to show or log. */
#pragma once

#include "core/base.h"

struct error {
    char text[400];
};

PRINTF(2, 3) void error_set(struct error *error, const char *format, ...);

/* Sets the text and gives false, for `return FAIL(error, ...)`. */
#define FAIL(...) (error_set(__VA_ARGS__), false)

/* Writes a line to standard error, with control characters made harmless. */
PRINTF(1, 2) void complain(const char *format, ...);
