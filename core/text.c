#include "core/text.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static void drop_cut_character(char *text)
{
    size_t start = strlen(text);
    while (start > 0 && ((uint8_t)text[start - 1] & 0xC0) == 0x80)
        start--;
    if (start == 0 || (uint8_t)text[start - 1] < 0xC0)
        return;
    const char *last = text + start - 1;
    if (text_next_character(&last) == TEXT_MALFORMED)
        text[start - 1] = '\0';
}

static PRINTF(3, 0) void format_whole_characters(char *to, size_t size, const char *format, va_list arguments)
{
    const int length = vsnprintf(to, size, format, arguments);
    if (length > 0 && (size_t)length >= size)
        drop_cut_character(to);
}

void text_format(char *to, size_t size, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    format_whole_characters(to, size, format, arguments);
    va_end(arguments);
}

void text_append(char *to, size_t size, const char *format, ...)
{
    const size_t used = strlen(to);
    va_list arguments;
    va_start(arguments, format);
    format_whole_characters(to + used, size - used, format, arguments);
    va_end(arguments);
}

void text_copy(char *to, size_t size, const char *from)
{
    text_format(to, size, "%s", from);
}

bool text_is(const char *a, const char *b)
{
    return strcasecmp(a, b) == 0;
}

size_t text_place(const char *text, const void *list, size_t count, const char *(*item)(const void *list, size_t place))
{
    size_t low = 0, high = count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (strcasecmp(item(list, middle), text) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

char *text_trim(char *text)
{
    while (isspace((unsigned char)*text))
        text++;
    size_t length = strlen(text);
    while (length > 0 && isspace((unsigned char)text[length - 1]))
        text[--length] = '\0';
    return text;
}

char *text_word(char **rest)
{
    char *word = *rest + strspn(*rest, " \t");
    char *end = word + strcspn(word, " \t");
    *rest = *end ? end + 1 : end;
    *end = '\0';
    return *word ? word : NULL;
}

char *text_line(char **rest)
{
    char *line = *rest;
    if (!*line)
        return NULL;
    char *end = line + strcspn(line, "\n");
    *rest = *end ? end + 1 : end;
    *end = '\0';
    return line;
}

uint32_t text_next_character(const char **text)
{
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    const uint8_t *bytes = (const uint8_t *)(*text)++;
    if (bytes[0] < 0x80)
        return bytes[0];
    if (bytes[0] < 0xC0 || bytes[0] > 0xF7)
        return TEXT_MALFORMED;
    const int more = bytes[0] >= 0xF0 ? 3 : bytes[0] >= 0xE0 ? 2 : 1;
    uint32_t code = bytes[0] & (0x3Fu >> more);
    for (int i = 1; i <= more; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return TEXT_MALFORMED;
        code = code << 6 | (bytes[i] & 0x3Fu);
    }
    if (code < smallest[more] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
        return TEXT_MALFORMED;
    *text += more;
    return code;
}

int text_width(const char *text)
{
    int width = 0;
    for (; *text; width++)
        text_next_character(&text);
    return width;
}

int text_padding(const char *text, int columns)
{
    return columns + (int)strlen(text) - text_width(text);
}

void text_make_printable(char *text)
{
    char *to = text;
    for (const char *from = text; *from;) {
        const char *start = from;
        const uint32_t code = text_next_character(&from);
        if (code < 0x20 || (code >= 0x7F && code < 0xA0) || code == TEXT_MALFORMED)
            *to++ = code == '\t' ? ' ' : '?';
        else
            while (start < from)
                *to++ = *start++;
    }
    *to = '\0';
}

enum { LONGEST_COMPARED = 48 };

static int smaller(int a, int b)
{
    return a < b ? a : b;
}

static bool is_same_letter(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Edits needed, where swapping two neighbours counts as one. */
static int edit_distance(const char *a, const char *b)
{
    const int rows = (int)strnlen(a, LONGEST_COMPARED);
    const int columns = (int)strnlen(b, LONGEST_COMPARED);
    int cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1];
    for (int i = 0; i <= rows; i++) {
        for (int j = 0; j <= columns; j++) {
            int best = i + j;
            if (i && j) {
                best = smaller(cost[i - 1][j], cost[i][j - 1]) + 1;
                best = smaller(best, cost[i - 1][j - 1] + !is_same_letter(a[i - 1], b[j - 1]));
            }
            if (i > 1 && j > 1 && is_same_letter(a[i - 1], b[j - 2]) && is_same_letter(a[i - 2], b[j - 1]))
                best = smaller(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
            if (i == rows && j == columns)
                return best;
        }
    }
    return rows + columns;
}

void nearest_offer(struct nearest *nearest, const char *candidate)
{
    const int length = (int)strnlen(nearest->word, LONGEST_COMPARED);
    const int tolerated = length <= 3 ? 1 : 1 + length / 3;
    int distance = edit_distance(nearest->word, candidate);
    if (distance > tolerated && length >= 4 && strlen(candidate) >= 4 &&
        (strcasestr(candidate, nearest->word) || strcasestr(nearest->word, candidate)))
        distance = tolerated;
    if (distance <= tolerated && (!nearest->best[0] || distance < nearest->distance)) {
        nearest->distance = distance;
        text_copy(nearest->best, sizeof nearest->best, candidate);
    }
}

const char *nearest_hint(struct nearest *nearest)
{
    if (nearest->best[0])
        text_format(nearest->hint, sizeof nearest->hint, "; did you mean \"%s\"?", nearest->best);
    return nearest->hint;
}

void text_format_printable(char *to, size_t size, const char *format, va_list arguments)
{
    vsnprintf(to, size, format, arguments);
    text_make_printable(to);
}
