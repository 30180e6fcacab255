#include "ui/web/http/headers.h"

#include "core/text.h"

#include <event2/http.h>
#include <event2/keyvalq_struct.h>
#include <string.h>
#include <sys/queue.h>

bool headers_give_plain_length(const struct evkeyvalq *headers)
{
    int lengths = 0;
    for (const struct evkeyval *header = TAILQ_FIRST(headers); header; header = TAILQ_NEXT(header, next)) {
        const bool is_encoding = text_is(header->key, "Transfer-Encoding");
        if (strpbrk(header->key, " \t") || (is_encoding && !text_is(header->value, "chunked")))
            return false;
        lengths += is_encoding || text_is(header->key, "Content-Length");
    }
    return lengths <= 1;
}

/* Some proxies add a line of their own after the client's. But libevent adds a chunked body's trailers after that. */
const char *headers_forwarded_for(const struct evkeyvalq *headers)
{
    const char *last = NULL;
    int count = 0;
    for (const struct evkeyval *header = TAILQ_FIRST(headers); header; header = TAILQ_NEXT(header, next)) {
        if (text_is(header->key, "X-Forwarded-For")) {
            last = header->value;
            count++;
        }
    }
    return count > 1 && evhttp_find_header(headers, "Transfer-Encoding") ? NULL : last;
}
