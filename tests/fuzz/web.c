/* Seeds: tests/fuzz/seeds/web-*.txt */
#include "core/settings/secret_spans.h"
#include "regulator/daemon/access/places.h"
#include "regulator/web/password.h"
#include "tests/fuzz/fuzz.h"
#include "ui/web/access/secrets.h"
#include "ui/web/http/parse.h"

static void parse_as_each_part(const char *text)
{
    struct credentials credentials;
    struct error error;
    char value[46];
    if (parse_basic(text, &credentials) && strchr(credentials.user, ':'))
        abort();
    if (parse_cookie(text, "promos", value, sizeof value) && strchr(value, ';'))
        abort();
    if (parse_parameter(text, "from", value, sizeof value) == PARSED && strchr(value, '\n'))
        abort();
    parse_path(text, "/api/revisions/{number}/restore", value, sizeof value);
    parse_path(text, "/api/points/{name}", value, sizeof value);
    parse_is_type(text, "application/json");
    parse_is_origin_of(text, "127.0.0.1:8080");
    parse_forwarded(text, value, sizeof value);
    if (strlen(text) < PASSWORD_HASH_SIZE && *text == '$')
        password_hash_check(text, &error);
}

/* What is put back is the text as it was, or nothing. */
static void hide_and_restore(const char *text)
{
    struct problems problems = {.file = ""};
    char *hidden = secrets_hide(text), *restored = secrets_restore(hidden, text, &problems);
    if (restored && !secrets_has_mark(text) && strcmp(restored, text) != 0)
        abort();
    if (!restored && !problems.errors)
        abort();
    free(restored);
    free(hidden);
    problems_free(&problems);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = fuzz_text(data, size);
    parse_as_each_part(text);
    hide_and_restore(text);
    secret_spans_mask(text, strlen(text) + 1);
    places_hide(text, strlen(text) + 1);
    free(text);
    return 0;
}
