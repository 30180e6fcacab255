#include "tests/power/card.h"

#include "core/text.h"
#include "tests/support/check.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { SECTOR = 512, NAME_SIZE = 80, NAMES_MOST = 32, NO_FILE = -1, FOLDER = -2, PARENT = -3 };

struct sector {
    int moment;
    size_t offset;
    char bytes[SECTOR];
};

struct size {
    int moment;
    size_t bytes;
};

struct file {
    ino_t inode;
    int descriptor; /* held, so that the inode's number is not used again */
    char *seen;
    size_t room;
    struct sector *sectors;
    size_t sector_count;
    struct size *sizes;
    size_t size_count;
};

struct entry {
    int moment;
    char name[NAME_SIZE];
    int file;
};

struct listing {
    struct entry items[NAMES_MOST];
    size_t count;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct card {
    char *folder; /* NULL while it does not watch */
    bool existed;
    int moment;
    struct file *files;
    size_t file_count;
    struct listing listing;
    struct entry *renames, *syncs; /* a rename is any change of one name */
    size_t rename_count, sync_count;
} card;

static int file_of(ino_t inode)
{
    for (size_t i = 0; i < card.file_count; i++)
        if (card.files[i].inode == inode)
            return (int)i;
    return NO_FILE;
}

static struct entry *entry_of(struct listing *listing, const char *name)
{
    for (size_t i = 0; i < listing->count; i++)
        if (!strcmp(listing->items[i].name, name))
            return &listing->items[i];
    REQUIRE(listing->count < NAMES_MOST, "too many names");
    struct entry *entry = &listing->items[listing->count++];
    *entry = (struct entry){.file = NO_FILE};
    text_copy(entry->name, sizeof entry->name, name);
    return entry;
}

static void look_at_file(struct file *file)
{
    struct stat about;
    REQUIRE(fstat(file->descriptor, &about) == 0, "cannot look at a file");
    const size_t size = about.st_size, needed = (size + SECTOR - 1) / SECTOR * SECTOR;
    if (needed > file->room) {
        file->seen = realloc(file->seen, needed);
        memset(file->seen + file->room, 0, needed - file->room);
        file->room = needed;
    }
    char *now = allocate(file->room + 1, 1);
    REQUIRE(pread(file->descriptor, now, size, 0) >= 0, "cannot read a file");
    /* Zeros past the old end count as written too: before a truncation, that sector held something else. */
    const size_t old_size = file->size_count ? file->sizes[file->size_count - 1].bytes : 0;
    for (size_t offset = 0; offset < needed; offset += SECTOR) {
        if (offset < old_size && !memcmp(now + offset, file->seen + offset, SECTOR))
            continue;
        struct sector *sector = APPEND(file->sectors, file->sector_count);
        *sector = (struct sector){card.moment, offset};
        memcpy(sector->bytes, now + offset, SECTOR);
    }
    free(file->seen);
    file->seen = now;
    if (!file->size_count || file->sizes[file->size_count - 1].bytes != size)
        *APPEND(file->sizes, file->size_count) = (struct size){card.moment, size};
}

static void list_folder(struct listing *listing)
{
    DIR *folder = opendir(card.folder);
    struct stat about;
    for (const struct dirent *item; folder && (item = readdir(folder));) {
        if (fstatat(dirfd(folder), item->d_name, &about, 0) != 0 || !S_ISREG(about.st_mode))
            continue;
        if (file_of(about.st_ino) == NO_FILE)
            *APPEND(card.files, card.file_count) =
                (struct file){about.st_ino, openat(dirfd(folder), item->d_name, O_RDONLY | O_CLOEXEC)};
        entry_of(listing, item->d_name)->file = file_of(about.st_ino);
    }
    if (folder)
        closedir(folder);
}

static void look(void)
{
    struct listing now = card.listing;
    for (size_t i = 0; i < now.count; i++)
        now.items[i].file = NO_FILE;
    list_folder(&now);
    card.moment++;
    for (struct entry *entry = now.items; entry < now.items + now.count; entry++) {
        entry->moment = card.moment;
        if (entry->file != entry_of(&card.listing, entry->name)->file)
            *APPEND(card.renames, card.rename_count) = *entry;
        if (entry->file != NO_FILE)
            look_at_file(&card.files[entry->file]);
    }
    card.listing = now;
}

int card_look(void)
{
    pthread_mutex_lock(&lock);
    if (card.folder)
        look();
    const int moment = card.moment;
    pthread_mutex_unlock(&lock);
    return moment;
}

static bool is_file(const struct stat *about, const char *ending)
{
    struct stat named;
    char *path = allocate_text("%s%s", card.folder, ending);
    const bool same = stat(path, &named) == 0 && named.st_ino == about->st_ino && named.st_dev == about->st_dev;
    free(path);
    return same;
}

/* A cut at its own moment comes before it has finished. */
static void note_sync(int descriptor)
{
    struct stat about;
    REQUIRE(fstat(descriptor, &about) == 0, "a sync of no file");
    look();
    struct entry *sync = APPEND(card.syncs, card.sync_count);
    *sync = (struct entry){card.moment, "", file_of(about.st_ino)};
    if (is_file(&about, "/."))
        *sync = (struct entry){card.moment, ".", FOLDER};
    if (is_file(&about, "/.."))
        *sync = (struct entry){card.moment, "..", PARENT};
    for (size_t i = 0; i < card.listing.count && sync->file >= 0; i++)
        if (card.listing.items[i].file == sync->file)
            text_copy(sync->name, sizeof sync->name, card.listing.items[i].name);
}

int fsync(int fd)
{
    pthread_mutex_lock(&lock);
    if (card.folder)
        note_sync(fd);
    pthread_mutex_unlock(&lock);
    return 0;
}

int fdatasync(int fildes)
{
    return fsync(fildes);
}

/* Each is a step of its own, which a cut takes or leaves whole. */
static int change_name(long call, long a, long b, long c, long d)
{
    pthread_mutex_lock(&lock);
    if (card.folder)
        look();
    const int result = (int)syscall(call, a, b, c, d, 0L), cause = errno;
    if (card.folder)
        look();
    pthread_mutex_unlock(&lock);
    errno = cause;
    return result;
}

int renameat(int oldfd, const char *old, int newfd, const char *new)
{
    return change_name(SYS_renameat2, oldfd, (long)old, newfd, (long)new);
}

int rename(const char *old, const char *new)
{
    return renameat(AT_FDCWD, old, AT_FDCWD, new);
}

int unlinkat(int fd, const char *name, int flag)
{
    return change_name(SYS_unlinkat, fd, (long)name, flag, 0);
}

int unlink(const char *name)
{
    return unlinkat(AT_FDCWD, name, 0);
}

void card_begin(const char *folder)
{
    for (struct file *file = card.files; file && file < card.files + card.file_count; file++) {
        free(file->seen);
        free(file->sectors);
        free(file->sizes);
    }
    free(card.files);
    free(card.renames);
    free(card.syncs);
    card = (struct card){.folder = duplicate(folder), .existed = access(folder, F_OK) == 0, .moment = -1};
    look();
}

void card_end(void)
{
    for (size_t i = 0; i < card.file_count; i++)
        close(card.files[i].descriptor);
    free(card.folder);
    card.folder = NULL;
}

struct cut {
    int moment;
    const char *unsynced;
    struct random *dice;
    double kept_share; /* of what was not synced; all of it is as after a kill */
};

static int synced_at(const struct cut *cut, int file)
{
    int moment = 0;
    for (const struct entry *sync = card.syncs; sync && sync < card.syncs + card.sync_count; sync++)
        if (sync->file == file && sync->moment < cut->moment && strcmp(sync->name, cut->unsynced) != 0)
            moment = sync->moment;
    return moment;
}

static bool is_kept(const struct cut *cut)
{
    return random_between(cut->dice, 0, 1) < cut->kept_share;
}

static size_t size_left(const struct cut *cut, const struct file *file, int synced)
{
    size_t size = 0;
    for (size_t i = 0; i < file->size_count && file->sizes[i].moment <= cut->moment; i++) {
        const size_t next = file->sizes[i].bytes;
        if (file->sizes[i].moment <= synced || is_kept(cut))
            size = next;
        else if (next > size && is_kept(cut))
            size += random_below(cut->dice, (int)(next - size));
    }
    return size;
}

static void leave_file(const struct cut *cut, int number, const char *path)
{
    const struct file *file = &card.files[number];
    const int synced = synced_at(cut, number);
    char *bytes = allocate(file->room + 1, 1);
    for (size_t i = 0; i < file->sector_count && file->sectors[i].moment <= cut->moment; i++) {
        const struct sector *sector = &file->sectors[i];
        if (sector->moment <= synced || is_kept(cut))
            memcpy(bytes + sector->offset, sector->bytes, SECTOR);
        else if (is_kept(cut))
            memcpy(bytes + sector->offset, sector->bytes, random_below(cut->dice, SECTOR));
    }
    const size_t size = size_left(cut, file, synced);
    FILE *out = fopen(path, "wbe");
    REQUIRE(out && fwrite(bytes, 1, size, out) == size && fclose(out) == 0, "cannot write %s", path);
    free(bytes);
}

static void leave_folder(struct cut cut, const char *folder)
{
    if (!card.existed && !synced_at(&cut, PARENT) && !is_kept(&cut))
        return;
    const int synced = synced_at(&cut, FOLDER);
    struct listing listing = {0};
    bool kept = true;
    for (size_t i = 0; i < card.rename_count && card.renames[i].moment <= cut.moment; i++) {
        const struct entry *change = &card.renames[i];
        if (!i || change[-1].moment != change->moment)
            kept = change->moment <= synced || is_kept(&cut);
        if (kept)
            entry_of(&listing, change->name)->file = change->file;
    }
    REQUIRE(mkdir(folder, 0750) == 0, "cannot make %s", folder);
    for (const struct entry *entry = listing.items; entry < listing.items + listing.count; entry++) {
        char *path = allocate_text("%s/%s", folder, entry->name);
        if (entry->file != NO_FILE)
            leave_file(&cut, entry->file, path);
        free(path);
    }
}

void card_cut(int moment, const char *unsynced, struct random *dice, const char *folder)
{
    static const double kept_shares[] = {0, 0.2, 0.5, 0.5, 0.9, 0.99, 1};
    leave_folder((struct cut){moment, unsynced, dice, kept_shares[random_below(dice, COUNT(kept_shares))]}, folder);
}

void card_kill(int moment, const char *folder)
{
    leave_folder((struct cut){moment, "", &(struct random){1}, 1}, folder);
}
