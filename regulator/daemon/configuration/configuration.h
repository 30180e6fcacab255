/* The revision in force and the plant file: choosing, changing, verifying and repairing. No right is checked here. */
#pragma once

#include "regulator/config/edit.h"
#include "regulator/daemon/storing/storing.h"

struct configuration;

/* `plant_text` serves when `plant_path` is NULL. */
struct configuration *configuration_create(struct scanner *scanner, struct logger *logger, struct warm_start *warm,
                                           struct storing *storing, struct store *store, const char *folder,
                                           const char *plant_path, const char *plant_text);
void configuration_free(struct configuration *config);

/* Names the one listener that is told of each plant that comes into force. */
void configuration_on_swap(struct configuration *config, void (*listener)(void *context), void *context);

/* Chooses a configuration, and has the state started from it. */
void configuration_start(struct configuration *config, enum mode asked);

/* Verifies and repairs the running configuration when that is due, and takes up a database that is read late. */
void configuration_tick(struct configuration *config, int64_t now_ms);

/* It has no text in FIRST START. */
const struct revision *configuration_revision(const struct configuration *config);

/* Why the plant file is not in force, or NULL. */
const char *configuration_file_trouble(const struct configuration *config);

/* Whether configuration_write would take the value. */
bool configuration_may_write(const struct configuration *config, point_id point, double value, struct error *error);

/* A write from outside. A setting also becomes a revision. */
bool configuration_write(struct configuration *config, point_id point, double value, const char *who,
                         struct error *error);

/* Each of these changes nothing unless the result is a sound plant. */
bool configuration_set_key(struct configuration *config, const char *title, const char *key, const char *value,
                           const char *who, const char *reason, struct error *error);
bool configuration_edit(struct configuration *config, const struct config_edit *edit, const char *who,
                        const char *reason, struct error *error);
bool configuration_apply(struct configuration *config, const char *file, const char *who, const char *reason,
                         struct error *error);
bool configuration_replace(
    struct configuration *config, const char *text, const char *who, const char *reason,
    struct error *error); /* in what it differs from the plant file, it counts as operators' changes */
bool configuration_reload(struct configuration *config, const char *who, struct error *error);
bool configuration_restore(struct configuration *config, int64_t id, const char *who, struct error *error);

/* Makes a revision of the configuration as it stands, to be found again by its reason. */
void configuration_back_up(struct configuration *config, const char *who);

/* FIRST START: the plant file as it stands, without the operators' changes, and a cold state. The PINs and the
 * servers' addresses and lines stay. */
bool configuration_first_start(struct configuration *config, const char *who, struct error *error);
