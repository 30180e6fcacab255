/* The answer to "why": a tree of reasons, from a point back to its inputs. */
#pragma once

#include "core/json.h"
#include "core/language/catalogue.h"
#include "core/process/dictionary.h"
#include "core/process/image.h"

#include <stdio.h>

struct reason {
    int depth;
    bool decides; /* it is on the branch that settles the value at the root */
    char text[400];
    int quoted;      /* bytes at its start that are the plant file's words */
    bool momentary;  /* its words change all the time, as numbers do */
    point_id point;  /* that it refers to, in a shallow explanation; `text` is then only the role */
    bool as_seen;    /* `text` is instead the other value that the point had when a gate read it */
    int64_t as_of_s; /* when its numbers were noted, if that was before the moment explained; otherwise 0 */
};

/* A place in the tree. */
struct branch {
    struct explanation *explanation;
    int depth;
    bool decides;
    int aside; /* points passed since it stopped deciding */
};

struct explanation {
    const struct dictionary *dictionary;
    const struct image *image;
    /* Adds, under a point's own line, whatever gives it its value. */
    void (*expand)(struct branch under, point_id point);
    const void *context;
    bool shallow; /* points are referred to, and not followed */
    struct point_set expanded;
    struct reason *reasons;
    size_t count;
};

/* Adds a line, and returns the place under it. A line decides only if its parent does. */
PRINTF(3, 4) struct branch explain(struct branch at, bool decides, const char *format, ...);

/* Notes that the line which gave `under` begins with so many bytes of the plant file. */
struct branch explain_quoted(struct branch under, int length);

/* Notes that it is momentary. */
void explain_momentary(struct branch under);

/* Adds a point with its value and, the first time, its reasons. `role` is what it is to the parent, or "". */
void explain_point(struct branch at, bool decides, const char *role, point_id point);

/* Likewise, for a reader that saw another value than the point has now. */
void explain_point_as_seen(struct branch at, bool decides, point_id point, double seen);

void explanation_print(const struct explanation *explanation, enum language language, FILE *out);
cJSON *explanation_json(const struct explanation *explanation);
void explanation_free(struct explanation *explanation);
