/* Users' passwords, as crypt hashes. */
#pragma once

#include "core/error.h"

enum { PASSWORD_SHORTEST = 8, PASSWORD_LONGEST = 128, PASSWORD_HASH_SIZE = 160 };

/* Those in which crypt writes a checksum. */
extern const char crypt_letters[];

/* Whether a text is a whole hash, of a sound method and of a cost that a small computer can bear. */
bool password_hash_check(const char *hash, struct error *error);

/* Returns the hash to put in a plant file, for the caller to free; NULL for a password of a wrong length. */
char *password_hash(const char *password, struct error *error);

/* Slow by design. */
bool password_matches(const char *password, const char *hash);
