/* libcurl, loaded at its first use: with its own libraries it costs megabytes, which most plants need not pay. */
#pragma once

#include "core/error.h"

#define CURL_DISABLE_TYPECHECK
#include <curl/curl.h>

struct curl_library {
    CURLcode (*global_init)(long flags);
    CURL *(*init)(void);
    CURLcode (*setopt)(CURL *handle, CURLoption option, ...);
    CURLcode (*perform)(CURL *handle);
    CURLcode (*getinfo)(CURL *handle, CURLINFO info, ...);
    void (*cleanup)(CURL *handle);
    const char *(*describe)(CURLcode code);
    struct curl_slist *(*list_append)(struct curl_slist *list, const char *text);
    void (*list_free)(struct curl_slist *list);
};

/* For any thread. After a failure, the next call tries again. */
const struct curl_library *curl_library_load(struct error *error);
