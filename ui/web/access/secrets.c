#include "ui/web/access/secrets.h"

#include "core/number.h"
#include "core/settings/document.h"
#include "core/settings/secret_spans.h"
#include "core/text.h"
#include "regulator/daemon/access/places.h"
#include "ui/web/access/digest.h"

#include <stdlib.h>
#include <string.h>

static const char mark_start[] = "<hidden:", hex_digits[] = "0123456789abcdefABCDEF";
enum { MARK_LENGTH = sizeof "<hidden:3fa85c01>" - 1 };

static bool is_mark(const char *at)
{
    const size_t start = strlen(mark_start);
    return !strncmp(at, mark_start, start) && strspn(at + start, hex_digits) == MARK_LENGTH - start - 1 &&
           at[MARK_LENGTH - 1] == '>';
}

static struct label mark_of(struct span secret)
{
    uint8_t digest[DIGEST_SIZE];
    struct label mark;
    digest_of(secret.from, (size_t)(secret.to - secret.from), digest);
    text_format(mark.text, sizeof mark.text, "%s%02x%02x%02x%02x>", mark_start, digest[0], digest[1], digest[2],
                digest[3]);
    return mark;
}

/* Those that are not marks already. */
static struct span *find_secrets(const char *text, size_t *count)
{
    size_t found;
    struct span *secrets = secret_spans_find(text, &found);
    *count = 0;
    for (size_t i = 0; i < found; i++)
        if (secrets[i].to - secrets[i].from != MARK_LENGTH || !is_mark(secrets[i].from))
            secrets[(*count)++] = secrets[i];
    return secrets;
}

char *secrets_hide(const char *text)
{
    size_t count;
    struct span *secrets = find_secrets(text, &count);
    char *hidden = allocate(strlen(text) + count * MARK_LENGTH + 1, 1), *end = hidden;
    for (size_t i = 0; i < count; i++) {
        end = mempcpy(end, text, (size_t)(secrets[i].from - text));
        end = mempcpy(end, mark_of(secrets[i]).text, MARK_LENGTH);
        text = secrets[i].to;
    }
    memcpy(end, text, strlen(text) + 1);
    free(secrets);
    return hidden;
}

void secrets_hide_in_json(cJSON *json)
{
    if (json_is_about_point(json))
        return;
    if (cJSON_IsString(json)) {
        char *hidden = secrets_hide(json->valuestring);
        if (strcmp(hidden, json->valuestring) != 0)
            cJSON_SetValuestring(json, hidden);
        free(hidden);
    }
    for (cJSON *child = json->child; child; child = child->next)
        secrets_hide_in_json(child);
}

static const char *find_mark(const char *text)
{
    const char *at = strstr(text, mark_start);
    while (at && !is_mark(at))
        at = strstr(at + 1, mark_start);
    return at;
}

bool secrets_has_mark(const char *text)
{
    return find_mark(text) != NULL;
}

struct known {
    const char *text;
    struct span *secrets;
    struct label *marks;
    size_t count;
};

static bool is_hidden_at(const char *line, size_t from, size_t to)
{
    size_t count;
    struct span *secrets = find_secrets(line, &count);
    bool hidden = false;
    for (size_t i = 0; i < count; i++)
        hidden |= secrets[i].from <= line + from && secrets[i].to >= line + to;
    free(secrets);
    return hidden;
}

/* "" for a comment. */
static struct label key_of(const char *line)
{
    struct label key;
    line += strspn(line, " \t");
    text_format(key.text, sizeof key.text, "%.*s", (int)strcspn(line, " \t=;#\n"), line);
    return key;
}

/* Under a key such as "text", a secret would be shown to everyone. */
static bool may_stand_in(const char *line, struct span secret, const char *known_text)
{
    static const char *const never_shown[] = {"", "password", "operator_pin", "technician_pin", "url"};
    const struct label key = key_of(line);
    for (size_t i = 0; i < COUNT(never_shown); i++)
        if (text_is(key.text, never_shown[i]))
            return true;
    const char *line_end = memrchr(known_text, '\n', (size_t)(secret.from - known_text));
    return text_is(key.text, key_of(line_end ? line_end + 1 : known_text).text);
}

/* Returns NULL if none has that mark, or may stand in that line. */
static const struct span *find_known(const struct known *known, const char *line, const char *mark)
{
    for (size_t i = 0; i < known->count; i++)
        if (!strncmp(mark, known->marks[i].text, MARK_LENGTH) && may_stand_in(line, known->secrets[i], known->text))
            return &known->secrets[i];
    return NULL;
}

/* Takes the line over. Returns NULL for a mark that cannot be replaced. */
static char *restore_line(char *line, const struct known *known)
{
    for (size_t done = 0; line && find_mark(line + done);) {
        const char *mark = find_mark(line + done);
        const struct span *secret = find_known(known, line, mark);
        char *longer = NULL;
        if (secret && strlen(line) <= DOCUMENT_LINE_LIMIT) {
            const int before = (int)(mark - line), length = (int)(secret->to - secret->from);
            longer = allocate_text("%.*s%.*s%s", before, line, length, secret->from, mark + MARK_LENGTH);
            done = (size_t)before + (size_t)length;
            if (!is_hidden_at(longer, (size_t)before, done)) {
                free(longer);
                longer = NULL;
            }
        }
        free(line);
        line = longer;
    }
    return line;
}

char *secrets_restore(const char *text, const char *known_text, struct problems *problems)
{
    struct known known = {.text = known_text};
    known.secrets = find_secrets(known_text, &known.count);
    known.marks = allocate(known.count + 1, sizeof *known.marks);
    for (size_t i = 0; i < known.count; i++)
        known.marks[i] = mark_of(known.secrets[i]);
    char *restored = NULL;
    size_t size;
    FILE *out = open_memstream(&restored, &size);
    const int errors_before = problems->errors;
    for (int number = 1; *text && ftell(out) <= DOCUMENT_LIMIT; number++) {
        const size_t length = strcspn(text, "\n") + (strchr(text, '\n') != NULL);
        char *line = restore_line(allocate_text("%.*s", (int)length, text), &known);
        if (line)
            fputs(line, out);
        else
            problem_error(problems, number, "a hidden value has been moved or is out of date; load the file again");
        free(line);
        text += length;
    }
    fclose(out);
    free(known.marks);
    free(known.secrets);
    if (problems->errors == errors_before)
        return restored;
    free(restored);
    return NULL;
}
