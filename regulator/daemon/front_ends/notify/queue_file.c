#include "regulator/daemon/front_ends/notify/queue_file.h"

#include "core/clock.h"
#include "core/file.h"
#include "core/thread.h"
#include "db/spare.h"
#include "regulator/notify/allowance.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char name[] = "notify-queue";

enum {
    SIZE_LIMIT = 16 * 1024 * 1024,
    WRITES_IN_A_ROW = 30,
    WRITE_PERIOD_MS = 2 * MINUTE_MS,
    RETRY_MS = 10 * SECOND_MS,
};

struct queue_file {
    struct thread thread;
    const char *folder;
    char *path;
    int64_t rested_ms;
    /* Under the lock: */
    char *waiting;
    struct error trouble;
};

/* A spare copy is there only while it is at least as new as the disk's. */
static char *newest_path(const char *folder)
{
    char *spare = spare_path(folder, name, false);
    if (spare && access(spare, F_OK) == 0)
        return spare;
    free(spare);
    return allocate_text("%s/%s", folder, name);
}

bool queue_file_exists(const char *folder)
{
    char *path = newest_path(folder);
    const bool exists = access(path, F_OK) == 0;
    free(path);
    return exists;
}

char *queue_file_read(const char *folder)
{
    struct error ignored;
    size_t size;
    char *path = newest_path(folder), *text = file_read(path, SIZE_LIMIT, &size, &ignored);
    free(path);
    return text;
}

static void write_spare(const struct queue_file *file, const char *text, bool create)
{
    struct error ignored;
    char *spare = spare_path(file->folder, name, create);
    if (spare && (create || access(spare, F_OK) == 0))
        file_replace(spare, text, strlen(text), &ignored);
    free(spare);
}

static void remove_spare(const struct queue_file *file)
{
    char *spare = spare_path(file->folder, name, false);
    if (spare && unlink(spare) == 0)
        spare_tidy(file->folder);
    free(spare);
}

static bool write_disk(struct queue_file *file, const char *text)
{
    struct error trouble = {""};
    write_spare(file, text, false);
    if (!*text)
        unlink(file->path);
    const bool written = !*text || file_replace(file->path, text, strlen(text), &trouble);
    if (written) {
        remove_spare(file);
        allowance_spend(&file->rested_ms, WRITE_PERIOD_MS, clock_monotonic_ms());
    }
    thread_lock(&file->thread);
    file->trouble = trouble;
    thread_unlock(&file->thread);
    return written;
}

static void *run(void *context)
{
    struct queue_file *file = context;
    char *text = NULL; /* that the disk does not have yet */
    for (bool stopping = false; !stopping;) {
        thread_lock(&file->thread);
        if (!file->waiting)
            thread_wait(&file->thread, text ? RETRY_MS : HOUR_MS);
        char *fresh = file->waiting;
        file->waiting = NULL;
        stopping = file->thread.stopping;
        thread_unlock(&file->thread);
        if (fresh) {
            free(text);
            text = fresh;
        }
        if (!text)
            continue;
        const bool due = stopping || !*text ||
                         allowance_permits(file->rested_ms, WRITES_IN_A_ROW, WRITE_PERIOD_MS, clock_monotonic_ms());
        if (due && write_disk(file, text)) {
            free(text);
            text = NULL;
        } else if (fresh) {
            write_spare(file, text, true);
        }
    }
    free(text);
    return NULL;
}

struct queue_file *queue_file_open(const char *folder)
{
    struct queue_file *file = allocate(1, sizeof *file);
    file->folder = folder;
    file->path = allocate_text("%s/%s", folder, name);
    thread_init(&file->thread);
    thread_start(&file->thread, "notify-queue", run, file);
    return file;
}

void queue_file_write(struct queue_file *file, char *text)
{
    thread_lock(&file->thread);
    free(file->waiting);
    file->waiting = text;
    thread_wake(&file->thread);
    thread_unlock(&file->thread);
}

bool queue_file_is_failing(struct queue_file *file, struct error *error)
{
    thread_lock(&file->thread);
    *error = file->trouble;
    thread_unlock(&file->thread);
    return *error->text;
}

void queue_file_close(struct queue_file *file)
{
    thread_stop(&file->thread);
    free(file->path);
    free(file);
}
