/* retained.backup, the second copy of the retained values, and when it is worth the wear of writing it. */
#pragma once

#include "core/error.h"

enum { NO_ROW = -1 };

struct retained_copy {
    char *text;
    /* Until the database has been read: what the run began from, so that its own changes can be told. Else NULL. */
    char *basis;
    /* The CRC of the database's row when the copy was made, or NO_ROW. A row that differs was written later. */
    int64_t row_crc;
    uint32_t latches; /* changes when a latch does; it is not written */
};

/* These two turn a copy into the file's bytes and back. Any damage is refused. */
char *retained_copy_encode(const struct retained_copy *copy);
bool retained_copy_decode(const char *bytes, size_t size, struct retained_copy *copy);

/* With no sound copy, `text` is NULL. */
struct retained_copy retained_copy_read(const char *folder);

/* Falls back on the spare folder. */
bool retained_copy_write(const char *folder, const struct retained_copy *copy);

void retained_copy_free(struct retained_copy *copy);

/* What was last written. Start from zeros. */
struct copy_schedule {
    bool written;
    bool ahead; /* of the database */
    uint32_t text_crc, basis_crc, latches;
    int64_t row_crc, at_ms, spent_ms;
};

enum copy_need {
    COPY_SPARINGLY, /* the database takes its writes */
    COPY_REGULARLY, /* it does not */
    COPY_NOW,       /* at a stop, or for a change that the database refused */
};

/* Says whether to write the copy now, and if so counts it as written. */
bool copy_schedule_take(struct copy_schedule *schedule, const struct retained_copy *copy, enum copy_need need,
                        int64_t now_ms);
