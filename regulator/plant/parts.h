/* The steps of plant_build. */
#pragma once

#include "regulator/plant/plant.h"

/* Reads what any point's section may say: its name, unit, text, range and first value. */
void plant_read_points(struct reader *reader);

/* Checks each setting, such as a setpoint, against the range that its point has been given. */
void plant_check_settings(struct reader *reader);

/* Warns of what is legal but unwise. */
void plant_advise(const struct plant *plant, struct problems *problems);
