/* Words notices for a target, in its language: as a webhook's JSON, or as a mail. */
#pragma once

#include "regulator/notify/settings.h"

struct message {
    const char *station;
    const struct dictionary *dictionary;
    const struct notice *notices;
    size_t count; /* at least 1 */
    int64_t dropped;
    int64_t sent_s;
};

/* The caller frees the result. */
char *message_compose(const struct message *message, const struct target_settings *target);

/* Where to begin numbering notices, so that no two runs or stations share an id. */
uint64_t message_first_id(void);
