/* What every fuzz target shares. */
#pragma once

#include "core/base.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* The input as a string, for the caller to free. */
static inline char *fuzz_text(const uint8_t *data, size_t size)
{
    return memcpy(allocate(size + 1, 1), data, size);
}
