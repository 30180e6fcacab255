#include "regulator/daemon/station.h"

#include "regulator/commands.h"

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

struct events *station_notes(struct station *station)
{
    /* Taking the scan's events first keeps all in order. */
    station_lock(station);
    station->logged.now_s = (station->state ? station->state->now.wall_ms : clock_wall_ms()) / SECOND_MS;
    if (station->state)
        events_move(&station->logged, &station->state->events);
    station_unlock(station);
    return &station->logged;
}

static void remember_fault(struct station *station, point_id point)
{
    struct past_fault *faults = station->past_faults;
    memmove(faults, faults + 1, sizeof station->past_faults - sizeof *faults);
    faults[COUNT(station->past_faults) - 1] = (struct past_fault){true, point};
}

bool station_pass_events(struct station *station)
{
    struct events *events = station_notes(station);
    const bool any = events->count > 0;
    for (size_t i = 0; i < events->count && !station->options.quiet; i++) {
        const struct logged_event *event = &events->item[i];
        complain("%s %s: %s%s%s%s", clock_text(event->time_s).text, event_kind_name(event->kind), event->text,
                 *event->who ? " (" : "", event->who, *event->who ? ")" : "");
    }
    for (size_t i = 0; i < events->count; i++) {
        if (events->item[i].kind == EVENT_ALARM)
            remember_fault(station, events->item[i].point);
        if (events->item[i].kind == EVENT_WRITE)
            warm_start_note_write(station, events->item[i].point);
    }
    store_add_events(station->store, events);
    return any;
}

bool station_set_mode(struct station *station, enum mode mode, const char *who)
{
    station_lock(station);
    const bool changed = mode != station->state->mode;
    command_mode(station->state, station->plant, mode, who);
    station_unlock(station);
    station->options.mode = mode; /* the one to go back to after FIRST START */
    const bool marked = run_marker_set_mode(station->options.folder, mode);
    if (!marked && changed)
        event_log(station_notes(station), EVENT_SYSTEM, POINT_NONE, "", "the mode cannot be recorded for a crash");
    return marked;
}
