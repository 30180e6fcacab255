#include "ui/web/http/parse.h"

#include "core/text.h"

#include <arpa/inet.h>
#include <event2/http.h>
#include <openssl/evp.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool copy_whole(char *to, size_t size, const char *from, size_t length)
{
    if (length >= size || memchr(from, '\0', length))
        return false;
    memcpy(to, from, length);
    to[length] = '\0';
    return true;
}

bool parse_basic(const char *header, struct credentials *credentials)
{
    static const char scheme[] = "Basic ";
    char plain[sizeof *credentials + 3];
    if (!header || strncasecmp(header, scheme, strlen(scheme)) != 0)
        return false;
    const char *coded = header + strlen(scheme);
    coded += strspn(coded, " ");
    const size_t length = strlen(coded), padding = length - strcspn(coded, "=");
    if (length / 4 * 3 > sizeof plain - 3 || padding > 2)
        return false;
    const int size = EVP_DecodeBlock((unsigned char *)plain, (const unsigned char *)coded, (int)length) - (int)padding;
    const char *colon = size > 0 ? memchr(plain, ':', (size_t)size) : NULL;
    return colon && copy_whole(credentials->user, sizeof credentials->user, plain, (size_t)(colon - plain)) &&
           copy_whole(credentials->password, sizeof credentials->password, colon + 1,
                      (size_t)(plain + size - colon - 1));
}

/* The value in a list of name=value, or NULL. */
static const char *find_value(const char *list, const char *separator, const char *name, size_t *length)
{
    const size_t name_length = strlen(name);
    for (const char *at = list; at && *at; at += strcspn(at, separator)) {
        at += strspn(at, separator);
        at += strspn(at, " ");
        if (!strncmp(at, name, name_length) && at[name_length] == '=') {
            *length = strcspn(at + name_length + 1, separator);
            return at + name_length + 1;
        }
    }
    return NULL;
}

bool parse_cookie(const char *header, const char *name, char *value, size_t size)
{
    size_t length;
    const char *found = find_value(header, ";", name, &length);
    return found && copy_whole(value, size, found, length);
}

static bool decode(const char *coded, size_t length, bool plus_is_blank, char *value, size_t size)
{
    char *part = allocate_text("%.*s", (int)length, coded);
    char *plain = evhttp_uridecode(part, plus_is_blank, &length);
    bool sound = plain && copy_whole(value, size, plain, length);
    if (sound) {
        text_make_printable(plain);
        sound = !strcmp(plain, value);
    }
    free(plain);
    free(part);
    return sound;
}

enum parsed parse_parameter(const char *query, const char *name, char *value, size_t size)
{
    size_t length;
    const char *found = find_value(query, "&", name, &length);
    *value = '\0';
    if (!found || !length)
        return PARSED_ABSENT;
    return decode(found, length, true, value, size) ? PARSED : PARSED_WRONG;
}

bool parse_path(const char *path, const char *pattern, char *segment, size_t size)
{
    const size_t before = strcspn(pattern, "{");
    *segment = '\0';
    if (!path || strncmp(path, pattern, before) != 0)
        return false;
    if (!pattern[before])
        return !path[before];
    const size_t length = strcspn(path + before, "/");
    return length && !strcmp(path + before + length, strchr(pattern, '}') + 1) &&
           decode(path + before, length, false, segment, size);
}

bool parse_is_type(const char *header, const char *type)
{
    return header && !strncasecmp(header, type, strlen(type)) && strchr("; \t", header[strlen(type)]);
}

bool parse_is_origin_of(const char *origin, const char *host)
{
    const char *mark = origin ? strstr(origin, "://") : NULL;
    return mark && host && *host && text_is(mark + 3, host);
}

bool parse_forwarded(const char *header, char *address, size_t size)
{
    if (!header)
        return false;
    const char *comma = strrchr(header, ','), *last = comma ? comma + 1 : header;
    last += strspn(last, " ");
    struct in6_addr ignored;
    return (inet_pton(AF_INET, last, &ignored) == 1 || inet_pton(AF_INET6, last, &ignored) == 1) &&
           copy_whole(address, size, last, strlen(last));
}
