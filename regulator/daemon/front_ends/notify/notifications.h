/* Joins the [notify] targets to the running station: its events, its alarms and its state folder. */
#pragma once

#include "regulator/daemon/logging/logger.h"

struct notifications;

/* Without `sending`, as in the demo, it does nothing. */
struct notifications *notifications_create(struct scanner *scanner, struct logger *logger, const char *folder,
                                           bool sending);

/* Queues what has been logged since the last tick, follows a reload, and begins the attempts that are due. */
void notifications_tick(struct notifications *notifications);

void notifications_add_status(const struct notifications *notifications, cJSON *out);

/* Stores what still waits, for the next start. */
void notifications_free(struct notifications *notifications);
