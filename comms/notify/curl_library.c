#include "comms/notify/curl_library.h"

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

static const struct symbol {
    const char *name;
    size_t offset;
} symbols[] = {
    {"curl_global_init", offsetof(struct curl_library, global_init)},
    {"curl_easy_init", offsetof(struct curl_library, init)},
    {"curl_easy_setopt", offsetof(struct curl_library, setopt)},
    {"curl_easy_perform", offsetof(struct curl_library, perform)},
    {"curl_easy_getinfo", offsetof(struct curl_library, getinfo)},
    {"curl_easy_cleanup", offsetof(struct curl_library, cleanup)},
    {"curl_easy_strerror", offsetof(struct curl_library, describe)},
    {"curl_slist_append", offsetof(struct curl_library, list_append)},
    {"curl_slist_free_all", offsetof(struct curl_library, list_free)},
};

static bool load(struct curl_library *library, struct error *error)
{
    void *handle = dlopen("libcurl.so.4", RTLD_NOW);
    for (size_t i = 0; i < COUNT(symbols); i++) {
        const void *address = handle ? dlsym(handle, symbols[i].name) : NULL;
        if (!address)
            return FAIL(error, "libcurl cannot be loaded: %s", dlerror());
        memcpy((char *)library + symbols[i].offset, &address, sizeof address);
    }
    const CURLcode code = library->global_init(CURL_GLOBAL_DEFAULT);
    return code == CURLE_OK || FAIL(error, "libcurl cannot be loaded: %s", library->describe(code));
}

const struct curl_library *curl_library_load(struct error *error)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static struct curl_library library;
    static bool loaded;
    pthread_mutex_lock(&lock);
    const bool usable = loaded = loaded || load(&library, error);
    pthread_mutex_unlock(&lock);
    return usable ? &library : NULL;
}
