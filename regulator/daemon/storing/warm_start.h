/* Starting from the best retained values that can be read, and taking up the database's when they come late. */
#pragma once

#include "regulator/daemon/logging/logger.h"

struct warm_start;

/* With `cold`, no retained value is used. */
struct warm_start *warm_start_create(struct scanner *scanner, struct logger *logger, struct store *store,
                                     const char *folder, bool cold);
void warm_start_free(struct warm_start *warm);

/* Reads how the last run ended, and marks this one. Returns `asked`, or a safer mode that a crash has interrupted. */
enum mode warm_start_resume_mode(struct warm_start *warm, enum mode asked);

/* Fills the new state, before its first scan. `plant` is NULL in FIRST START. */
void warm_start_begin(struct warm_start *warm, const struct plant *plant, const struct stored *stored);

/* Gives true once, when a database that the start could not read has been. The caller then takes up its configuration,
 * calls warm_start_take_up and frees `stored`. */
bool warm_start_poll(struct warm_start *warm, struct stored *stored);
void warm_start_take_up(struct warm_start *warm, const struct stored *stored);

/* Whether the database has still not been read, and so must not be written. */
bool warm_start_is_waiting(const struct warm_start *warm);

/* Before the state is stored: takes up the values that waited for a plant, if there is one now. */
void warm_start_before_saving(struct warm_start *warm);

/* Adds what a later start needs to join these values with the database's. */
void warm_start_add_basis(const struct warm_start *warm, struct retained_copy *copy);

/* A value that someone has written wins over the stored one. */
void warm_start_note_write(struct warm_start *warm, point_id point);

/* After this, no stored value is taken up: the state is meant to be cold. */
void warm_start_give_up(struct warm_start *warm);
