/* Changing and comparing plant files key by key, with their comments and layout left alone. */
#pragma once

#include "core/settings/document.h"

/* Returns the text with one key set, or removed for a NULL value. With a NULL key, it is the section that is added
 * (any value) or removed (NULL). The caller frees the result. */
char *document_edit(const char *text, const char *title, const char *key, const char *value);

/* Whether a title, key or value would come back from the file as it went in. */
bool document_can_hold(const char *title, const char *key, const char *value, struct error *error);

/* A key that differs; or, with a NULL key, a section that only one side has. NULL stands for absent. */
struct difference {
    const char *title, *key;
    const char *before, *after;
};

/* The strings belong to the documents; the caller frees the array. */
struct difference *document_compare(const struct document *before, const struct document *after, size_t *count);

/* A key's value, "" for a section asked for with a NULL key, and NULL for what is absent. */
const char *document_value(const struct document *document, const char *title, const char *key);

/* Equal as text or as numbers, or both absent. */
bool document_values_equal(const char *a, const char *b);

/* Parses a text that is already known to be sound. */
struct document document_of(const char *text);
