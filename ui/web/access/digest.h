/* Stand-ins for secrets, which can be compared but tell nothing. */
#pragma once

#include "core/base.h"

enum { DIGEST_SIZE = 32 };

/* HMAC-SHA-256, under a key that is drawn at random once in a process. For any thread. */
void digest_of(const void *bytes, size_t size, uint8_t digest[DIGEST_SIZE]);

/* It takes the same time wherever they differ. */
bool digest_equal(const uint8_t a[DIGEST_SIZE], const uint8_t b[DIGEST_SIZE]);

/* Fills a text with size - 1 random letters and digits, of 5 bits each. */
void random_token(char *text, size_t size);
