/* Finds the secrets in a plant file, or in a message that quotes one: hashes, the values of secret keys, and the
 * credentials and paths of URLs. */
#pragma once

#include "core/base.h"

#define HIDDEN "<hidden>"

struct span {
    const char *from, *to; /* both NULL for none */
};

/* In the order of the text, and never overlapping. The caller frees the list. */
struct span *secret_spans_find(const char *text, size_t *count);

/* Puts HIDDEN in place of each. */
void secret_spans_mask(char *text, size_t size);
