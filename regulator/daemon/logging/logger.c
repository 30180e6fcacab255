#include "regulator/daemon/logging/logger.h"

#include "core/settings/secret_spans.h"

#include <stdlib.h>
#include <string.h>

struct logger {
    struct scanner *scanner;
    struct store *store;
    bool quiet;
    write_listener *listener;
    void *listener_context;
    event_listener *event_listener;
    void *event_context;
    struct events pending;
    struct past_fault past_faults[8];
};

struct logger *logger_create(struct scanner *scanner, struct store *store, bool quiet)
{
    struct logger *logger = allocate(1, sizeof *logger);
    logger->scanner = scanner;
    logger->store = store;
    logger->quiet = quiet;
    return logger;
}

void logger_free(struct logger *logger)
{
    free(logger);
}

void logger_on_write(struct logger *logger, write_listener *listener, void *context)
{
    logger->listener = listener;
    logger->listener_context = context;
}

void logger_on_event(struct logger *logger, event_listener *listener, void *context)
{
    logger->event_listener = listener;
    logger->event_context = context;
}

struct events *logger_notes(struct logger *logger)
{
    /* Taking the scan's events first keeps all in order. */
    struct state *state = scanner_lock(logger->scanner);
    logger->pending.now_s = (state ? state->now.wall_ms : clock_wall_ms()) / SECOND_MS;
    if (state)
        events_move(&logger->pending, &state->events);
    scanner_unlock(logger->scanner);
    return &logger->pending;
}

static void remember_fault(struct logger *logger, point_id point)
{
    struct past_fault *faults = logger->past_faults;
    memmove(faults, faults + 1, sizeof logger->past_faults - sizeof *faults);
    faults[COUNT(logger->past_faults) - 1] = (struct past_fault){true, point};
}

bool logger_flush(struct logger *logger)
{
    struct events *events = logger_notes(logger);
    const bool any = events->count > 0;
    /* These quote the plant file, and go on to the journal and the broker. */
    for (size_t i = 0; i < events->count; i++)
        if (!events->item[i].point && (events->item[i].kind == EVENT_CONFIG || events->item[i].kind == EVENT_SYSTEM))
            secret_spans_mask(events->item[i].text, sizeof events->item[i].text);
    for (size_t i = 0; i < events->count && !logger->quiet; i++) {
        const struct logged_event *event = &events->item[i];
        complain("%s %s: %s%s%s%s", clock_text(event->time_s).text, event_kind_name(event->kind), event->text,
                 *event->who ? " (" : "", event->who, *event->who ? ")" : "");
    }
    for (size_t i = 0; i < events->count; i++) {
        if (events->item[i].kind == EVENT_ALARM)
            remember_fault(logger, events->item[i].point);
        if (events->item[i].kind == EVENT_WRITE && logger->listener)
            logger->listener(logger->listener_context, events->item[i].point);
        if (logger->event_listener)
            logger->event_listener(logger->event_context, &events->item[i]);
    }
    store_add_events(logger->store, events);
    return any;
}

const struct events *logger_pending(const struct logger *logger)
{
    return &logger->pending;
}

void logger_copy_past_faults(const struct logger *logger, struct station_condition *condition)
{
    _Static_assert(sizeof condition->faults == sizeof logger->past_faults, "as many are kept as are shown");
    memcpy(condition->faults, logger->past_faults, sizeof condition->faults);
}
