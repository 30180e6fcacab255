#include "regulator/daemon/station.h"

#include <string.h>

struct state *station_snapshot(struct station *station)
{
    struct state *copy = allocate(1, sizeof *copy);
    station_lock(station);
    /* All but the events, and the room for gates that the plant does not have. */
    memcpy(copy, station->state,
           offsetof(struct state, gates.value) + station->plant->program.node_count * sizeof(double));
    station_unlock(station);
    return copy;
}

void station_pass_events(struct station *station)
{
    struct events *events = &station->logged;
    station_lock(station);
    events->now_s = station->state->events.now_s;
    events_move(events, &station->state->events);
    station_unlock(station);
    for (size_t i = 0; i < events->count && !station->options.quiet; i++) {
        const struct logged_event *event = &events->item[i];
        complain("%s %s: %s%s%s%s", clock_text(event->time_s).text, event_kind_name(event->kind), event->text,
                 *event->who ? " (" : "", event->who, *event->who ? ")" : "");
    }
    store_add_events(station->store, events);
}
