/* The file driven-outputs: the plants whose outputs may not be safe, so that the next run can see to those that it no
 * longer has. It is JSON, [{"plant": TEXT, "outputs": [NAME, ...]}, ...], and a stop that left all safe removes it. */
#pragma once

#include "regulator/daemon/scanning/scanner.h"

struct driven_file;

/* Reads the file and hands its plants to the scanner, so it comes before the first swap. */
struct driven_file *driven_file_open(struct scanner *scanner, struct store *store, const char *folder,
                                     struct events *notes);
void driven_file_free(struct driven_file *file);

/* Writes it if it has changed. The disk is not waited for, and a failure is tried again a minute later. */
void driven_file_update(struct driven_file *file);
