/* What a client of the control socket can ask. */
#pragma once

#include "regulator/daemon/station.h"

/* What is known of one client. */
struct caller {
    char who[48];
    enum access access; /* a client is a command until it says that it is a panel */
    int64_t key_ms;
    struct point_set held; /* outputs that it has taken by hand */
};

struct request {
    struct station *station;
    struct caller *caller;
    const cJSON *in;
    cJSON *out;
    bool durable; /* the answer must wait for the disk */
    struct error error;
};

/* Carries a request out. On failure, `out` gets an "error" member. */
void request_serve(struct request *request);

/* The point that the request's "point" member names; POINT_NONE with the error set if there is none. */
point_id request_point(struct request *request);

bool request_status(struct request *request);
void status_add_loops(cJSON *out, const struct plant *plant, const struct state *state);
void status_add_alarms(cJSON *out, const struct plant *plant, struct state *state);

bool request_apply(struct request *request);
bool request_restore(struct request *request);
bool request_set_key(struct request *request);
bool request_first_start(struct request *request);
bool request_flush(struct request *request);
bool request_mode(struct request *request);
bool request_backup(struct request *request);

bool request_panel(struct request *request);
bool request_unlock(struct request *request);
bool request_lock(struct request *request);
bool request_release(struct request *request);
bool request_recent(struct request *request);

/* Locks a panel that has been idle too long. */
void keypad_expire(struct station *station, struct caller *caller);

/* Whether a request that is otherwise the technician's touches only what an operator may. */
bool keypad_is_for_operator(const struct request *request);
