#include "core/settings/secret_spans.h"

#include "core/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* $6$..., whole or cut short by a message. */
static struct span hash_at(const char *at)
{
    const size_t method = *at == '$' ? strspn(at + 1, "1256abxyg") : 0;
    if (!method || method > 2 || at[1 + method] != '$' || !isgraph((unsigned char)at[2 + method]))
        return (struct span){0};
    return (struct span){at, at + strcspn(at, " \t\r\n\"")};
}

/* The value of a secret key, whatever it looks like: it may be a password typed in by mistake.
 * `in_quotes` is for a line as an error quotes it, whose fault may be that it has no equals sign. */
static struct span value_at(const char *at, bool in_quotes)
{
    static const char *const keys[] = {"password", "operator_pin", "technician_pin", "token", "secret"};
    for (size_t i = 0; i < COUNT(keys); i++) {
        if (strncasecmp(at, keys[i], strlen(keys[i])) != 0)
            continue;
        const char *from = at + strlen(keys[i]);
        const size_t gap = strspn(from, " \t:");
        if (in_quotes && gap && !strchr("=\"\n", from[gap]))
            return (struct span){from + gap, from + gap + strcspn(from + gap, "\"\n")};
        from += strspn(from, " \t");
        if (*from != '=')
            continue;
        from += 1 + strspn(from + 1, " \t");
        const bool quoted = *from == '"';
        const char *to = from += quoted;
        while (*to && *to != '\n' && !(quoted ? *to == '"' : *to == ';' && isspace((unsigned char)to[-1])))
            to++;
        while (to > from && isspace((unsigned char)to[-1]))
            to--;
        if (to > from)
            return (struct span){from, to};
    }
    return (struct span){0};
}

/* Of a URL whose "://" is at `at`: the user and password, and what follows the host, which for a webhook is its key. */
static void url_at(const char *text, const char *at, struct span found[2])
{
    static const char *const links[] = {"serial", "tcp", "udp"};
    const char *host = at + strlen("://"), *end = host + strcspn(host, " \t\r\n\"");
    const char *sign = memrchr(host, '@', (size_t)(end - host));
    const char *path = host + strcspn(host, "/?# \t\r\n\"");
    if (sign && sign > host)
        found[0] = (struct span){host, sign};
    /* An @ past the first slash is in the path or the password, and neither side of it can be shown. */
    if (sign && sign > path) {
        found[0].to = end;
        return;
    }
    for (size_t i = 0; i < COUNT(links); i++)
        if ((size_t)(at - text) >= strlen(links[i]) && !strncasecmp(at - strlen(links[i]), links[i], strlen(links[i])))
            return;
    if (path + 1 < end)
        found[found[0].from != NULL] = (struct span){path + 1, end};
}

static bool begins_word(const char *text, const char *at)
{
    return at == text || !(isalnum((unsigned char)at[-1]) || at[-1] == '_');
}

static bool follows_complaint(const char *text, const char *at)
{
    static const char complaint[] = ", not \"";
    return (size_t)(at - text) >= strlen(complaint) && !strncmp(at - strlen(complaint), complaint, strlen(complaint));
}

struct span *secret_spans_find(const char *text, size_t *count)
{
    struct span *secrets = NULL;
    *count = 0;
    for (const char *at = text; *at;) {
        struct span found[2] = {hash_at(at)};
        if (!found[0].from && begins_word(text, at))
            found[0] = value_at(at, follows_complaint(text, at));
        if (!strncmp(at, "://", strlen("://")))
            url_at(text, at, found);
        at++;
        for (size_t i = 0; i < COUNT(found) && found[i].from; i++) {
            *APPEND(secrets, *count) = found[i];
            at = found[i].to;
        }
    }
    return secrets;
}

void secret_spans_mask(char *text, size_t size)
{
    size_t count;
    char *copy = duplicate(text);
    const char *rest = copy;
    struct span *secrets = secret_spans_find(copy, &count);
    *text = '\0';
    for (size_t i = 0; i < count; i++) {
        text_append(text, size, "%.*s" HIDDEN, (int)(secrets[i].from - rest), rest);
        rest = secrets[i].to;
    }
    text_append(text, size, "%s", rest);
    free(secrets);
    free(copy);
}
