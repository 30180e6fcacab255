/* A memory card that loses power. It watches one folder while the real code writes there, and afterwards makes the
 * folder as a cut at any moment might have left it.
 *
 * It takes the place of the C library's syncs, renames and unlinks, in SQLite too, and at each of them compares the
 * files with what it last saw, so no way of writing escapes it. Nothing is promised beyond POSIX: until a file is
 * synced, each sector of 512 bytes that changed may be old, new or torn, and the size any that it has had; until the
 * folder is synced, each change of its names may be lost, whatever becomes of the others. */
#pragma once

#include "core/random.h"

/* Whatever the folder holds now counts as synced. It need not exist yet. */
void card_begin(const char *folder);
void card_end(void);

/* Adds a moment, and gives its number. They count from 0. */
int card_look(void);

/* Fills a folder that does not exist. Syncs of the file named `unsynced`, or of the folder for ".", count for nothing.
 */
void card_cut(int moment, const char *unsynced, struct random *dice, const char *folder);

/* The same with every write kept. */
void card_kill(int moment, const char *folder);
