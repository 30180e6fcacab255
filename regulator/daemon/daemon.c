#include "regulator/daemon/control.h"
#include "regulator/daemon/socket.h"

#include <event2/event.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

static void on_stop(int number, short what, void *context)
{
    (void)number, (void)what;
    event_base_loopbreak(((struct station *)context)->base);
}

static void on_tick(int descriptor, short what, void *context)
{
    (void)descriptor, (void)what;
    station_pass_events(context);
}

static void serve(struct station *station)
{
    const struct timeval tick = {.tv_usec = 250000};
    struct event *watched[] = {
        event_new(station->base, -1, EV_PERSIST, on_tick, station),
        evsignal_new(station->base, SIGTERM, on_stop, station),
        evsignal_new(station->base, SIGINT, on_stop, station),
    };
    for (size_t i = 0; i < COUNT(watched); i++)
        event_add(watched[i], i ? NULL : &tick);
    scanner_start(station);
    event_base_dispatch(station->base);
    scanner_stop(station);
    for (size_t i = 0; i < COUNT(watched); i++)
        event_free(watched[i]);
}

static bool start(struct station *station, struct error *error)
{
    const struct daemon_options *options = &station->options;
    struct problems problems = {.file = options->plant_path ? options->plant_path : "demo"};
    station->plant = plant_build(options->plant_text, &problems, NULL, NULL);
    problems_first(&problems, error);
    problems_free(&problems);
    if (!station->plant)
        return false;
    clock_use_zone(station->plant->station.timezone);
    struct stand_in *stand_in = options->stand_in;
    station->state = state_create(station->plant, stand_in->speed ? stand_in->start_ms : clock_wall_ms());
    stand_in->attach(stand_in, station->plant, station->state, &station->field);
    recorder_init(&station->recorder, &station->plant->history);
    event_log(&station->state->events, EVENT_SYSTEM, POINT_NONE, "", "started, version %s", PROMOS_VERSION);
    return true;
}

bool daemon_run(const struct daemon_options *options, struct error *error)
{
    const int folder = socket_lock_folder(options->folder, error);
    if (folder < 0)
        return false;
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    struct station *station = allocate(1, sizeof *station);
    station->options = *options;
    station->base = event_base_new();
    thread_init(&station->scanner);
    const bool started = (station->store = store_open(options->folder, false, error)) && start(station, error) &&
                         (station->control = control_open(station, folder, error));
    if (started) {
        serve(station);
        event_log(&station->state->events, EVENT_SYSTEM, POINT_NONE, "", "stopped, outputs safe");
        station_pass_events(station);
    }
    control_close(station->control);
    struct error trouble;
    if (station->store && !store_close(station->store, &trouble))
        complain("promos: %s", trouble.text);
    event_base_free(station->base);
    recorder_free(&station->recorder);
    plant_free(station->plant);
    free(station->state);
    free(station);
    close(folder);
    return started;
}
