/* An INI text as sections and entries, each with its line. */
#pragma once

#include "core/problems.h"

enum {
    DOCUMENT_LIMIT = 1024 * 1024,
    DOCUMENT_LINE_LIMIT = 2000,
    DOCUMENT_ENTRY_LIMIT = 10000, /* sections and keys together */
    TABLES_PER_SECTION = 20,
};

struct setting;

struct entry {
    char *key, *value;
    int line;
    int column;  /* of the value, in characters from 1 */
    size_t at;   /* of the value, in bytes from the start of the text */
    bool quoted; /* its quotes are no part of the value */
    bool used;
};

struct section {
    char *title; /* "device io" */
    char *kind;  /* "device" */
    char *name;  /* "io", or "" */
    int line;
    bool used;
    struct entry *entries;
    size_t count;
    const struct setting *tables[TABLES_PER_SECTION]; /* that it was read with */
};

struct document {
    char *text;
    struct section *sections;
    uint16_t *by_title; /* their places, in the order of their titles */
    size_t count;
};

/* Keeps all that is well formed, and reports the rest. The text is UTF-8 with line feeds. */
void document_parse(struct document *document, const char *text, struct problems *problems);
void document_free(struct document *document);

/* These ignore letter case, and return NULL for what is absent. `section` may be NULL. */
struct section *document_section(const struct document *document, const char *title);
struct entry *section_entry(const struct section *section, const char *key);

/* Finds [ut3] from "ut" and index 2. */
struct section *document_numbered(const struct document *document, const char *prefix, int index);

/* The line of a key, or of the section when the key is absent. */
int section_line(const struct section *section, const char *key);
