/* The words of a key that a loop has already read and checked. `place` counts them from 0. */
#pragma once

#include "core/process/dictionary.h"
#include "core/settings/document.h"

/* What is absent gives "", POINT_NONE, and the key's default or NaN. */
struct label key_word(const struct section *section, const char *key, size_t place);
point_id key_point(const struct dictionary *dictionary, const struct section *section, const char *key, size_t place);
double key_number(const struct section *section, const char *key, size_t place);
