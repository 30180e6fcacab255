/* The parts of a request that libevent leaves as text. None of these trusts its input, and NULL reads as absent. */
#pragma once

#include "core/base.h"

struct credentials {
    char user[64];
    char password[256];
};

/* Reads the value of an Authorization header. */
bool parse_basic(const char *header, struct credentials *credentials);

/* Copies out the first cookie of that name, unless it does not fit. */
bool parse_cookie(const char *header, const char *name, char *value, size_t size);

enum parsed { PARSED, PARSED_ABSENT, PARSED_WRONG };

/* Decodes one parameter of a query. It is wrong if it is too long, or is not printable UTF-8. */
enum parsed parse_parameter(const char *query, const char *name, char *value, size_t size);

/* Whether a path fits a pattern, in which one {word} stands for a segment. That is decoded into `segment`. */
bool parse_path(const char *path, const char *pattern, char *segment, size_t size);

/* Whether a Content-Type names that type, whatever its parameters. */
bool parse_is_type(const char *header, const char *type);

/* Whether an Origin names the host and port of a Host header. */
bool parse_is_origin_of(const char *origin, const char *host);

/* The address that the nearest proxy has put last in X-Forwarded-For. */
bool parse_forwarded(const char *header, char *address, size_t size);
