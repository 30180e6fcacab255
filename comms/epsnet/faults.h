/* A TC600's error codes in words, after chapter 12 of its manual. */
#pragma once

#include "core/base.h"

/* `code` has four bytes. */
const char *tecomat_fault_text(const uint8_t *code);
