/* Getting the retained values and the mode to the disk, and holding an acknowledgement back until a change is there. */
#pragma once

#include "regulator/daemon/storing/warm_start.h"

struct storing;

/* Called once the disk has it, with NULL; or with what went wrong, in which case the change holds until a restart. */
typedef void durable_callback(void *context, const char *trouble);

struct storing *storing_create(struct scanner *scanner, struct logger *logger, struct warm_start *warm,
                               struct store *store, const char *folder);
void storing_free(struct storing *storing);

/* Notes that something retained has changed and must be stored before it is acknowledged. */
void storing_mark_changed(struct storing *storing);
bool storing_has_changes(const struct storing *storing);

/* Hands the retained values to the store, for its next write. */
void storing_save_retained(struct storing *storing);

/* Has the changes so far written now. */
void storing_commit(struct storing *storing);

/* Calls back when all changes so far are on the disk. Returns false, and never calls, if they are there already. */
bool storing_await(struct storing *storing, durable_callback *callback, void *context);
void storing_forget(struct storing *storing, void *context);

/* Changes the mode so that it outlives a crash. Returns false if it is in force but will not. */
bool storing_set_mode(struct storing *storing, enum mode mode, const char *who);

/* The periodic work, in this order. The first saves what is due and reads the store's status; the second, with the
 * scanner's lock held, turns that into alarms; the third tells those who wait. */
void storing_tick(struct storing *storing, int64_t now_ms);
void storing_report_faults(const struct storing *storing, struct state *state);
void storing_answer_waiters(struct storing *storing);

/* Records and events that found the store's queue full. */
uint64_t storing_lost_records(const struct storing *storing);

/* Ends a run: closes the store, and marks how that went for the next start. */
void storing_close_store(struct storing *storing);
