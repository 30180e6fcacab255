/* Checks passwords off the main thread, at a pace that slows guessing and locks nobody out. docs/web.md has the rules.
 */
#pragma once

#include "regulator/daemon/front_ends/added.h"
#include "ui/web/http/exchange.h"
#include "ui/web/http/parse.h"

struct passwords;

/* `user` is NULL for a wrong name or password. */
typedef void password_callback(void *context, struct exchange *exchange, const struct user *user);

struct passwords *passwords_create(const struct daemon_parts *parts);

/* No exchange may still be waiting. */
void passwords_free(struct passwords *passwords);

/* Calls back, at once or later, unless the client leaves first. */
void passwords_check(struct passwords *passwords, struct exchange *exchange, const struct credentials *credentials,
                     password_callback *callback, void *context);
