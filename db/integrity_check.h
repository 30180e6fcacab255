/* Reads the whole database for damage, at the start and once a day. It has its own thread, because on an SD card that
 * takes long enough to keep an operator waiting. */
#pragma once

#include "core/error.h"
#include "core/thread.h"

struct integrity_check {
    struct thread thread;
    const char *folder;
    bool found;
    struct error damage;
};

void integrity_check_start(struct integrity_check *check, const char *folder);
void integrity_check_stop(struct integrity_check *check);

/* True once for each finding. */
bool integrity_check_take_finding(struct integrity_check *check, struct error *damage);
