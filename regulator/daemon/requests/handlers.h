/* One function for each request, called once the right is checked. Only this folder includes it. */
#pragma once

#include "regulator/daemon/access/panel_lock.h"
#include "regulator/daemon/configuration/configuration.h"
#include "regulator/daemon/requests/front_end_status.h"
#include "regulator/daemon/requests/outcome.h"

struct requests {
    struct scanner *scanner;
    struct logger *logger;
    struct storing *storing;
    struct configuration *configuration;
    struct panel_lock *panel_lock;
    const char *folder;
    struct front_end_status front_ends;
};

struct request {
    struct caller *caller;
    const cJSON *in;
    cJSON *out;
    bool durable; /* the answer must wait for the disk */
    struct error error;
};

typedef enum request_outcome request_handler(const struct requests *requests, struct request *request);

/* Sets the request's error and gives the outcome, for `return REFUSE(...)`. */
#define REFUSE(request, outcome, ...) (error_set(&(request)->error, __VA_ARGS__), (outcome))

/* points.c */
request_handler request_get, request_set, request_hand, request_ack, request_why;

/* status.c */
request_handler request_status;

/* layout.c */
request_handler request_layout, request_values;

/* settings.c */
request_handler request_settings;

/* configure.c */
request_handler request_apply, request_restore, request_set_key, request_edit, request_first_start, request_flush,
    request_mode, request_backup, request_replace;

/* panel.c */
request_handler request_panel, request_unlock, request_lock, request_release, request_recent;

/* What the member "language" names, or else English. */
static inline enum language request_language(const struct request *request)
{
    struct error ignored;
    const int language = settings_choose(json_text(request->in, "language"), language_names, &ignored);
    return language < 0 ? LANGUAGE_ENGLISH : (enum language)language;
}
