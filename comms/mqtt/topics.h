/* The topics that a station publishes, and how each stands with the broker. */
#pragma once

#include "core/base.h"

struct topic {
    char *name;
    char *payload;       /* to be retained, or "" to remove it; NULL for one that is not retained */
    bool unsent, given;  /* the second: since the last sweep */
    int id;              /* of its last message, while that is under way */
    const char *refusal; /* of its last message */
};

/* Start from zero. */
struct topics {
    struct topic *items;
    size_t count, last_found;
    bool list_changed; /* since topics_list */
};

/* These addresses hold until a topic is added. */
struct topic *topics_find(struct topics *topics, const char *name);
struct topic *topics_find_or_add(struct topics *topics, const char *name);

void topics_set(struct topics *topics, struct topic *topic, const char *payload);

/* Has a topic removed from the broker, unless it is in use. */
void topics_add_stale(struct topics *topics, const char *name);

/* The names that the broker may retain, one a line, for the caller to free. */
char *topics_list(struct topics *topics);

/* Takes each of such a list as stale. It cuts the text up. */
void topics_add_stale_list(struct topics *topics, char *list);

/* Whether a plant file may name it as a sensor's topic, or a list as one to remove. */
bool topic_is_valid(const char *name);

void topics_free(struct topics *topics);
