#include "db/sqlite/wal_index.h"

#include "core/base.h"

#include <errno.h>
#include <fcntl.h>
#include <sqlite3.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    FIRST_LOCK = 120,
    FIRST_READER_LOCK = FIRST_LOCK + 3,
    /* Every connection holds it shared. One that can have it alone is the first, and discards what the file holds. */
    PRESENCE_LOCK = FIRST_LOCK + SQLITE_SHM_NLOCK,
    ALL_LOCKS = SQLITE_SHM_NLOCK + 1,
    CHECKPOINTED_PLACE = 96, /* of the count of frames that are in the database too */
    REGION_BYTES = 32 * 1024,
    ADDRESS_ROOM = 64 * 1024 * 1024, /* enough for a journal of 4 GB */
};

struct wal_index {
    sqlite3_vfs vfs, *plain_vfs;
    sqlite3_io_methods methods;
    const sqlite3_io_methods *plain_methods;
    const char *database_path;
    char *path;
    int file;     /* its locks belong to the descriptor, so they also exclude this process's other connections */
    char *memory; /* SQLite keeps pointers into it, so what is behind it is replaced in place */
    size_t size;  /* of the part in use */
    bool shared;  /* `memory` is the file */
    bool kept_shared;
    unsigned held; /* a bit for each of SQLite's locks */
};

static struct wal_index *index_of(const sqlite3_file *file)
{
    return (struct wal_index *)((char *)file->pMethods - offsetof(struct wal_index, methods));
}

static int lock(const struct wal_index *index, short type, int first, int count)
{
    struct flock range = {.l_type = type, .l_whence = SEEK_SET, .l_start = first, .l_len = count};
    if (fcntl(index->file, F_OFD_SETLK, &range) == 0)
        return SQLITE_OK;
    return errno == EAGAIN || errno == EACCES ? SQLITE_BUSY : SQLITE_IOERR_SHMLOCK;
}

/* Memory of its own is all zeros, from which SQLite knows that it must read the journal again. */
static int map(struct wal_index *index, bool shared)
{
    const int kind = shared ? MAP_SHARED : MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
    char *memory = mmap(index->memory, ADDRESS_ROOM, PROT_READ | PROT_WRITE, kind | (index->memory ? MAP_FIXED : 0),
                        shared ? index->file : -1, 0);
    if (memory == MAP_FAILED)
        return SQLITE_IOERR_SHMMAP;
    /* A huge page would take 2 MB for an index of 32 kB. */
    madvise(memory, ADDRESS_ROOM, MADV_NOHUGEPAGE);
    index->memory = memory;
    index->shared = shared;
    return SQLITE_OK;
}

/* The empty file keeps its blocks, or nobody else could read once the disk is full. */
static void reserve_room(const struct wal_index *index)
{
    (void)fallocate(index->file, FALLOC_FL_KEEP_SIZE, 0, (off_t)index->size + REGION_BYTES);
}

static int open_index_file(struct wal_index *index)
{
    struct stat named, opened, database;
    if (index->file >= 0 && stat(index->path, &named) == 0 && fstat(index->file, &opened) == 0 &&
        named.st_ino == opened.st_ino)
        return SQLITE_OK;
    if (index->file >= 0)
        close(index->file);
    const bool known = stat(index->database_path, &database) == 0;
    index->file = open(index->path, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600);
    /* Whoever may read the database must be able to take its locks. */
    if (index->file >= 0 && known && fchmod(index->file, database.st_mode & 0777) == 0 && geteuid() == 0 &&
        fchown(index->file, database.st_uid, database.st_gid) != 0)
        return SQLITE_IOERR_SHMOPEN;
    reserve_room(index);
    const int mapped = map(index, false);
    return index->file < 0 ? SQLITE_IOERR_SHMOPEN : mapped;
}

/* With the presence lock held alone. Anything in the file shows that another connection has been here. */
static int forget_others(struct wal_index *index)
{
    struct stat about;
    if (fstat(index->file, &about) != 0)
        return SQLITE_IOERR_SHMSIZE;
    if (about.st_size == 0 && !index->shared)
        return SQLITE_OK;
    const int mapped = map(index, false);
    if (mapped != SQLITE_OK || ftruncate(index->file, 0) != 0)
        return SQLITE_IOERR_SHMSIZE;
    reserve_room(index);
    return SQLITE_OK;
}

/* On a full disk, touching a page that the file lacks would kill the process. */
static int extend(const struct wal_index *index, size_t size)
{
    struct stat about;
    const bool done = fstat(index->file, &about) == 0 &&
                      (about.st_size >= (off_t)size || posix_fallocate(index->file, 0, (off_t)size) == 0);
    return done ? SQLITE_OK : SQLITE_IOERR_SHMSIZE;
}

/* A reader that may not write the file does not show its presence, and cannot build the index. It may be reading the
 * journal by one of its own, so the last checkpoint is forgotten: the next write would start the journal afresh. */
static int copy_to_file(struct wal_index *index)
{
    const int status = forget_others(index);
    if (status != SQLITE_OK)
        return status;
    memset(index->memory + CHECKPOINTED_PLACE, 0, sizeof(uint32_t));
    return pwrite(index->file, index->memory, index->size, 0) == (ssize_t)index->size ? SQLITE_OK
                                                                                      : SQLITE_IOERR_SHMSIZE;
}

