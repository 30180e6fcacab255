#include "core/language/catalogue.h"

#include <endian.h>
#include <string.h>

__asm__(".pushsection .rodata\n.global czech_catalogue\nczech_catalogue: .incbin \"build/cs.mo\"\n.popsection");
extern const char czech_catalogue[];

const char *const language_names[] = {"en", "cs", NULL};
static const char *const catalogues[] = {[LANGUAGE_ENGLISH] = NULL, [LANGUAGE_CZECH] = czech_catalogue};

/* An MO file has two tables of lengths and offsets, sorted by key. A key is the context, byte 4, and the English. */
enum { COUNT_AT = 8, KEYS_AT = 12, TRANSLATIONS_AT = 16, ROW_BYTES = 8, OFFSET_IN_ROW = 4, CONTEXT_END = 4 };

static size_t word_at(const char *file, size_t offset)
{
    uint32_t word;
    memcpy(&word, file + offset, sizeof word);
    return le32toh(word);
}

static const char *string_at(const char *file, size_t table_at, size_t index)
{
    return file + word_at(file, word_at(file, table_at) + index * ROW_BYTES + OFFSET_IN_ROW);
}

/* Orders a key against the one that `context`, `separator` and `english` make. The context may be NULL. */
static int compare(const char *key, const char *context, int separator, const char *english)
{
    if (!context)
        return strcmp(key, english);
    const size_t length = strlen(context);
    int order = strncmp(key, context, length);
    if (!order)
        order = (unsigned char)key[length] - separator;
    return order ? order : strcmp(key + length + 1, english);
}

static size_t first_not_before(const char *file, const char *context, int separator, const char *english)
{
    size_t low = 0, high = word_at(file, COUNT_AT);
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (compare(string_at(file, KEYS_AT, middle), context, separator, english) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const char *translate_in(enum language language, const char *context, const char *english)
{
    const char *file = catalogues[language];
    if (!file || !english || !*english) /* the empty key is the catalogue's header */
        return english;
    const size_t index = first_not_before(file, context, CONTEXT_END, english);
    if (index == word_at(file, COUNT_AT) || compare(string_at(file, KEYS_AT, index), context, CONTEXT_END, english))
        return english;
    return string_at(file, TRANSLATIONS_AT, index);
}

const char *translate(enum language language, const char *english)
{
    return translate_in(language, NULL, english);
}

struct catalogue_range catalogue_context(enum language language, const char *context)
{
    const char *file = catalogues[language];
    if (!file)
        return (struct catalogue_range){0, 0};
    return (struct catalogue_range){first_not_before(file, context, CONTEXT_END, ""),
                                    first_not_before(file, context, CONTEXT_END + 1, "")};
}

struct catalogue_entry catalogue_entry(enum language language, size_t index)
{
    const char *key = string_at(catalogues[language], KEYS_AT, index), *separator = strchr(key, CONTEXT_END);
    return (struct catalogue_entry){separator ? separator + 1 : key,
                                    string_at(catalogues[language], TRANSLATIONS_AT, index)};
}
