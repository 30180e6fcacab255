#include "ui/web/access/passwords.h"

#include "core/text.h"
#include "regulator/web/password.h"
#include "ui/web/worker.h"

#include <event2/event.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

enum {
    REST_MS = 100,      /* after a wrong password, before any other is tried */
    REFUSAL_MS = 1000,  /* before its client is told */
    REFUSAL_HOLDS = 30, /* so many times that again, while its address has others waiting */
    MEMORY_MS = 15 * MINUTE_MS,
    EVENT_GAP_MS = MINUTE_MS,
    REMEMBERED = 256,
    REMEMBERED_WRONG = 16,
};

/* How one name has fared from one address. */
struct tries {
    char address[ADDRESS_SIZE], user[USER_NAME_SIZE];
    int wrong;
    uint8_t proven[DIGEST_SIZE]; /* the credentials of its last try, if those were right */
    int64_t used_ms;
};

struct check {
    struct job job;
    TAILQ_ENTRY(check) link;
    enum { CHECK_WAITING, CHECK_RUNNING, CHECK_REFUSING } stage;
    struct passwords *passwords;
    struct exchange *exchange; /* NULL once its client has left */
    char address[ADDRESS_SIZE];
    struct credentials credentials;
    char hash[PASSWORD_HASH_SIZE];
    uint8_t digest[DIGEST_SIZE]; /* of the credentials */
    bool matches;
    struct event *refusal;
    int holds;
    password_callback *callback;
    void *context;
};

struct passwords {
    const struct daemon_parts *parts;
    struct worker *worker;
    TAILQ_HEAD(, check) waiting;
    struct event *rest;
    bool newest_first; /* at this turn */
    struct tries remembered[REMEMBERED];
    uint8_t wrong[REMEMBERED_WRONG][DIGEST_SIZE]; /* the last credentials that failed */
    size_t wrong_count;
    int64_t quiet_until_ms;
};

static const struct web_settings *settings_of(const struct passwords *passwords)
{
    return &scanner_plant(passwords->parts->scanner)->web;
}

/* Names that no user has share a place, so that inventing them pushes no other out. */
static struct tries *tries_of(struct passwords *passwords, const char *address, const struct user *user)
{
    const int64_t now_ms = clock_monotonic_ms();
    const char *name = user ? user->name : "";
    struct tries *found = NULL, *oldest = passwords->remembered;
    for (struct tries *tries = passwords->remembered; tries < passwords->remembered + REMEMBERED && !found; tries++) {
        if (!strcmp(tries->address, address) && !strcmp(tries->user, name))
            found = tries;
        if (tries->used_ms < oldest->used_ms)
            oldest = tries;
    }
    if (!found || now_ms - found->used_ms > MEMORY_MS) {
        found = found ? found : oldest;
        *found = (struct tries){0};
        text_copy(found->address, sizeof found->address, address);
        text_copy(found->user, sizeof found->user, name);
    }
    found->used_ms = now_ms;
    return found;
}

/* It takes in the hash, so that a changed password proves nothing. */
static void digest_credentials(const struct user *user, const struct credentials *credentials,
                               uint8_t digest[DIGEST_SIZE])
{
    char *text = allocate_text("%zu:%s:%s:%s", strlen(credentials->user), credentials->user, user ? user->password : "",
                               credentials->password);
    digest_of(text, strlen(text), digest);
    explicit_bzero(text, strlen(text));
    free(text);
}

static void free_check(struct check *check)
{
    if (check->refusal)
        event_free(check->refusal);
    explicit_bzero(check, sizeof *check);
    free(check);
}

static void conclude(struct check *check, const struct user *user)
{
    if (check->exchange) {
        check->exchange->abandon = NULL;
        check->callback(check->context, check->exchange, user);
    }
    free_check(check);
}

