/* Works out a JSON result on another core. It takes a process, since the time zone belongs to the whole of one. */
#pragma once

#include "core/json.h"

#include <sys/types.h>

struct background {
    cJSON *(*work)(void *context);
    void *context;
    pid_t child; /* -1 if there is none */
    int pipe;
};

/* Call it before any thread is started. */
struct background background_start(cJSON *(*work)(void *context), void *context);

/* Waits for the result. If the other process gave none, the work is done here. */
cJSON *background_finish(struct background *background);

void background_cancel(struct background *background);
