/* The running configuration: changing it, storing it before anyone is told that it is done, and guarding it. */
#pragma once

#include "regulator/daemon/station.h"

/* Called once the disk has it, with NULL; or with what went wrong, in which case the change holds until a restart. */
typedef void durable_callback(void *context, const char *trouble);

/* Chooses a configuration and starts the state from it, warm unless the options say otherwise. */
void keeper_start(struct station *station);
void keeper_stop(struct station *station);

/* The main thread's periodic work, and its answer to the store's descriptor. */
void keeper_tick(struct station *station);

/* Whether keeper_write would take the value. */
bool keeper_may_write(const struct station *station, point_id point, double value, struct error *error);

/* A write from outside. A setting also becomes a revision. */
bool keeper_write(struct station *station, point_id point, double value, const char *who, struct error *error);

/* Each of these changes nothing unless the result is a sound plant. */
bool keeper_set_key(struct station *station, const char *title, const char *key, const char *value, const char *who,
                    const char *reason, struct error *error);
bool keeper_apply(struct station *station, const char *file, const char *who, const char *reason, struct error *error);
bool keeper_reload(struct station *station, const char *who, struct error *error);
bool keeper_restore(struct station *station, int64_t id, const char *who, struct error *error);

/* Makes a revision of the configuration as it stands, to be found again by its reason. */
void keeper_back_up(struct station *station, const char *who);

/* FIRST START: the plant file as it stands, without the operators' changes, and a cold state. The PINs and the
 * servers' addresses and lines stay. */
bool keeper_first_start(struct station *station, const char *who, struct error *error);

/* Notes that something retained has changed and must be stored before it is acknowledged. */
void keeper_touch(struct station *station);

/* Has the changes so far written now. */
void keeper_commit(struct station *station);

/* Calls back when all changes so far are on the disk. Returns false, and never calls, if they are there already. */
bool keeper_await(struct station *station, durable_callback *callback, void *context);
void keeper_forget(struct station *station, void *context);

/* For keeper.c's siblings. */
char *keeper_read_file(struct station *station, struct error *error);
bool keeper_adopt(struct station *station, struct revision revision, struct error *error);
void keeper_swap(struct station *station, struct plant *plant);
