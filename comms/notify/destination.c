#include "comms/notify/destination.h"

#include "core/text.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define ALPHANUMERIC "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"

static const struct scheme {
    const char *prefix;
    bool mail, encrypted;
} schemes[] = {
    {"http://", false, false},
    {"https://", false, true},
    {"smtp://", true, false},
    {"smtps://", true, true},
};

static const struct scheme *find_scheme(const char *url)
{
    for (const struct scheme *scheme = schemes; scheme < schemes + COUNT(schemes); scheme++)
        if (!strncasecmp(url, scheme->prefix, strlen(scheme->prefix)))
            return scheme;
    return NULL;
}

static bool is_loopback(const char *host)
{
    struct in_addr address;
    if (inet_pton(AF_INET, host, &address) == 1)
        return ntohl(address.s_addr) >> 24 == IN_LOOPBACKNET;
    return text_is(host, "localhost") || text_is(host, "[::1]");
}

/* Returns the length of the host in "host:port", or 0. It takes less than libcurl does, so that both see one host. */
static size_t measure_host(const char *authority, size_t length)
{
    size_t host = strspn(authority, ALPHANUMERIC ".-_");
    if (*authority == '[') {
        host = 1 + strspn(authority + 1, "0123456789abcdefABCDEF:.");
        if (authority[host++] != ']')
            return 0;
    }
    if (host == length)
        return host;
    const char *port = authority + host + 1;
    if (authority[host] != ':' || strspn(port, "0123456789") != length - host - 1)
        return 0;
    const long number = strtol(port, NULL, 10);
    return number >= 1 && number <= UINT16_MAX ? host : 0;
}

static bool protect_secrets(const struct destination *destination, bool loopback, struct delivery_route *route,
                            struct error *error)
{
    const bool secret = *destination->password_file || *destination->token_file || *destination->header_file;
    const bool exposed = secret && !loopback && !destination->allow_plaintext;
    if (exposed && (!route->mail || route->starttls == STARTTLS_NEVER))
        return FAIL(error, "a secret would cross the network in the clear; use TLS, or set allow_plaintext = yes");
    if (exposed || (*destination->ca_file && route->starttls == STARTTLS_OFFERED))
        route->starttls = STARTTLS_REQUIRED;
    return true;
}

bool destination_route(const struct destination *destination, const char *url, struct delivery_route *route,
                       struct error *error)
{
    const struct scheme *scheme = find_scheme(url);
    if (!scheme)
        return FAIL(error, "the URL must begin with https://, http://, smtps:// or smtp://");
    for (const unsigned char *at = (const unsigned char *)url; *at; at++)
        if (*at <= ' ' || *at == 0x7F)
            return FAIL(error, "the URL holds a blank or a control character");
    const char *authority = url + strlen(scheme->prefix);
    const size_t length = strcspn(authority, "/?#");
    if (memchr(authority, '@', length))
        return FAIL(error, "the URL holds a login; use user and password_file");
    char host[256];
    const size_t host_length = measure_host(authority, length);
    if (!host_length || length >= sizeof host)
        return FAIL(error, "the URL needs a host, and may have a port from 1 to 65535");
    if (scheme->mail && !destination->to.count)
        return FAIL(error, "mail needs the key \"to\"");
    if (!scheme->mail && destination->to.count)
        return FAIL(error, "the key \"to\" is for smtp:// and smtps://");
    *route = (struct delivery_route){.mail = scheme->mail, .starttls = destination->starttls};
    text_format(host, sizeof host, "%.*s", (int)host_length, authority);
    text_format(route->origin, sizeof route->origin, "%s%.*s", scheme->prefix, (int)length, authority);
    return scheme->encrypted || protect_secrets(destination, is_loopback(host), route, error);
}

bool mail_address_parse(const char *text, void *address, struct error *error)
{
    const size_t local = strspn(text, ALPHANUMERIC ".!#$%&'*+-/=^_`{|}~");
    const size_t domain = text[local] == '@' ? strspn(text + local + 1, ALPHANUMERIC ".-") : 0;
    if (!local || !domain || text[local + 1 + domain] || strlen(text) >= MAIL_ADDRESS_SIZE)
        return FAIL(error, "\"%.60s\" is not a bare address such as caretaker@example.org", text);
    text_copy(address, MAIL_ADDRESS_SIZE, text);
    return true;
}

bool recipients_parse(const char *text, void *recipients, struct error *error)
{
    struct recipients *list = recipients;
    char *words = duplicate(text), *rest = NULL;
    bool sound = true;
    for (char *word = strtok_r(words, ", \t", &rest); word && sound; word = strtok_r(NULL, ", \t", &rest)) {
        if (list->count == RECIPIENTS)
            sound = FAIL(error, "more than %d addresses", RECIPIENTS);
        else
            sound = mail_address_parse(word, list->address[list->count++], error);
    }
    free(words);
    return sound && (list->count || FAIL(error, "expected an address"));
}
