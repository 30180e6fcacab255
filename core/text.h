/* UTF-8 strings: copying, splitting, and suggesting the name that was meant. */
#pragma once

#include "core/base.h"

#include <stdarg.h>

/* These cut what does not fit, never in the middle of a character. */
void text_copy(char *to, size_t size, const char *from);
PRINTF(3, 4) void text_format(char *to, size_t size, const char *format, ...);
PRINTF(3, 4) void text_append(char *to, size_t size, const char *format, ...);

/* Equality in any letter case. */
bool text_is(const char *a, const char *b);

/* Where a text is, or would go, in a list that is sorted without regard to letter case. */
size_t text_place(const char *text, const void *list, size_t count,
                  const char *(*item)(const void *list, size_t place));

/* Cuts blanks off both ends, in place. */
char *text_trim(char *text);

/* Cuts the next blank-separated word off `*rest`. Returns NULL when none is left. */
char *text_word(char **rest);

/* Cuts the next line off `*rest`, without its line feed. Returns NULL when none is left. */
char *text_line(char **rest);

/* Decodes one character and steps over it. A malformed byte gives TEXT_MALFORMED. */
enum { TEXT_MALFORMED = 0x110000 };
uint32_t text_next_character(const char **text);

/* Number of characters. */
int text_width(const char *text);

/* The width to give printf's %-*s so that `text` fills `columns`. */
int text_padding(const char *text, int columns);

/* Replaces control characters and malformed bytes with '?', so that a terminal shows them and does not obey. */
void text_make_printable(char *text);

/* Formats, and then does the same. */
PRINTF(3, 0) void text_format_printable(char *to, size_t size, const char *format, va_list arguments);

/* Finds the candidate that a mistyped word is nearest to. Start from {.word = word}. */
struct nearest {
    const char *word;
    char best[64];
    int distance;
    char hint[96];
};
void nearest_offer(struct nearest *nearest, const char *candidate);

/* Returns `; did you mean "best"?`, or "" when nothing was near. */
const char *nearest_hint(struct nearest *nearest);
