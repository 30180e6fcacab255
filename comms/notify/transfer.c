#include "comms/notify/transfer.h"

#include "core/clock.h"
#include "core/thread.h"

#include <stdlib.h>
#include <sys/socket.h>

enum { OVERRUN_MS = 2 * SECOND_MS };

struct transfer {
    struct thread thread;
    struct destination destination;
    char *texts[7]; /* of the destination */
    char *payload;
    bool every_recipient;
    int64_t deadline_ms;
    enum attempt_result result;
    struct error error;
    /* Under the lock: */
    int socket;
    bool cancelled, ended;
};

static void on_socket(void *context, int socket)
{
    struct transfer *transfer = context;
    thread_lock(&transfer->thread);
    transfer->socket = socket;
    thread_unlock(&transfer->thread);
}

static bool is_cancelled(void *context)
{
    struct transfer *transfer = context;
    thread_lock(&transfer->thread);
    const bool cancelled = transfer->cancelled;
    thread_unlock(&transfer->thread);
    return cancelled;
}

static void *run(void *context)
{
    struct transfer *transfer = context;
    const struct attempt attempt = {&transfer->destination, transfer->payload, transfer->every_recipient, on_socket,
                                    is_cancelled,           transfer};
    transfer->result = attempt_run(&attempt, &transfer->error);
    thread_lock(&transfer->thread);
    transfer->ended = true;
    thread_wake(&transfer->thread);
    thread_unlock(&transfer->thread);
    return NULL;
}

struct transfer *transfer_start(const struct destination *destination, char *payload, bool every_recipient)
{
    struct transfer *transfer = allocate(1, sizeof *transfer);
    struct destination *copy = &transfer->destination;
    *copy = *destination;
    const char **texts[COUNT(transfer->texts)] = {&copy->url,           &copy->url_file,   &copy->user,
                                                  &copy->password_file, &copy->token_file, &copy->header_file,
                                                  &copy->ca_file};
    for (size_t i = 0; i < COUNT(texts); i++)
        *texts[i] = transfer->texts[i] = duplicate(*texts[i]);
    transfer->payload = payload;
    transfer->every_recipient = every_recipient;
    transfer->deadline_ms = clock_monotonic_ms() + destination->timeout_ms + OVERRUN_MS;
    transfer->socket = -1;
    thread_init(&transfer->thread);
    thread_start(&transfer->thread, "notify", run, transfer);
    return transfer;
}

void transfer_cancel(struct transfer *transfer)
{
    thread_lock(&transfer->thread);
    transfer->cancelled = true;
    if (transfer->socket >= 0)
        shutdown(transfer->socket, SHUT_RDWR);
    thread_unlock(&transfer->thread);
}

bool transfer_has_ended(struct transfer *transfer, int64_t wait_ms)
{
    if (clock_monotonic_ms() >= transfer->deadline_ms)
        transfer_cancel(transfer);
    thread_lock(&transfer->thread);
    if (!transfer->ended)
        thread_wait(&transfer->thread, wait_ms);
    const bool ended = transfer->ended;
    thread_unlock(&transfer->thread);
    return ended;
}

enum attempt_result transfer_finish(struct transfer *transfer, struct error *error)
{
    thread_stop(&transfer->thread);
    const enum attempt_result result = transfer->result;
    *error = transfer->error;
    for (size_t i = 0; i < COUNT(transfer->texts); i++)
        free(transfer->texts[i]);
    free(transfer->payload);
    free(transfer);
    return result;
}
