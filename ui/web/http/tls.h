/* A server's certificate and key. */
#pragma once

#include "core/error.h"

#include <openssl/ssl.h>

/* NULL on failure. */
SSL_CTX *tls_load(const char *cert_file, const char *key_file, struct error *error);

/* A number that changes when either file does, as at a renewal. */
uint64_t tls_stamp(const char *cert_file, const char *key_file);
