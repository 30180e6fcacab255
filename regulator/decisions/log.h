/* Records what decides each loop, output and gate, and the points behind them, when that changes.
 * It works between scans, never in one. Each point has an entry of its own that refers to others, so a change costs
 * only the entries that it touches, and one that chatters uses up only its own share of the disk. */
#pragma once

#include "db/store.h"
#include "regulator/state.h"

struct decision_log;

/* A `live` controller's log is stored soon after each change, and is searched more often for quiet ones. */
struct decision_log *decision_log_create(struct store *store, bool live);
void decision_log_free(struct decision_log *log);

/* Before the first use, and whenever the plant is replaced. */
void decision_log_use_plant(struct decision_log *log, const struct plant *plant);

/* Whether there is something to write. It is quick and allocates nothing, so the scan's lock may be held. */
bool decision_log_is_due(struct decision_log *log, const struct state *state);

/* With that state, or a snapshot of it. */
void decision_log_write(struct decision_log *log, const struct state *state);

/* Gives the store what has been written: if the disk's budget allows, or in any case. */
void decision_log_offer(struct decision_log *log);
void decision_log_flush(struct decision_log *log);

/* Notes the end of the run after that scan, and flushes. */
void decision_log_finish(struct decision_log *log, int64_t wall_ms);
