/* Reading M-Bus meters on a line that is ready. */
#pragma once

#include "comms/line.h"
#include "comms/meters/mbus.h"

#define MBUS_FRAMING ((struct framing){2400, 8, 'E', 1})

struct mbus_session {
    struct line *line;
    int address; /* primary */
    int answer_ms, retries;
    int telegrams;   /* read so far */
    bool high_first; /* the byte order of a selection */
};

/* Makes the meter start again from its first telegram. Old meters do not acknowledge that. */
bool mbus_reset(struct mbus_session *session, struct error *error);

/* Addresses a meter by its number instead, in BCD; a digit F matches any. */
bool mbus_select(struct mbus_session *session, uint32_t id, struct error *error);

/* An encrypted telegram counts as an answer, since its header still names the meter. It has no records, and `error`
 * says why. */
bool mbus_next(struct mbus_session *session, struct mbus_telegram *telegram, struct error *error);
