#include "regulator/daemon/storing/daily_diagnosis.h"

#include "core/text.h"
#include "db/database.h"
#include "regulator/daemon/storing/findings_file.h"

#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    LONGEST_RUN_MS = 2 * HOUR_MS,
    LONGEST_OUTPUT = 16 * 1024, /* the pipe holds it all, so it is read once the process has ended */
    NEW_DATABASE_BYTES = 128 * 1024,
};

struct daily_diagnosis {
    struct logger *logger;
    const char *program, *folder;
    int64_t due_ms, started_ms;
    pid_t child; /* 0 for none */
    int output;
};

static bool has_history(const char *folder)
{
    char *path = database_path(folder);
    struct stat status;
    const bool has = stat(path, &status) == 0 && status.st_size > NEW_DATABASE_BYTES;
    free(path);
    return has;
}

/* A day after the last run, whatever restarts came between. A new state folder has nothing to judge yet. */
static int64_t first_wait_ms(const char *folder)
{
    cJSON *last = findings_file_read(folder);
    const double age_ms = (double)clock_wall_ms() - json_number(last, "time") * SECOND_MS;
    cJSON_Delete(last);
    if (is_bad(age_ms))
        return has_history(folder) ? 0 : HOUR_MS;
    return (int64_t)clamp(DAY_MS - age_ms, 0, DAY_MS);
}

struct daily_diagnosis *daily_diagnosis_create(struct logger *logger, const char *program, const char *folder)
{
    struct daily_diagnosis *daily = allocate(1, sizeof *daily);
    *daily = (struct daily_diagnosis){.logger = logger, .program = program, .folder = folder};
    daily->due_ms = program ? clock_monotonic_ms() + first_wait_ms(folder) : INT64_MAX;
    return daily;
}

static void note_failure(const struct daily_diagnosis *daily)
{
    event_log(logger_notes(daily->logger), EVENT_SYSTEM, POINT_NONE, "", "the daily diagnosis failed");
}

static bool start(struct daily_diagnosis *daily)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC | O_NONBLOCK) < 0)
        return false;
    char *const words[] = {"promos", "diagnose", "--daily", "--state", (char *)daily->folder, NULL};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    /* It must hold neither the folder's lock nor a device. */
    posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
    const bool started = posix_spawn(&daily->child, daily->program, &actions, NULL, words, environ) == 0;
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    daily->output = ends[0];
    if (!started) {
        daily->child = 0;
        close(ends[0]);
    }
    return started;
}

static void log_findings(struct daily_diagnosis *daily)
{
    char text[LONGEST_OUTPUT], *rest = text;
    const ssize_t size = read(daily->output, text, sizeof text - 1);
    text[size > 0 ? size : 0] = '\0';
    for (const char *line = text_line(&rest); line && *line; line = text_line(&rest))
        event_log(logger_notes(daily->logger), EVENT_FINDING, POINT_NONE, "", "%s", line);
    close(daily->output);
    daily->child = 0;
}

void daily_diagnosis_tick(struct daily_diagnosis *daily, int64_t now_ms)
{
    int status = 0;
    if (daily->child && waitpid(daily->child, &status, WNOHANG) != 0) {
        log_findings(daily);
        if (status)
            note_failure(daily);
    } else if (daily->child && now_ms - daily->started_ms > LONGEST_RUN_MS) {
        kill(daily->child, SIGKILL);
    } else if (!daily->child && now_ms >= daily->due_ms) {
        daily->started_ms = now_ms;
        daily->due_ms = now_ms + DAY_MS;
        if (!start(daily))
            note_failure(daily);
    }
}

void daily_diagnosis_free(struct daily_diagnosis *daily)
{
    /* It is not waited for: a disk that hangs must not hold up the stop. */
    if (daily->child) {
        kill(daily->child, SIGKILL);
        log_findings(daily);
    }
    free(daily);
}
