#include "db/spare.h"

#include "db/revision.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

char *spare_path(const char *folder, const char *name, bool create)
{
    struct stat about;
    char *real = stat(folder, &about) == 0 ? realpath(folder, NULL) : NULL;
    if (!real)
        return NULL;
    char *spare = allocate_text("/dev/shm/promos-%u-%08" PRIx32 "-%" PRIu64, (unsigned)geteuid(), text_crc(real),
                                (uint64_t)about.st_ino);
    if (create)
        mkdir(spare, 0700);
    /* Anyone may take a name there. */
    const bool ours =
        lstat(spare, &about) == 0 && S_ISDIR(about.st_mode) && about.st_uid == geteuid() && !(about.st_mode & 077);
    char *path = ours ? allocate_text("%s/%s", spare, name) : NULL;
    free(spare);
    free(real);
    return path;
}

void spare_tidy(const char *folder)
{
    char *spare = spare_path(folder, "", false);
    if (spare)
        rmdir(spare);
    free(spare);
}
