#include "ui/web/past/queries.h"

#include "core/text.h"
#include "ui/history/archive.h"
#include "ui/web/worker.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>

enum {
    WAITING_MOST = 64, /* of a user at an address, for each worker */
    RUNNING_MS = 30 * SECOND_MS,
    LONG_S = 2 * DAY_S,
    FLUSH_GAP_MS = STORE_FLUSH_MS / 2, /* a page that keeps asking must not wear the card */
    STEPS_BETWEEN_CHECKS = 20000,      /* of SQLite's */
};

struct queries {
    const struct daemon_parts *parts;
    struct worker *short_ones, *long_ones;
    int64_t flush_due_ms;
};

struct task {
    struct job job;
    struct queries *queries;
    struct worker *worker;
    struct exchange *exchange;
    query_work *work;
    bool flushing;
    int64_t deadline_ms;
    struct plant *plant;
    char *parameters, *segment;
    struct query query;
};

struct queries *queries_create(const struct daemon_parts *parts)
{
    struct queries *queries = allocate(1, sizeof *queries);
    *queries = (struct queries){.parts = parts,
                                .short_ones = worker_create(parts->base, "queries"),
                                .long_ones = worker_create(parts->base, "long-queries")};
    return queries;
}

void queries_free(struct queries *queries)
{
    worker_free(queries->short_ones);
    worker_free(queries->long_ones);
    free(queries);
}

bool query_refuse(struct query *query, enum http_status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_format_printable(query->error.text, sizeof query->error.text, format, arguments);
    va_end(arguments);
    query->status = status;
    return false;
}

bool query_parameter(struct query *query, const char *name, char *value, size_t size)
{
    return parse_parameter(query->parameters, name, value, size) != PARSED_WRONG ||
           query_refuse(query, STATUS_BAD_REQUEST, "%s: expected plain text of at most %zu bytes", name, size - 1);
}

bool query_number(struct query *query, const char *name, int low, int high, int *value)
{
    struct label given;
    if (!query_parameter(query, name, given.text, sizeof given.text))
        return false;
    return !*given.text || (integer_parse(given.text, value) && *value >= low && *value <= high) ||
           query_refuse(query, STATUS_BAD_REQUEST, "%s: expected a whole number from %d to %d", name, low, high);
}

static bool read_time(struct query *query, const char *name, int64_t now_s, int64_t *time_s)
{
    struct label given;
    double number;
    if (!query_parameter(query, name, given.text, sizeof given.text))
        return false;
    if (!*given.text || when_parse(given.text, now_s, time_s))
        return true;
    if (!number_parse(given.text, &number) || fabs(number) > 1e11)
        return query_refuse(query, STATUS_BAD_REQUEST,
                            "%s: expected Unix seconds, or a time such as yesterday, -6h, 06:00 or 2026-01-15", name);
    *time_s = (int64_t)number;
    return true;
}

static bool read_common_parameters(struct query *query, int64_t now_s)
{
    struct label name;
    struct error error;
    if (!read_time(query, "from", now_s, &query->from_s) || !read_time(query, "to", now_s, &query->to_s) ||
        !query_parameter(query, "language", name.text, sizeof name.text))
        return false;
    /* "From yesterday to yesterday" can only mean that whole day. */
    if (query->from_s == query->to_s && query->to_s == midnight_after(query->to_s, 0))
        query->to_s = midnight_after(query->to_s, 1);
    if (query->to_s < query->from_s)
        return query_refuse(query, STATUS_BAD_REQUEST, "to lies before from");
    const int language = *name.text ? settings_choose(name.text, language_names, &error) : LANGUAGE_ENGLISH;
    if (language < 0)
        return query_refuse(query, STATUS_BAD_REQUEST, "language: %s", error.text);
    query->language = (enum language)language;
    return true;
}

static int should_stop(void *context)
{
    struct task *task = context;
    return task->job.cancelled || clock_monotonic_ms() > task->deadline_ms;
}

static void run_task(struct job *job)
{
    struct task *task = (struct task *)job;
    struct query *query = &task->query;
    struct error error;
    task->deadline_ms = clock_monotonic_ms() + RUNNING_MS;
    if (database_open(task->queries->parts->folder, false, &query->db, &error) != DATABASE_OPEN) {
        query_refuse(query, STATUS_UNAVAILABLE, "the database cannot be read now");
        return;
    }
    database_run(query->db, "PRAGMA cache_size = -256");
    sqlite3_progress_handler(query->db, STEPS_BETWEEN_CHECKS, should_stop, task);
    task->work(query);
    sqlite3_close(query->db);
    if (should_stop(task))
        query_refuse(query, STATUS_UNAVAILABLE, "that takes more than %d s; ask for less", RUNNING_MS / SECOND_MS);
    malloc_trim(0);
}

