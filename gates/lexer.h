/* Cuts a gate's text into words, numbers and signs. */
#pragma once

#include "core/error.h"

enum token_kind { TOKEN_END, TOKEN_WORD, TOKEN_NUMBER, TOKEN_SIGN };

struct token {
    enum token_kind kind;
    size_t from, to;
    char text[64];
    double number; /* a duration is in seconds */
};

/* Reads the token at or after `at`. On failure, its `from` is still set. */
bool token_read(const char *text, size_t at, struct token *token, struct error *error);
