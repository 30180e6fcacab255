/* What two configurations have in common, so that a reload disturbs only what it changes. */
#pragma once

#include "io/outputs.h"

/* The number of the device of that name, or -1. */
int io_find_device(const struct io_settings *io, const char *name);

/* Whether what has been read into a point still means the same. */
bool io_same_source(const struct io_settings *from, const struct io_settings *to, point_id point);

/* Whether a device is polled in just the same way. */
bool io_same_device(const struct io_settings *from, const struct device *was, const struct io_settings *to,
                    const struct device *is);

/* The output of `to` that is the same relay or register as `point` of `from`; POINT_NONE if there is none. */
point_id io_find_terminal(const struct io_settings *from, point_id point, const struct io_settings *to);

/* Renumbers a field for a new configuration. A terminal keeps its value and receipt, whatever it is called now, and a
 * new one is safe. `from` is NULL at the start. */
void field_rewire(struct field *field, const struct io_settings *from, const struct io_settings *to,
                  const struct dictionary *dictionary);
