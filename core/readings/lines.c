#include "core/readings/lines.h"

#include "core/file.h"
#include "core/text.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

static bool give_up(struct lines *lines, int line, const char *cause)
{
    problem_error(lines->problems, line, "%s", cause);
    lines->failed = true;
    return false;
}

void lines_free(struct lines *lines)
{
    free(lines->text);
    lines->text = lines->rest = NULL;
}

void lines_rewind(struct lines *lines)
{
    lines_free(lines);
    lines->number = lines->joined = 0;
    lines->held = 0;
    if (!lines->failed && fseek(lines->file, 0, SEEK_SET) != 0)
        give_up(lines, 0, "a pipe cannot be read twice; save it as a file first");
}

static size_t unit_bytes(const char *encoding)
{
    if (!strncmp(encoding, "UTF-32", 6))
        return 4;
    return strncmp(encoding, "UTF-16", 6) ? 1 : 2;
}

/* The bytes up to and with the last `end` character, or 0. */
static size_t through_last(const struct lines *lines, char end)
{
    const size_t width = unit_bytes(lines->encoding);
    char unit[4] = {0};
    unit[strstr(lines->encoding, "BE") ? width - 1 : 0] = end;
    size_t size = lines->held;
    while (size && memcmp(lines->bytes + size - width, unit, width) != 0)
        size -= width;
    return size;
}

static bool read_block(struct lines *lines)
{
    lines_free(lines);
    lines->held += fread(lines->bytes + lines->held, 1, LINES_BLOCK - lines->held, lines->file);
    if (ferror(lines->file))
        return give_up(lines, 0, strerror(errno));
    if (!lines->held)
        return false;
    if (lines->number > INT_MAX / 2)
        return give_up(lines, 0, "too many lines; the limit is a thousand million");
    if (!lines->encoding)
        lines->encoding = file_encoding(lines->bytes, lines->held);
    size_t size = lines->held < LINES_BLOCK ? lines->held : through_last(lines, '\n');
    if (!size)
        size = through_last(lines, '\r');
    if (!size)
        return give_up(lines, lines->number + 1, "the line is longer than 64 KiB");
    /* The first letter that tells a code page from UTF-8 may come in any block. */
    const char *encoding = unit_bytes(lines->encoding) > 1 ? lines->encoding : file_encoding(lines->bytes, size);
    struct error error;
    lines->text = lines->rest = file_decode_part(encoding, lines->bytes, size, lines->number + 1, &error);
    lines->held -= size;
    memmove(lines->bytes, lines->bytes + size, lines->held);
    return lines->text || give_up(lines, 0, error.text);
}

/* Only a quote that begins a cell and another that ends one count, so a stray inch mark swallows no row. */
static int join_quoted_lines(char *line)
{
    int joined = 0;
    for (char *at = line + strcspn(line, "\"\n"); *at == '"'; at += 1 + strcspn(at + 1, "\"\n")) {
        char *close = strchr(at + 1, '"');
        while (close && close[1] == '"')
            close = strchr(close + 2, '"');
        if (!close || close - at > 500 || (at > line && !strchr(",;|\t", at[-1])) || !strchr(",;|\t\n", close[1]))
            break;
        for (; at < close; at++) {
            joined += *at == '\n';
            if (*at == '\n')
                *at = ' ';
        }
    }
    return joined;
}

char *lines_next(struct lines *lines)
{
    lines->number += lines->joined;
    lines->joined = 0;
    while (!lines->rest || !*lines->rest)
        if (lines->failed || !read_block(lines))
            return NULL;
    lines->number++;
    lines->joined = join_quoted_lines(lines->rest);
    return text_line(&lines->rest);
}
