/* All that a client can ask, whichever front end it comes through. Each request passes the one check of rights. */
#pragma once

#include "regulator/daemon/access/panel_lock.h"
#include "regulator/daemon/configuration/configuration.h"
#include "regulator/daemon/requests/front_end_status.h"
#include "regulator/daemon/requests/outcome.h"

struct requests;

struct answer {
    enum request_outcome outcome;
    cJSON *json;  /* for the caller to free; a failure has an "error" member */
    bool durable; /* it must not be sent before storing_await allows */
};

struct requests *requests_create(struct scanner *scanner, struct logger *logger, struct storing *storing,
                                 struct configuration *configuration, struct panel_lock *panel_lock, const char *folder,
                                 struct front_end_status front_ends);
void requests_free(struct requests *requests);

/* Carries out the request that the member "do" names. `in` may be NULL. */
struct answer requests_serve(struct requests *requests, struct caller *caller, const cJSON *in);

/* Whether there is such a request, and it changes nothing. */
bool requests_only_reads(const char *name);

/* The request "set" without JSON, for front ends that take many writes. They wait for the disk themselves. */
enum request_outcome requests_set(struct requests *requests, const struct caller *caller, point_id point, double value,
                                  struct error *error);

/* Whether requests_set would allow the point, and whether it would take the value as well. */
bool requests_may_set(const struct requests *requests, const struct caller *caller, point_id point,
                      struct error *error);
enum request_outcome requests_check_set(const struct requests *requests, const struct caller *caller, point_id point,
                                        double value, struct error *error);
