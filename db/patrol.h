/* Reads the whole database for damage, at the start and once a day. It has its own thread, because on an SD card that
 * takes long enough to keep an operator waiting. */
#pragma once

#include "core/error.h"
#include "core/thread.h"

struct patrol {
    struct thread thread;
    const char *folder;
    bool found;
    struct error damage;
};

void patrol_start(struct patrol *patrol, const char *folder);
void patrol_stop(struct patrol *patrol);

/* True once for each finding. */
bool patrol_take_finding(struct patrol *patrol, struct error *damage);
