/* A front end that lives above regulator/, as the web server does, and is handed to the daemon at its start. */
#pragma once

#include "regulator/daemon/requests/requests.h"

struct event_base;

/* They outlive the front end, and are for the main thread only. */
struct daemon_parts {
    struct event_base *base;
    struct scanner *scanner;
    struct logger *logger;
    struct storing *storing;
    struct configuration *configuration;
    struct requests *requests;
    const char *folder;
};

struct added_front_end {
    /* There is no plant yet. The others are given what it returns. */
    void *(*create)(const struct daemon_parts *parts);
    /* A plant has come into force, perhaps within one of this front end's own requests. */
    void (*plant_changed)(void *self);
    /* At least twice a second. Returns why a server is not open, or NULL. */
    const char *(*tick)(void *self);
    /* Appends to the "servers" of the status. */
    void (*add_servers)(void *self, cJSON *list);
    void (*free)(void *self);
};
