/* Carries the operators' changes over to an edited plant file. */
#pragma once

#include "core/json.h"
#include "core/process/events.h"
#include "db/revision.h"

/* Builds a plant, or gives the first error. With "" for the file's name, the error has no place. */
struct plant *config_build(const char *text, const char *name, struct error *error);

/* Whether the text builds a plant. */
bool config_check(const char *text, const char *name, struct error *error);
bool config_is_usable(const char *text);

/* Returns `file`, which must be usable, with every key in which `current` differs from its own source. Where the file
 * changes the same key, or would be wrong with the change, the file wins, and `notes` says so. */
char *config_merge(const struct revision *current, const char *file, struct events *notes);

/* The revision after `current`. Its time is the computer's. */
struct revision config_successor(const struct revision *current, const char *text, const char *source,
                                 const char *author, const char *reason);

/* The revision that applying a file gives. */
struct revision config_apply(const struct revision *current, const char *file, const char *author, const char *reason,
                             struct events *notes);

/* The revision that brings a stored one back. What differs from the plant file then counts as operators' changes. */
bool config_restore(const char *folder, const struct revision *current, int64_t id, const char *author,
                    struct revision *next, struct error *error);

/* The event that says a revision has come into force. */
void config_announce(const struct revision *revision, struct events *notes);

/* Adds to a client's answer the revision, and what the merge had to drop. Returns `answer`. */
cJSON *config_answer(cJSON *answer, const struct revision *revision, const struct events *notes);
