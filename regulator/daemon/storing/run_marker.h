/* Tells a start how the last run ended. It is an empty file named last-run.WORD.BOOT-ID, which is only ever renamed:
 * that needs no room on the disk and no database, and a crash cannot leave half of it. */
#pragma once

#include "regulator/state.h"

struct last_run {
    bool unclean;   /* what it stored may be older than what it did */
    enum mode mode; /* that it crashed in, if that was since the computer started; else MODE_RUN */
};

struct last_run run_marker_read(const char *folder);

/* Returns false if neither the state folder nor its spare would take it. */
bool run_marker_set_mode(const char *folder, enum mode mode);

/* `stored` tells whether the last retained values reached the database. */
void run_marker_set_stopped(const char *folder, bool stored);
