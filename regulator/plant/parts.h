/* The steps of plant_build. */
#pragma once

#include "regulator/plant/plant.h"

/* Reads what any point's section may say: its name, unit, text, range and first value. */
void plant_read_points(struct reader *reader);

/* Checks each setting, such as a setpoint, against the range that its point has been given. */
void plant_check_settings(struct reader *reader);

/* Passes the roles of sensors back through gates, and keeps the limits of two-state loops within reach. */
void plant_settle_roles(struct plant *plant, struct reader *reader);

/* Warns of what is legal but unwise. */
void plant_advise(const struct plant *plant, struct problems *problems);
void plant_advise_on_interlocks(const struct plant *plant, struct problems *problems);
