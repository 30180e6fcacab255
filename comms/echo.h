/* Keeps a server from taking the echo of its reply for a request, also where the two are equal. */
#pragma once

#include "comms/frame_finder.h"

enum echo_state { ECHO_UNKNOWN, ECHO_ABSENT, ECHO_PRESENT };

/* Start from zero. */
struct echo_filter {
    enum echo_state state;
    struct frame reply; /* whose echo may come; empty once none is expected */
    bool repeats;       /* that reply equals its request, so a copy may also be the master writing again */
    bool missed;        /* no copy of the last reply has come */
};

/* Returns for how long after the reply's last byte a copy is its echo. The caller then calls echo_give_up. */
int echo_expect(struct echo_filter *filter, const struct frame *request, const struct frame *reply);
void echo_give_up(struct echo_filter *filter);

/* Takes the echo out of what has come. Returns false while that ends in what may be its beginning. */
bool echo_remove(struct echo_filter *filter, struct frame_finder *received);

/* `after_noise`: bytes came before it that may have been a garbled echo. */
void echo_note_request(struct echo_filter *filter, bool after_noise);
