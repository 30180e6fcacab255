#include "core/settings/edit.h"

#include "core/number.h"
#include "core/text.h"

#include <stdlib.h>
#include <string.h>

struct document document_of(const char *text)
{
    struct document document;
    struct problems ignored = {.file = ""};
    document_parse(&document, text, &ignored);
    problems_free(&ignored);
    return document;
}

/* The byte at which a line begins, or the end of the text. */
static size_t line_start(const char *text, int line)
{
    const char *at = text;
    for (; line > 1 && *at; at++)
        line -= *at == '\n';
    return (size_t)(at - text);
}

static char *splice(const char *text, size_t from, size_t to, const char *insert)
{
    return allocate_text("%.*s%s%s", (int)from, text, insert, text + to);
}

static char *without_line(const char *text, int line)
{
    return splice(text, line_start(text, line), line_start(text, line + 1), "");
}

static char *without_section(const char *text, const struct section *section)
{
    char *result = duplicate(text);
    for (size_t i = section->count + 1; i > 0; i--) {
        char *shorter = without_line(result, i > 1 ? section->entries[i - 2].line : section->line);
        free(result);
        result = shorter;
    }
    return result;
}

static char *with_addition(const char *text, const struct section *section, const char *title, const char *key,
                           const char *value)
{
    const size_t at =
        !section ? strlen(text)
                 : line_start(text, 1 + (section->count ? section->entries[section->count - 1].line : section->line));
    char *heading = section ? duplicate("") : allocate_text("\n[%s]\n", title);
    char *entry = key ? allocate_text("%s = %s\n", key, value) : duplicate("");
    char *lines = allocate_text("%s%s%s", at && text[at - 1] != '\n' ? "\n" : "", heading, entry);
    char *result = splice(text, at, at, lines);
    free(heading);
    free(entry);
    free(lines);
    return result;
}

static char *with_value(const char *text, const struct section *section, const char *title, const char *key,
                        const char *value, bool quoted)
{
    const struct entry *entry = section_entry(section, key);
    char *written = allocate_text(quoted ? "\"%s\"" : "%s", value);
    char *result =
        entry ? splice(text, entry->at - entry->quoted, entry->at + strlen(entry->value) + entry->quoted, written)
              : with_addition(text, section, title, key, written);
    free(written);
    return result;
}

static bool reads_back(const char *text, const char *title, const char *key, const char *value)
{
    struct document document = document_of(text);
    const char *back = document_value(&document, title, key);
    /* A panel page takes its quotes off itself. */
    char *on_page = allocate_text("\"%s\"", value);
    const bool same = back && (!strcmp(back, value) || (!strchr(value, '"') && !strcmp(back, on_page)));
    free(on_page);
    document_free(&document);
    return same;
}

/* Keeps the line's own way of writing, unless the value needs quotes or cannot stand in them. */
static char *with_key(const char *text, const struct section *section, const char *title, const char *key,
                      const char *value)
{
    const struct entry *entry = section_entry(section, key);
    const bool quoted = entry && entry->quoted;
    const bool plain = !strpbrk(value, ";\"") && (!*value || (*value != ' ' && value[strlen(value) - 1] != ' '));
    char *result = with_value(text, section, title, key, value, quoted);
    if (plain || reads_back(result, title, key, value))
        return result;
    free(result);
    return with_value(text, section, title, key, value, !quoted);
}

char *document_edit(const char *text, const char *title, const char *key, const char *value)
{
    struct document document = document_of(text);
    const struct section *section = document_section(&document, title);
    const struct entry *entry = key ? section_entry(section, key) : NULL;
    char *result;
    if (key && value)
        result = with_key(text, section, title, key, value);
    else if (entry)
        result = without_line(text, entry->line);
    else if (value)
        result = with_addition(text, section, title, key, value);
    else
        result = section && !key ? without_section(text, section) : duplicate(text);
    document_free(&document);
    return result;
}

bool document_can_hold(const char *title, const char *key, const char *value, struct error *error)
{
    char *text = document_edit("", title, key, value);
    struct document document = document_of(text);
    char *printable = duplicate(value);
    text_make_printable(printable);
    const bool holds =
        reads_back(text, title, key, printable) && document.count == 1 && document.sections[0].count == 1;
    document_free(&document);
    free(printable);
    free(text);
    return holds ||
           FAIL(error, "\"%.40s = %.40s\" in [%.40s] is not one plain line of a plant file", key, value, title);
}

const char *document_value(const struct document *document, const char *title, const char *key)
{
    const struct section *section = document_section(document, title);
    const struct entry *entry = key ? section_entry(section, key) : NULL;
    return entry ? entry->value : section && !key ? "" : NULL;
}

bool document_values_equal(const char *a, const char *b)
{
    double first, second;
    if (!a || !b)
        return a == b;
    return !strcmp(a, b) || (value_parse(a, &first) && value_parse(b, &second) && first == second);
}

struct differences {
    struct difference *items;
    size_t count;
};

static void compare_sections(struct differences *found, const char *title, const struct section *before,
                             const struct section *after)
{
    if (!before)
        *APPEND(found->items, found->count) = (struct difference){title, NULL, NULL, ""};
    for (size_t i = 0; after && i < after->count; i++) {
        const struct entry *entry = &after->entries[i], *old = section_entry(before, entry->key);
        if (!document_values_equal(old ? old->value : NULL, entry->value))
            *APPEND(found->items, found->count) =
                (struct difference){title, entry->key, old ? old->value : NULL, entry->value};
    }
    for (size_t i = 0; before && i < before->count; i++)
        if (!section_entry(after, before->entries[i].key))
            *APPEND(found->items, found->count) =
                (struct difference){title, before->entries[i].key, before->entries[i].value, NULL};
    if (!after)
        *APPEND(found->items, found->count) = (struct difference){title, NULL, "", NULL};
}

struct difference *document_compare(const struct document *before, const struct document *after, size_t *count)
{
    struct differences found = {0};
    for (size_t i = 0; i < after->count; i++)
        compare_sections(&found, after->sections[i].title, document_section(before, after->sections[i].title),
                         &after->sections[i]);
    for (size_t i = 0; i < before->count; i++)
        if (!document_section(after, before->sections[i].title))
            compare_sections(&found, before->sections[i].title, &before->sections[i], NULL);
    *count = found.count;
    return found.items;
}
