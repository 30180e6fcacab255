/* What a proxy and libevent could read differently in a request's headers. */
#pragma once

#include "core/base.h"

struct evkeyvalq;

/* If not, a proxy might end the body elsewhere, and so let a request through inside it. */
bool headers_give_plain_length(const struct evkeyvalq *headers);

/* The X-Forwarded-For that the proxy wrote, or NULL. */
const char *headers_forwarded_for(const struct evkeyvalq *headers);
