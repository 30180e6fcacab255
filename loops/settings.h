/* All loops of a plant, as its file describes them. */
#pragma once

#include "loops/kinds.h"

#include <stdalign.h>

enum {
    LOOPS_MOST = 192, /* of all kinds together, as are the three below */
    LOOP_ALARMS_MOST = 224,
    LOOP_SETTINGS_BYTES = 40 * 1024,
    LOOP_STATE_BYTES = 32 * 1024,
    LOOP_SWITCHES_MOST = 16,
};

struct loop_list {
    const struct loop *item[LOOPS_MOST];
    int count;
};

struct loops_settings {
    struct loop all[LOOPS_MOST]; /* in the order of listing */
    int count;
    struct loop_list scanned; /* all of them again, in the order of the scan */
    struct loop_list viewed;  /* those that `status` and the panel list */
    struct loop_list valves;  /* those with a servo */
    struct loop_alarm alarms[LOOP_ALARMS_MOST];
    int alarm_count;
    struct setting switches[LOOP_SWITCHES_MOST + 1]; /* the keys of [station] that switch a whole kind */
    size_t memory_used;
    alignas(max_align_t) unsigned char memory[LOOP_SETTINGS_BYTES]; /* within the plant, so its checksum covers it */
};

void loops_read(struct loops_settings *settings, struct reader *reader);

/* Once the gates have been read too. */
void loops_connect(struct loops_settings *settings, struct reader *reader);

void loops_advise(const struct loops_settings *settings, const struct document *document,
                  const struct dictionary *dictionary, struct problems *problems);

/* NULL if the plant has no such loop. */
const struct loop *loops_find(const struct loops_settings *settings, int id);
const struct loop *loops_titled(const struct loops_settings *settings, const char *title);

/* The first loop of a kind, or NULL. */
const struct loop *loops_first_of(const struct loops_settings *settings, const struct loop_kind *kind);