/* Wrong tries from the same address, with those for the same name counted twice. */
static int64_t suspicion(const struct passwords *passwords, const struct check *check)
{
    const int64_t oldest_ms = clock_monotonic_ms() - MEMORY_MS;
    int64_t wrong = 0;
    for (const struct tries *tries = passwords->remembered; tries < passwords->remembered + REMEMBERED; tries++)
        if (tries->wrong && tries->used_ms > oldest_ms && !strcmp(tries->address, check->address))
            wrong += (int64_t)tries->wrong * (1 + text_is(tries->user, check->credentials.user));
    return wrong;
}

/* Of equals, the oldest and the newest take turns, so that a burst of guesses does not hold up who comes after it. */
static void start_next(struct passwords *passwords)
{
    if (worker_load(passwords->worker) || evtimer_pending(passwords->rest, NULL))
        return;
    struct check *next = NULL, *check;
    int64_t least = INT64_MAX;
    TAILQ_FOREACH(check, &passwords->waiting, link)
    {
        const int64_t score = suspicion(passwords, check);
        if (score < least || (score == least && passwords->newest_first)) {
            least = score;
            next = check;
        }
    }
    if (!next)
        return;
    TAILQ_REMOVE(&passwords->waiting, next, link);
    passwords->newest_first = !passwords->newest_first;
    next->stage = CHECK_RUNNING;
    worker_add(passwords->worker, &next->job);
}

static void on_rested(int descriptor, short what, void *context)
{
    (void)descriptor, (void)what;
    start_next(context);
}

static void start_timer(struct event *timer, int ms)
{
    evtimer_add(timer, &((struct timeval){ms / SECOND_MS, (long)(ms % SECOND_MS) * 1000}));
}

static bool has_waiting(const struct passwords *passwords, const char *address)
{
    const struct check *check;
    TAILQ_FOREACH(check, &passwords->waiting, link)
    {
        if (!strcmp(check->address, address))
            return true;
    }
    return false;
}

/* A guesser sends its next guess when it is refused. Holding that back keeps the queue short for its neighbours. */
static void on_refusal_due(int descriptor, short what, void *context)
{
    (void)descriptor, (void)what;
    struct check *check = context;
    if (check->holds++ < REFUSAL_HOLDS && has_waiting(check->passwords, check->address))
        start_timer(check->refusal, REFUSAL_MS);
    else
        conclude(check, NULL);
}

/* A name that no user has is not logged: it may be a password typed in the wrong field. */
static void note_wrong(struct passwords *passwords, const char *address, const struct user *user)
{
    struct tries *tries = tries_of(passwords, address, user);
    tries->wrong += tries->wrong < INT32_MAX;
    start_timer(passwords->rest, REST_MS);
    if (clock_monotonic_ms() < passwords->quiet_until_ms)
        return;
    passwords->quiet_until_ms = clock_monotonic_ms() + EVENT_GAP_MS;
    event_log(logger_notes(passwords->parts->logger), EVENT_ACCESS, POINT_NONE, user ? user->name : "",
              "wrong password from %s", address);
}

static void refuse_later(struct check *check)
{
    check->stage = CHECK_REFUSING;
    check->refusal = evtimer_new(check->passwords->parts->base, on_refusal_due, check);
    start_timer(check->refusal, REFUSAL_MS);
}

/* The same again is no new guess. A program with an outdated password must not hold up the others at its address. */
static void refuse_repeats(struct passwords *passwords, const uint8_t digest[DIGEST_SIZE])
{
    memcpy(passwords->wrong[passwords->wrong_count++ % REMEMBERED_WRONG], digest, DIGEST_SIZE);
    for (struct check *check = TAILQ_FIRST(&passwords->waiting), *next; check; check = next) {
        next = TAILQ_NEXT(check, link);
        if (digest_equal(check->digest, digest)) {
            TAILQ_REMOVE(&passwords->waiting, check, link);
            refuse_later(check);
        }
    }
}

static bool is_known_wrong(const struct passwords *passwords, const uint8_t digest[DIGEST_SIZE])
{
    for (size_t i = 0; i < REMEMBERED_WRONG; i++)
        if (digest_equal(passwords->wrong[i], digest))
            return true;
    return false;
}

