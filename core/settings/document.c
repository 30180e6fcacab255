#include "core/settings/document.h"

#include "core/number.h"
#include "core/text.h"

#include <ctype.h>
#include <ini.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

struct parser {
    struct document *document;
    struct problems *problems;
    struct section *section; /* NULL before the first one, and within a refused one */
    bool after_heading;
    int items;
    int line;
    const char *line_text;
    size_t line_at;
};

static void configure_inih(void)
{
    ini_allow_multiline = false; /* an indented key is still a key */
    ini_max_line = DOCUMENT_LINE_LIMIT + 16;
}

static const char *sorted_title(const void *list, size_t place)
{
    const struct document *document = list;
    return document->sections[document->by_title[place]].title;
}

struct section *document_section(const struct document *document, const char *title)
{
    const size_t place = text_place(title, document, document->count, sorted_title);
    struct section *section = place < document->count ? &document->sections[document->by_title[place]] : NULL;
    return section && text_is(section->title, title) ? section : NULL;
}

static struct section *add_section(struct document *document, struct section section)
{
    const size_t place = text_place(section.title, document, document->count, sorted_title);
    document->by_title = grow(document->by_title, document->count, sizeof *document->by_title);
    memmove(document->by_title + place + 1, document->by_title + place,
            (document->count - place) * sizeof *document->by_title);
    document->by_title[place] = (uint16_t)document->count;
    struct section *added = APPEND(document->sections, document->count);
    *added = section;
    return added;
}

struct section *document_numbered(const struct document *document, const char *prefix, int index)
{
    struct label title;
    text_format(title.text, sizeof title.text, "%s%d", prefix, index + 1);
    return document_section(document, title.text);
}

struct entry *section_entry(const struct section *section, const char *key)
{
    for (size_t i = 0; section && i < section->count; i++)
        if (text_is(section->entries[i].key, key))
            return &section->entries[i];
    return NULL;
}

int section_line(const struct section *section, const char *key)
{
    const struct entry *entry = section_entry(section, key);
    return entry ? entry->line : section ? section->line : 0;
}

static int on_heading(void *context, const char *heading, const char *key, const char *value)
{
    (void)key, (void)value;
    struct parser *parser = context;
    char *copy = duplicate(heading);
    char *rest = copy;
    const char *kind = text_word(&rest);
    const char *name = text_trim(rest);
    char *title = allocate_text("%s%s%s", kind ? kind : "", *name ? " " : "", name);
    struct section *earlier = document_section(parser->document, title);
    if (earlier && text_is(title, "gates")) {
        parser->section = earlier;
    } else if (earlier) {
        problem_error(parser->problems, parser->line, "[%s] is already on line %d", title, earlier->line);
    } else if (kind) {
        const struct section section = {
            .title = duplicate(title), .kind = duplicate(kind), .name = duplicate(name), .line = parser->line};
        parser->section = add_section(parser->document, section);
    }
    free(title);
    free(copy);
    return kind != NULL;
}

/* inih knows no quotes, so a semicolon within them passes through it as a byte that UTF-8 never has. */
static const char quoted_semicolon = '\xFF';

/* Quotes open before a word and close after one; the inch marks in `5" pipe ; was 4"` are none. */
static void hide_quoted_semicolons(char *line)
{
    for (char *at = line + strcspn(line, "=:"); *at; at++) {
        if (*at == ';' && isspace((unsigned char)at[-1]))
            return;
        char *close = *at == '"' && strchr(" \t=:(,", at[-1]) ? strchr(at + 1, '"') : NULL;
        if (!close || !strchr(" \t).,;:!?", close[1]))
            continue;
        for (; at < close; at++)
            if (*at == ';')
                *at = quoted_semicolon;
    }
}

static char *with_semicolons(char *value)
{
    for (char *at = strchr(value, quoted_semicolon); at; at = strchr(at, quoted_semicolon))
        *at = ';';
    return value;
}