static void send_answer(struct exchange *exchange, struct query *query)
{
    if (query->status != STATUS_OK) {
        exchange_refuse(exchange, query->status, "%s", query->error.text);
    } else if (query->json) {
        exchange_send_json(exchange, STATUS_OK, query->json);
        query->json = NULL;
    } else {
        if (query->file_name)
            exchange_add_header(exchange, "Content-Disposition", "attachment; filename=\"%s\"", query->file_name);
        exchange_send(exchange, STATUS_OK, query->type, query->text);
        query->text = NULL;
    }
}

static void finish_task(struct job *job)
{
    struct task *task = (struct task *)job;
    if (!job->cancelled)
        send_answer(task->exchange, &task->query);
    cJSON_Delete(task->query.json);
    free(task->query.text);
    plant_free(task->plant);
    free(task->parameters);
    free(task->segment);
    free(task);
}

static void abandon(void *waiter)
{
    struct task *task = waiter;
    if (!task->flushing) {
        worker_cancel(task->worker, &task->job);
        return;
    }
    storing_forget(task->queries->parts->storing, task);
    task->job.cancelled = true;
    finish_task(&task->job);
}

/* What could not be stored is only missing from the answer. */
static void on_flushed(void *context, const char *trouble)
{
    (void)trouble;
    struct task *task = context;
    task->flushing = false;
    worker_add(task->worker, &task->job);
}

static bool flush_first(struct queries *queries, struct task *task, int64_t now_s)
{
    if (task->query.to_s < now_s - STORE_FLUSH_MS / SECOND_MS || clock_monotonic_ms() < queries->flush_due_ms)
        return false;
    queries->flush_due_ms = clock_monotonic_ms() + FLUSH_GAP_MS;
    storing_mark_changed(queries->parts->storing);
    return storing_await(queries->parts->storing, on_flushed, task);
}

static bool is_long(const struct query *query, enum query_kind kind, int64_t now_s)
{
    if (kind != QUERY_SAMPLES)
        return kind == QUERY_LONG;
    return query->from_s != INT64_MIN && (query->to_s < now_s ? query->to_s : now_s) - query->from_s > LONG_S;
}

static struct task *create_task(struct queries *queries, struct exchange *exchange, query_work *work)
{
    struct task *task = allocate(1, sizeof *task);
    *task = (struct task){.job = {.work = run_task, .finish = finish_task},
                          .queries = queries,
                          .exchange = exchange,
                          .work = work,
                          .plant = plant_hold((struct plant *)scanner_plant(queries->parts->scanner)),
                          .parameters = duplicate(exchange_query(exchange) ? exchange_query(exchange) : ""),
                          .segment = duplicate(exchange->segment)};
    task->query = (struct query){.folder = queries->parts->folder,
                                 .plant = task->plant,
                                 .role = exchange->role,
                                 .parameters = task->parameters,
                                 .segment = task->segment,
                                 .from_s = INT64_MIN,
                                 .to_s = INT64_MAX,
                                 .status = STATUS_OK};
    text_format(task->job.owner, sizeof task->job.owner, "%s %s", exchange->address, exchange->user);
    return task;
}

void queries_run(struct queries *queries, struct exchange *exchange, enum query_kind kind, query_work *work)
{
    const int64_t now_s = scanner_lock(queries->parts->scanner)->now.wall_ms / SECOND_MS;
    scanner_unlock(queries->parts->scanner);
    struct task *task = create_task(queries, exchange, work);
    const bool understood = read_common_parameters(&task->query, now_s);
    task->worker = is_long(&task->query, kind, now_s) ? queries->long_ones : queries->short_ones;
    if (understood && worker_waiting(task->worker, task->job.owner) >= WAITING_MOST)
        query_refuse(&task->query, STATUS_UNAVAILABLE, "%d queries are waiting; try again later", WAITING_MOST);
    if (task->query.status != STATUS_OK) {
        finish_task(&task->job);
        return;
    }
    exchange->abandon = abandon;
    exchange->waiter = task;
    task->flushing = kind == QUERY_SAMPLES && flush_first(queries, task, now_s);
    if (!task->flushing)
        worker_add(task->worker, &task->job);
}