static void work(struct job *job)
{
    struct check *check = (struct check *)job;
    check->matches = password_matches(check->credentials.password, check->hash);
}

static void finish(struct job *job)
{
    struct check *check = (struct check *)job;
    struct passwords *passwords = check->passwords;
    if (job->cancelled) {
        free_check(check);
        return;
    }
    const struct user *user = web_find_user(settings_of(passwords), check->credentials.user);
    const bool right = check->matches && user && !strcmp(user->password, check->hash);
    if (!right)
        note_wrong(passwords, check->address, user);
    if (!check->matches)
        refuse_repeats(passwords, check->digest);
    if (!check->exchange) {
        free_check(check);
    } else if (right) {
        memcpy(check->exchange->proven, check->digest, DIGEST_SIZE);
        memcpy(tries_of(passwords, check->address, user)->proven, check->digest, DIGEST_SIZE);
        conclude(check, user);
    } else {
        refuse_later(check);
    }
    start_next(passwords);
}

/* One that is running goes on, so that hanging up does not spare a guess its rest. */
static void abandon(void *waiter)
{
    struct check *check = waiter;
    check->exchange = NULL;
    if (check->stage == CHECK_WAITING)
        TAILQ_REMOVE(&check->passwords->waiting, check, link);
    if (check->stage != CHECK_RUNNING)
        free_check(check);
}

struct passwords *passwords_create(const struct daemon_parts *parts)
{
    struct passwords *passwords = allocate(1, sizeof *passwords);
    passwords->parts = parts;
    passwords->worker = worker_create(parts->base, "passwords");
    passwords->rest = evtimer_new(parts->base, on_rested, passwords);
    TAILQ_INIT(&passwords->waiting);
    return passwords;
}

void passwords_free(struct passwords *passwords)
{
    worker_free(passwords->worker);
    event_free(passwords->rest);
    free(passwords);
}

/* A miss wipes what it was compared with, or guesses could be tried against that at full speed. */
static bool is_proven(struct passwords *passwords, struct exchange *exchange, const struct user *user,
                      const uint8_t digest[DIGEST_SIZE])
{
    if (digest_equal(digest, exchange->proven))
        return true;
    struct tries *tries = tries_of(passwords, exchange->address, user);
    const bool proven = digest_equal(digest, tries->proven);
    if (!proven)
        memset(tries->proven, 0, DIGEST_SIZE);
    memcpy(exchange->proven, tries->proven, DIGEST_SIZE);
    return proven;
}

void passwords_check(struct passwords *passwords, struct exchange *exchange, const struct credentials *credentials,
                     password_callback *callback, void *context)
{
    const struct web_settings *settings = settings_of(passwords);
    const struct user *user = web_find_user(settings, credentials->user);
    uint8_t digest[DIGEST_SIZE];
    digest_credentials(user, credentials, digest);
    const bool known_wrong = is_known_wrong(passwords, digest);
    if (!known_wrong && is_proven(passwords, exchange, user, digest)) {
        callback(context, exchange, user);
        return;
    }
    struct check *check = allocate(1, sizeof *check);
    *check = (struct check){.job = {.work = work, .finish = finish},
                            .passwords = passwords,
                            .exchange = exchange,
                            .credentials = *credentials,
                            .callback = callback,
                            .context = context};
    text_copy(check->address, sizeof check->address, exchange->address);
    memcpy(check->digest, digest, DIGEST_SIZE);
    /* A name that no user has takes as long to refuse as the first user's. */
    if (settings->user_count)
        text_copy(check->hash, sizeof check->hash, (user ? user : settings->users)->password);
    exchange->abandon = abandon;
    exchange->waiter = check;
    if (known_wrong) {
        refuse_later(check);
        return;
    }
    TAILQ_INSERT_TAIL(&passwords->waiting, check, link);
    start_next(passwords);
}