static int on_entry(void *context, const char *heading, const char *key, const char *value)
{
    (void)heading;
    struct parser *parser = context;
    const struct entry *earlier = section_entry(parser->section, key);
    if (!parser->after_heading) {
        problem_error(parser->problems, parser->line, "\"%s\" comes before any [section]", key);
    } else if (earlier) {
        problem_error(parser->problems, parser->line, "[%s] already has \"%s\" on line %d", parser->section->title, key,
                      earlier->line);
    } else if (parser->section) {
        const char *line = parser->line_text;
        size_t start = strcspn(line, "=:") + 1;
        start += *value ? strspn(line + start, " \t") : 0;
        /* Some tools put every value in quotes. On a panel page they keep blanks, and are the page's to read. */
        const size_t length = strlen(value);
        const bool quoted = *value == '"' && strchr(value + 1, '"') == value + length - 1 &&
                            strncasecmp(parser->section->kind, "page", 4) != 0;
        start += quoted;
        *APPEND(parser->section->entries, parser->section->count) =
            (struct entry){.key = duplicate(key),
                           .value = with_semicolons(allocate_text("%.*s", (int)length - 2 * quoted, value + quoted)),
                           .quoted = quoted,
                           .line = parser->line,
                           .column = text_width(line) - text_width(line + start) + 1,
                           .at = parser->line_at + start};
    }
    return *key != '\0';
}

/* inih names only its first error, and no lines, so it is given one line at a time. */
static void parse_line(struct parser *parser, const char *line)
{
    const char *start = line + strspn(line, " \t");
    if (!*start || *start == ';' || *start == '#')
        return;
    parser->items++;
    if (strlen(line) > DOCUMENT_LINE_LIMIT) {
        problem_error(parser->problems, parser->line, "the line is longer than %d bytes", DOCUMENT_LINE_LIMIT);
    } else if (*start == '[') {
        /* inih tells of a section only through a key within it, and cuts long titles short. */
        char *probe = allocate_text("%s\nkey=", start);
        const size_t length = strcspn(start, "]");
        const char *after = start[length] ? start + length + 1 + strspn(start + length + 1, " \t") : "";
        parser->section = NULL;
        parser->after_heading = true;
        if (length > 48 || !strchr(";#", *after) || ini_parse_string(probe, on_heading, parser) != 0)
            problem_error(parser->problems, parser->line, "expected [section] alone on the line, of at most 47 bytes");
        free(probe);
    } else {
        char *hidden = duplicate(line);
        hide_quoted_semicolons(hidden);
        if (ini_parse_string(hidden, on_entry, parser) != 0)
            problem_error(parser->problems, parser->line, "expected \"key = value\" or [section], not \"%.40s\"",
                          start);
        free(hidden);
    }
}

void document_parse(struct document *document, const char *text, struct problems *problems)
{
    static pthread_once_t configured = PTHREAD_ONCE_INIT;
    pthread_once(&configured, configure_inih);
    *document = (struct document){.text = duplicate(text)};
    if (strlen(text) > DOCUMENT_LIMIT) {
        problem_error(problems, 0, "too large; the limit is %d KiB", DOCUMENT_LIMIT / 1024);
        return;
    }
    struct parser parser = {.document = document, .problems = problems};
    char *copy = duplicate(text);
    char *rest = copy;
    while ((parser.line_text = text_line(&rest)) && parser.items <= DOCUMENT_ENTRY_LIMIT) {
        parser.line++;
        parser.line_at = (size_t)(parser.line_text - copy);
        parse_line(&parser, parser.line_text);
    }
    if (parser.items > DOCUMENT_ENTRY_LIMIT)
        problem_error(problems, parser.line, "more than %d sections and keys", DOCUMENT_ENTRY_LIMIT);
    free(copy);
}

void document_free(struct document *document)
{
    for (size_t i = 0; i < document->count; i++) {
        struct section *section = &document->sections[i];
        for (size_t j = 0; j < section->count; j++) {
            free(section->entries[j].key);
            free(section->entries[j].value);
        }
        free(section->entries);
        free(section->title);
        free(section->kind);
        free(section->name);
    }
    free(document->sections);
    free(document->by_title);
    free(document->text);
    *document = (struct document){0};
}
