/* The GPIO lines that this process holds. The kernel gives a line to one holder, and may reset it when that lets go. So
 * lines are kept here and not in a device's memory, and pass from one configuration to the next without a release. */
#pragma once

#include "io/local/gpio_chip.h"

struct gpio_use {
    uint64_t user;
    const void *configuration; /* two users of one configuration cannot share a line */
    uint32_t offset;
    uint64_t flags; /* GPIO_V2_LINE_FLAG_* */
};

/* Never 0. A later user takes lines over from those of an earlier configuration. */
uint64_t gpio_lines_new_user(void);

/* Writes an output's level or reads an input's, and requests the line if need be. An output that has been taken over
 * counts as written, since it is now its successor's to drive. */
bool gpio_lines_serve(const struct gpio_chip *chip, const struct gpio_use *use, bool *level, struct error *error);

/* Releases a user's inputs. Its outputs keep their levels, and wait for a successor. */
void gpio_lines_leave(uint64_t user);

/* Releases the outputs that have found none. */
void gpio_lines_release_unused(int64_t now_ms);
