/* Text files as users save them: UTF-8, UTF-16 or Windows-1250, with any line ends. */
#pragma once

#include "core/error.h"

/* Returns the bytes of a file with a zero after them, or NULL. Reading stops as soon as `limit` is passed. */
char *file_read(const char *path, size_t limit, size_t *size, struct error *error);

/* Returns UTF-8 with line feeds and no byte-order mark, or NULL for what is not text. */
char *file_decode(const char *bytes, size_t size, struct error *error);

/* Both of the above. The error names the file. */
char *file_read_text(const char *path, size_t limit, struct error *error);

/* The two steps of file_decode, for a file that is read some lines at a time. */
const char *file_encoding(const char *text, size_t size);
char *file_decode_part(const char *encoding, const char *bytes, size_t size, int first_line, struct error *error);

/* Replaces a file so that a power cut leaves the old contents or the new ones, and waits for the disk. */
bool file_replace(const char *path, const void *bytes, size_t size, struct error *error);

/* The same, for a text that only its owner may read. */
bool file_replace_private(const char *path, const char *text, struct error *error);

/* Like mkdir -p. */
bool file_make_folder(const char *path, struct error *error);

/* Like rm -r. */
void file_remove_folder(const char *path);

/* Makes the file's name, as its folder now has it, outlast a power cut. */
bool file_sync_folder_of(const char *path);
