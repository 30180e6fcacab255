/* The attempts of all targets: begins them as the queues decide, and tells how each target fares. */
#pragma once

#include "regulator/daemon/logging/logger.h"
#include "regulator/notify/dispatch.h"

struct senders;

struct senders *senders_create(struct dispatch *dispatch, struct logger *logger);

/* Takes in the attempts that have ended, and removes, changes and adds targets to match the settings. */
void senders_follow(struct senders *senders, const struct notify_settings *settings, int64_t now_ms);

/* `heartbeat` is what a target is sent if its own is due. */
void senders_begin(struct senders *senders, const struct plant *plant, struct notice heartbeat, int64_t now_ms);

void senders_add_status(const struct senders *senders, cJSON *list);

/* Gives the running attempts a moment, and cancels them. What they did not deliver stays queued. */
void senders_free(struct senders *senders, const struct notify_settings *settings);
