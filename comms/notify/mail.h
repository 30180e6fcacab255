/* A plain-text mail by RFC 5322, 2045 and 2047. Whatever the subject and the body hold stays inside them. */
#pragma once

#include "comms/notify/destination.h"

/* `id` is of letters, digits and dots. The body's lines end in line feeds. The caller frees the result. */
char *mail_compose(const struct destination *destination, const char *id, int64_t unix_s, const char *subject,
                   const char *body);
