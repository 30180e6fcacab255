/* The actions of `promos config`. Each gets the words after its own name. */
#pragma once

#include "regulator/config/edit.h"
#include "ui/cli.h"

enum exit_status revisions_log(const struct arguments *arguments);
enum exit_status revisions_show(const struct arguments *arguments);
enum exit_status revisions_diff(const struct arguments *arguments);
enum exit_status revisions_export(const struct arguments *arguments);

enum exit_status revisions_restore(const struct arguments *arguments);
enum exit_status revisions_apply(const struct arguments *arguments);
enum exit_status revisions_set(const struct arguments *arguments);

/* Changes one key, through the controller if it runs, and in its store otherwise. */
enum exit_status revisions_set_key(const struct arguments *arguments, const char *section, const char *key,
                                   const char *value, const char *reason);

/* Adds or removes something, likewise. */
enum exit_status revisions_edit(const struct arguments *arguments, const struct config_edit *edit);

/* The configuration in force, or that will be at the next start. The caller frees it. */
char *revisions_newest_text(const struct arguments *arguments, struct error *error);
