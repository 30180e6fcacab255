/* The time zone that a table states, and its wall-clock times as Unix time. */
#pragma once

#include "core/base.h"

enum zone_kind { ZONE_OF_STATION, ZONE_FIXED, ZONE_NAMED };

struct zone {
    enum zone_kind kind;
    int offset_s;  /* of a fixed zone */
    char name[48]; /* such as Europe/Berlin */
    /* The offsets a day before and after the day that was asked about last. */
    bool day_known;
    int64_t day, before_s, after_s;
};

/* Steps over z, utc, cest, +01:00 or gmt-5 in a folded text. Returns NULL if none is there. */
const char *zone_read_offset(const char *folded, int *offset_s);

/* Finds a zone among other words, as in "Time (UTC+1)" or "Zeitzone: Europe/Berlin". */
bool zone_find(const char *text, struct zone *zone);

/* Gives Unix time for seconds as civil_seconds counts them. The two passes differ in the hour that comes twice. */
void zone_resolve(struct zone *zone, int64_t wall_s, int64_t pass_s[2]);
