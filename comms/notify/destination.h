/* Where a notification goes, and the rules that keep its secrets off an open wire. No error repeats a URL. */
#pragma once

#include "core/error.h"
#include "core/number.h"

enum starttls { STARTTLS_OFFERED, STARTTLS_REQUIRED, STARTTLS_NEVER };

enum { RECIPIENTS = 16, MAIL_ADDRESS_SIZE = 128 };

struct recipients {
    char address[RECIPIENTS][MAIL_ADDRESS_SIZE];
    int count; /* 0 for a webhook */
};

/* An absent text is "". */
struct destination {
    const char *url, *url_file;
    const char *user, *password_file, *token_file, *header_file, *ca_file;
    struct recipients to;
    char from[MAIL_ADDRESS_SIZE];
    enum starttls starttls;
    bool allow_plaintext;
    int64_t timeout_ms;
};

/* What a URL means for one destination. */
struct delivery_route {
    bool mail;
    enum starttls starttls; /* made stricter where a password needs it */
    char origin[300];       /* scheme, host and port: a path may be a secret */
};

/* Fails for a malformed URL, one of the wrong kind, and one that would expose a password. */
bool destination_route(const struct destination *destination, const char *url, struct delivery_route *route,
                       struct error *error);

/* Parsers of settings: one bare address, and a list of them with commas or blanks between. */
bool mail_address_parse(const char *text, void *address, struct error *error);
bool recipients_parse(const char *text, void *recipients, struct error *error);
