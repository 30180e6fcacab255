/* How panels gain and lose their level: PINs, the wait after a wrong one, and locking when idle. */
#pragma once

#include "regulator/daemon/access/caller.h"
#include "regulator/daemon/logging/logger.h"

/* One serves all panels, so a new connection gains no new tries. */
struct panel_lock;

struct panel_lock *panel_lock_create(struct logger *logger);
void panel_lock_free(struct panel_lock *lock);

/* Makes the caller a panel at that level, which also names it, and starts its idle time again. */
void panel_lock_set_level(struct caller *caller, enum access access);

/* Locks a panel that has been idle too long. */
void panel_lock_expire(struct panel_lock *lock, struct caller *caller, const struct panel_settings *settings);

bool panel_lock_try_pin(struct panel_lock *lock, struct caller *caller, const struct panel_settings *settings,
                        const char *pin, struct error *error);

/* Until the next PIN may be tried. */
int64_t panel_lock_wait_s(const struct panel_lock *lock);
