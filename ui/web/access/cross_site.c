#include "ui/web/access/cross_site.h"

#include "core/text.h"
#include "ui/web/http/parse.h"

static bool header_is(const struct exchange *exchange, const char *name, const char *value)
{
    const char *header = exchange_header(exchange, name);
    return header && text_is(header, value);
}

/* Browsers send Sec-Fetch-Site only over TLS and to loopback. Programs send neither header. */
static bool is_from_elsewhere(const struct exchange *exchange)
{
    const char *origin = exchange_header(exchange, "Origin");
    const bool proxied = exchange->server->behind_proxy;
    if (exchange_header(exchange, "Sec-Fetch-Site") && !header_is(exchange, "Sec-Fetch-Site", "same-origin"))
        return true;
    if (!origin || parse_is_origin_of(origin, exchange_header(exchange, "Host")))
        return false;
    /* A proxy may have rewritten Host. */
    if (proxied && header_is(exchange, "Sec-Fetch-Site", "same-origin"))
        return false;
    return !proxied || !parse_is_origin_of(origin, exchange_header(exchange, "X-Forwarded-Host"));
}

/* An old browser sends a form with no Origin. An encoded form with fields is never JSON, and is what "curl -d" says. */
static bool may_be_a_form(const struct exchange *exchange)
{
    const char *type = exchange_header(exchange, "Content-Type");
    if (exchange_method(exchange) != EVHTTP_REQ_POST)
        return false;
    if (parse_is_type(type, "application/x-www-form-urlencoded"))
        return !evbuffer_get_length(evhttp_request_get_input_buffer(exchange->request));
    return parse_is_type(type, "text/plain") || parse_is_type(type, "multipart/form-data");
}

bool cross_site_check(const struct exchange *exchange, bool by_cookie, struct error *error)
{
    const bool is_json = parse_is_type(exchange_header(exchange, "Content-Type"), "application/json");
    if (is_from_elsewhere(exchange))
        return FAIL(error, "a page of another site may not make changes");
    if (by_cookie && !header_is(exchange, "X-Requested-With", "promos"))
        return FAIL(error, "with a cookie, a change needs the header X-Requested-With: promos");
    if (by_cookie ? !is_json : may_be_a_form(exchange))
        return FAIL(error, "a change needs the header Content-Type: application/json");
    return true;
}

bool cross_site_is_from_page(const struct exchange *exchange)
{
    return exchange_header(exchange, "X-Requested-With") ||
           (exchange_header(exchange, "Sec-Fetch-Site") && !header_is(exchange, "Sec-Fetch-Mode", "navigate"));
}
