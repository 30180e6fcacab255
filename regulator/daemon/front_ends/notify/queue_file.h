/* The file notify-queue of the state folder, written by a thread of its own, so that a slow disk delays no message.
 * What the disk refuses, or is spared in a flood, goes to the spare folder in memory. */
#pragma once

#include "core/error.h"

struct queue_file;

bool queue_file_exists(const char *folder);

/* The newest text, for the caller to free; or NULL. */
char *queue_file_read(const char *folder);

struct queue_file *queue_file_open(const char *folder);

/* Takes the text over, in place of any that still waits. An empty one removes the file. */
void queue_file_write(struct queue_file *file, char *text);

/* Whether the last write to the disk failed, and why. */
bool queue_file_is_failing(struct queue_file *file, struct error *error);

/* Waits until the last text is written. */
void queue_file_close(struct queue_file *file);
