#include "regulator/daemon/storing/run_marker.h"

#include "core/file.h"
#include "core/text.h"
#include "db/spare.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char prefix[] = "last-run.", stopped[] = "stopped", unstored[] = "unstored";

static char *marker_name(const char *word)
{
    struct error error;
    size_t size;
    char *boot = file_read("/proc/sys/kernel/random/boot_id", 64, &size, &error);
    /* With no boot id, a HALT that lasts too long is the lesser harm. */
    char *name = allocate_text("%s%s.%s", prefix, word, boot ? text_trim(boot) : "unknown");
    free(boot);
    return name;
}

/* The marker's name in a folder, or NULL. */
static char *find(const char *folder)
{
    DIR *listing = folder ? opendir(folder) : NULL;
    char *name = NULL;
    for (const struct dirent *entry; listing && !name && (entry = readdir(listing));)
        if (!strncmp(entry->d_name, prefix, strlen(prefix)))
            name = duplicate(entry->d_name);
    if (listing)
        closedir(listing);
    return name;
}

static bool create(int folder, const char *name)
{
    const int file = openat(folder, name, O_WRONLY | O_CREAT | O_CLOEXEC, 0660);
    return file >= 0 && close(file) == 0;
}

/* With no name, removes the marker. */
static bool put(const char *folder, const char *name)
{
    const int place = folder ? open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
    if (place < 0)
        return false;
    char *old = find(folder);
    bool done;
    if (!name)
        done = !old || unlinkat(place, old, 0) == 0;
    else if (old)
        done = renameat(place, old, place, name) == 0;
    else
        done = create(place, name);
    free(old);
    close(place);
    return done;
}

static bool set(const char *folder, const char *word)
{
    char *name = marker_name(word);
    bool done = put(folder, name);
    char *spare = spare_path(folder, "", !done);
    if (spare)
        done = put(spare, done ? NULL : name);
    spare_tidy(folder);
    free(spare);
    free(name);
    return done;
}

struct last_run run_marker_read(const char *folder)
{
    /* There is a spare one only while it is the newer. */
    char *spare = spare_path(folder, "", false), *name = find(spare);
    if (!name)
        name = find(folder);
    struct last_run last = {.unclean = name && strncmp(name + strlen(prefix), stopped, strlen(stopped)) != 0};
    for (enum mode mode = MODE_BLOCKED; name && mode <= MODE_HALT; mode++) {
        char *crashed = marker_name(mode_name(mode));
        if (!strcmp(name, crashed))
            last.mode = mode;
        free(crashed);
    }
    free(name);
    free(spare);
    return last;
}

bool run_marker_set_mode(const char *folder, enum mode mode)
{
    return set(folder, mode_name(mode));
}

void run_marker_set_stopped(const char *folder, bool stored)
{
    set(folder, stored ? stopped : unstored);
}
