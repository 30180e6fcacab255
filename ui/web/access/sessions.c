#include "ui/web/access/sessions.h"

#include "core/text.h"
#include "regulator/web/password.h"
#include "ui/web/access/digest.h"

#include <stdlib.h>
#include <string.h>

enum { SESSIONS = 128 };

struct session {
    uint8_t token[DIGEST_SIZE];
    char user[USER_NAME_SIZE], hash[PASSWORD_HASH_SIZE];
    enum role role;
    int64_t used_ms, end_ms; /* a place is free once its end has passed */
};

struct sessions {
    struct session all[SESSIONS];
};

struct sessions *sessions_create(void)
{
    return allocate(1, sizeof(struct sessions));
}

void sessions_free(struct sessions *sessions)
{
    free(sessions);
}

static struct session *find_place(struct sessions *sessions, int64_t now_ms)
{
    struct session *chosen = sessions->all;
    int most = 0;
    for (struct session *session = sessions->all; session < sessions->all + SESSIONS; session++) {
        if (session->end_ms <= now_ms)
            return session;
        int count = 0;
        for (size_t i = 0; i < SESSIONS; i++)
            count += !strcmp(sessions->all[i].user, session->user);
        if (count > most || (count == most && session->used_ms < chosen->used_ms)) {
            most = count;
            chosen = session;
        }
    }
    return chosen;
}

void sessions_open(struct sessions *sessions, const struct user *user, int64_t lifetime_ms,
                   char token[SESSION_TOKEN_SIZE])
{
    const int64_t now_ms = clock_monotonic_ms();
    struct session *session = find_place(sessions, now_ms);
    *session = (struct session){.role = user->role, .used_ms = now_ms, .end_ms = now_ms + lifetime_ms};
    text_copy(session->user, sizeof session->user, user->name);
    text_copy(session->hash, sizeof session->hash, user->password);
    random_token(token, SESSION_TOKEN_SIZE);
    digest_of(token, strlen(token), session->token);
}

static struct session *find(struct sessions *sessions, const char *token)
{
    const int64_t now_ms = clock_monotonic_ms();
    uint8_t digest[DIGEST_SIZE];
    digest_of(token, strlen(token), digest);
    for (struct session *session = sessions->all; session < sessions->all + SESSIONS; session++)
        if (session->end_ms > now_ms && digest_equal(session->token, digest))
            return session;
    return NULL;
}

const char *sessions_find(struct sessions *sessions, const char *token)
{
    struct session *session = find(sessions, token);
    if (!session)
        return NULL;
    session->used_ms = clock_monotonic_ms();
    return session->user;
}

void sessions_close(struct sessions *sessions, const char *token)
{
    struct session *session = find(sessions, token);
    if (session)
        session->end_ms = 0;
}

void sessions_review(struct sessions *sessions, const struct web_settings *settings)
{
    for (struct session *session = sessions->all; session < sessions->all + SESSIONS; session++) {
        const struct user *user = web_find_user(settings, session->user);
        if (!user || user->role != session->role || strcmp(user->password, session->hash) != 0)
            session->end_ms = 0;
    }
}