static int begin_sharing(struct wal_index *index)
{
    int status = lock(index, F_WRLCK, PRESENCE_LOCK, 1) == SQLITE_OK ? copy_to_file(index) : SQLITE_OK;
    if (status == SQLITE_OK)
        status = lock(index, F_RDLCK, PRESENCE_LOCK, 1);
    if (status == SQLITE_OK)
        status = extend(index, index->size);
    return status == SQLITE_OK ? map(index, true) : status;
}

static void leave(const struct wal_index *index)
{
    if (!index->shared && !index->held)
        lock(index, F_UNLCK, FIRST_LOCK, ALL_LOCKS);
}

/* Before the first lock of a transaction. SQLite checks after each lock that the index is still the one it has read. */
static int enter(struct wal_index *index)
{
    const int status = open_index_file(index);
    if (status != SQLITE_OK)
        return status;
    if (!index->kept_shared && lock(index, F_WRLCK, FIRST_LOCK, ALL_LOCKS) == SQLITE_OK)
        return forget_others(index);
    return index->shared ? SQLITE_OK : begin_sharing(index);
}

static int lock_index(sqlite3_file *file, int first, int count, int flags)
{
    struct wal_index *index = index_of(file);
    const unsigned bits = ((1U << count) - 1) << first;
    const bool unlocking = flags & SQLITE_SHM_UNLOCK;
    short type = flags & SQLITE_SHM_SHARED ? F_RDLCK : F_WRLCK;
    if (unlocking)
        type = F_UNLCK;
    int status = index->held || unlocking ? SQLITE_OK : enter(index);
    if (status == SQLITE_OK && index->shared)
        status = lock(index, type, FIRST_LOCK + first, count);
    if (status == SQLITE_OK)
        index->held = unlocking ? index->held & ~bits : index->held | bits;
    leave(index);
    return status;
}

static int map_region(sqlite3_file *file, int region, int region_size, int may_extend, void volatile **address)
{
    (void)may_extend;
    struct wal_index *index = index_of(file);
    const size_t end = (size_t)(region + 1) * (size_t)region_size;
    int status = index->memory ? SQLITE_OK : map(index, false);
    if (end > ADDRESS_ROOM)
        status = SQLITE_IOERR_SHMSIZE;
    if (status == SQLITE_OK && index->shared)
        status = extend(index, end);
    if (status == SQLITE_OK && end > index->size)
        index->size = end;
    *address = status == SQLITE_OK ? index->memory + end - region_size : NULL;
    return status;
}

static int unmap(sqlite3_file *file, int remove)
{
    (void)remove;
    struct wal_index *index = index_of(file);
    if (index->memory)
        munmap(index->memory, ADDRESS_ROOM);
    index->memory = NULL;
    index->size = index->held = 0;
    index->shared = false;
    leave(index);
    return SQLITE_OK;
}

/* With the database locked, as for the checkpoint at its closing, SQLite uses the index without locking that. */
static int lock_database(sqlite3_file *file, int level)
{
    struct wal_index *index = index_of(file);
    int status = index->plain_methods->xLock(file, level);
    if (status == SQLITE_OK && level == SQLITE_LOCK_EXCLUSIVE && index->memory && !index->held) {
        status = enter(index);
        leave(index);
    }
    return status;
}

static int control(sqlite3_file *file, int operation, void *argument)
{
    const struct wal_index *index = index_of(file);
    if (operation != SQLITE_FCNTL_EXTERNAL_READER)
        return index->plain_methods->xFileControl(file, operation, argument);
    struct flock range = {.l_type = F_WRLCK,
                          .l_whence = SEEK_SET,
                          .l_start = FIRST_READER_LOCK,
                          .l_len = PRESENCE_LOCK - FIRST_READER_LOCK};
    *(int *)argument = fcntl(index->file, F_GETLK, &range) == 0 && range.l_type != F_UNLCK;
    return SQLITE_OK;
}

static int open_file(sqlite3_vfs *vfs, const char *path, sqlite3_file *file, int flags, int *got_flags)
{
    struct wal_index *index = (struct wal_index *)vfs;
    const int status = index->plain_vfs->xOpen(index->plain_vfs, path, file, flags, got_flags);
    if (status != SQLITE_OK || !(flags & SQLITE_OPEN_MAIN_DB))
        return status;
    free(index->path);
    index->path = allocate_text("%s-shm", path);
    index->database_path = path;
    index->plain_methods = file->pMethods;
    index->methods = *file->pMethods;
    index->methods.xLock = lock_database;
    index->methods.xFileControl = control;
    index->methods.xShmMap = map_region;
    index->methods.xShmLock = lock_index;
    index->methods.xShmUnmap = unmap;
    file->pMethods = &index->methods;
    return SQLITE_OK;
}

struct wal_index *wal_index_create(void)
{
    struct wal_index *index = allocate(1, sizeof *index);
    index->file = -1;
    index->plain_vfs = sqlite3_vfs_find(NULL);
    index->vfs = *index->plain_vfs;
    index->vfs.zName = allocate_text("promos-%p", (void *)index);
    index->vfs.xOpen = open_file;
    sqlite3_vfs_register(&index->vfs, false);
    return index;
}

void wal_index_free(struct wal_index *index)
{
    if (!index)
        return;
    sqlite3_vfs_unregister(&index->vfs);
    if (index->file >= 0)
        close(index->file);
    free((char *)index->vfs.zName);
    free(index->path);
    free(index);
}

void wal_index_keep_shared(struct wal_index *index, bool shared)
{
    if (index)
        index->kept_shared = shared;
}

const char *wal_index_vfs(const struct wal_index *index)
{
    return index ? index->vfs.zName : NULL;
}
