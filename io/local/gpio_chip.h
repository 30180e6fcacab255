/* A GPIO chip, through the kernel's line interface (version 2, since Linux 5.10). */
#pragma once

#include "core/error.h"

#include <linux/gpio.h>

/* Start from zero. */
struct gpio_chip {
    bool open;
    int descriptor;
    struct gpiochip_info info;
};

/* Where the chips are: /dev, but for a test's stand-ins. */
extern const char *gpio_chip_folder;

/* Opens the chip of that number, label, name or path; or checks that the open one is still there. */
bool gpio_chip_ready(struct gpio_chip *chip, const char *name, struct error *error);
void gpio_chip_close(struct gpio_chip *chip);

/* Returns the line's own descriptor, or -1. An output has `level` from its first moment. */
int gpio_chip_request(const struct gpio_chip *chip, uint32_t offset, uint64_t flags, bool level, struct error *error);
