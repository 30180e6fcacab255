/* A folder in memory that takes a few small files when the state folder refuses them. It lasts until a reboot. */
#pragma once

#include <stdbool.h>

/* The path of a file in the spare of that state folder, for the caller to free. With `create`, the folder is made.
 * Returns NULL if there is none, or if it is not this user's alone. */
char *spare_path(const char *folder, const char *name, bool create);

/* Removes the spare folder if it is empty. */
void spare_tidy(const char *folder);
