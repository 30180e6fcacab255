/* Which outputs the next run must make safe, should its plant no longer have them. */
#pragma once

#include "io/links/config.h"
#include "regulator/daemon/scanning/scanner.h"

/* The owner of each configuration is a struct plant. The one in force comes last. */
struct driven_list {
    struct driven_outputs *items;
    size_t count;
};

/* Returns false, and lists nothing, while a wire is changing over. */
bool scanner_list_driven(struct scanner *scanner, struct driven_list *list);
void driven_list_free(struct driven_list *list);

/* Before the first swap. It takes the plant over. */
void scanner_inherit(struct scanner *scanner, struct plant *plant, const struct point_set *points);
