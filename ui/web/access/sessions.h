/* Who is logged in through a cookie. Sessions live in memory, so a restart ends them. */
#pragma once

#include "regulator/web/settings.h"

enum { SESSION_TOKEN_SIZE = 41 };

struct sessions;

struct sessions *sessions_create(void);
void sessions_free(struct sessions *sessions);

/* With every place taken, the user who has most sessions loses the one that was used longest ago. */
void sessions_open(struct sessions *sessions, const struct user *user, int64_t lifetime_ms,
                   char token[SESSION_TOKEN_SIZE]);

/* The user's name, or NULL. */
const char *sessions_find(struct sessions *sessions, const char *token);

void sessions_close(struct sessions *sessions, const char *token);

/* Ends those whose user is gone, or has another password or role. */
void sessions_review(struct sessions *sessions, const struct web_settings *settings);
