/* What a start needs from the database: the retained values and the newest revision. */
#pragma once

#include "db/revision.h"

enum stored_state {
    STORED_UNKNOWN, /* the database cannot be read now */
    STORED_NOTHING,
    STORED_DAMAGED,
    STORED_SOUND,
};

struct stored {
    enum stored_state state;  /* of the retained values */
    char *retained;           /* if they are sound */
    struct revision revision; /* the newest row, sound or not */
    bool without_locks;       /* the database was locked, or its folder full or read-only */
    bool newer_format, outdated_pages;
    struct error error; /* why it is unknown */
};

/* The first try writes nothing and waits for no lock. The process must have no other connection to the database. */
void stored_read(const char *folder, struct stored *stored);

/* A later try, which opens the database as the writer will. */
void stored_read_again(const char *folder, struct stored *stored);

void stored_free(struct stored *stored);
