#include "comms/mqtt/topics.h"

#include "core/text.h"

#include <mosquitto.h>
#include <stdlib.h>
#include <string.h>

/* Several times what the largest plant has, so that a broker full of strays costs little. */
enum { MOST_TOPICS = 20000 };

struct topic *topics_find(struct topics *topics, const char *name)
{
    /* Topics come in much the same order each time. */
    for (size_t i = 0; i < topics->count; i++) {
        struct topic *topic = &topics->items[++topics->last_found % topics->count];
        if (!strcmp(topic->name, name))
            return topic;
    }
    return NULL;
}

struct topic *topics_find_or_add(struct topics *topics, const char *name)
{
    struct topic *topic = topics_find(topics, name);
    if (!topic) {
        topic = APPEND(topics->items, topics->count);
        topic->name = duplicate(name);
    }
    return topic;
}

void topics_set(struct topics *topics, struct topic *topic, const char *payload)
{
    if (topic->payload && payload && !strcmp(topic->payload, payload))
        return;
    topics->list_changed |= !topic->payload != !payload;
    free(topic->payload);
    topic->payload = payload ? duplicate(payload) : NULL;
    topic->unsent = payload != NULL;
}

bool topic_is_valid(const char *name)
{
    return *name && mosquitto_pub_topic_check(name) == MOSQ_ERR_SUCCESS &&
           mosquitto_validate_utf8(name, (int)strlen(name)) == MOSQ_ERR_SUCCESS;
}

void topics_add_stale(struct topics *topics, const char *name)
{
    if (topics->count >= MOST_TOPICS || !topic_is_valid(name))
        return;
    struct topic *topic = topics_find_or_add(topics, name);
    if (!topic->payload)
        topics_set(topics, topic, "");
}

char *topics_list(struct topics *topics)
{
    size_t size = 1;
    for (size_t i = 0; i < topics->count; i++)
        size += strlen(topics->items[i].name) + 1;
    char *list = allocate(size, 1), *end = list;
    for (size_t i = 0; i < topics->count; i++)
        if (topics->items[i].payload)
            end = stpcpy(stpcpy(end, topics->items[i].name), "\n");
    topics->list_changed = false;
    return list;
}

void topics_add_stale_list(struct topics *topics, char *list)
{
    for (const char *name; (name = text_line(&list));)
        topics_add_stale(topics, name);
}

void topics_free(struct topics *topics)
{
    for (size_t i = 0; i < topics->count; i++) {
        free(topics->items[i].name);
        free(topics->items[i].payload);
    }
    free(topics->items);
}
