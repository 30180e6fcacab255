#include "regulator/alarms.h"
#include "regulator/daemon/control.h"
#include "regulator/daemon/fleet.h"
#include "regulator/daemon/keeper.h"
#include "regulator/daemon/serving.h"
#include "regulator/daemon/socket.h"

#include <event2/event.h>
#include <signal.h>
#include <stdlib.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

static void on_stop(int number, short what, void *context)
{
    (void)number, (void)what;
    event_base_loopbreak(((struct station *)context)->base);
}

static void on_reload(int number, short what, void *context)
{
    (void)number, (void)what;
    struct station *station = context;
    struct error error;
    if (!keeper_reload(station, "SIGHUP", &error))
        event_log(station_notes(station), EVENT_CONFIG, POINT_NONE, "SIGHUP", "the plant file is not used: %s",
                  error.text);
    keeper_tick(station);
}

/* Only a scan earns a word to the watchdog. It is sent from here, where a full socket cannot hold the scan up. */
static void notify(struct station *station)
{
    uint64_t watchdog_us;
    station_lock(station);
    const uint64_t scans = station->state->scans;
    station_unlock(station);
    if (scans == station->notified_scans || clock_monotonic_ms() < station->notify_due_ms)
        return;
    if (!station->notified_scans)
        sd_notify(0, "READY=1");
    station->notified_scans = scans;
    sd_notify(0, "WATCHDOG=1");
    if (sd_watchdog_enabled(0, &watchdog_us) > 0)
        station->notify_due_ms = clock_monotonic_ms() + (int64_t)(watchdog_us / 1000 / 10);
}

static void on_tick(int descriptor, short what, void *context)
{
    (void)descriptor, (void)what;
    struct station *station = context;
    const char *broker_trouble = fleet_tick(station);
    station_lock(station);
    faults_report(station->state, FAULT_BROKER, broker_trouble);
    station_unlock(station);
    keeper_tick(station);
    notify(station);
}

static void serve(struct station *station)
{
    const struct timeval tick = {.tv_usec = 500000};
    struct event *watched[] = {
        event_new(station->base, -1, EV_PERSIST, on_tick, station),
        event_new(station->base, store_descriptor(station->store), EV_READ | EV_PERSIST, on_tick, station),
        evsignal_new(station->base, SIGTERM, on_stop, station),
        evsignal_new(station->base, SIGINT, on_stop, station),
        evsignal_new(station->base, SIGHUP, on_reload, station),
    };
    for (size_t i = 0; i < COUNT(watched); i++)
        event_add(watched[i], i ? NULL : &tick);
    event_log(station_notes(station), EVENT_SYSTEM, POINT_NONE, "", "started, version %s", PROMOS_VERSION);
    station->serving = serving_create(station);
    keeper_start(station);
    scanner_start(station);
    on_tick(-1, 0, station);
    event_base_dispatch(station->base);
    /* A second signal must not cut the stop short. */
    sigset_t stopping;
    sigemptyset(&stopping);
    for (size_t i = 0; i < COUNT(watched); i++)
        if (event_get_events(watched[i]) & EV_SIGNAL)
            sigaddset(&stopping, event_get_signal(watched[i]));
    pthread_sigmask(SIG_BLOCK, &stopping, NULL);
    scanner_stop(station);
    sd_notify(0, "STOPPING=1");
    fleet_stop(station);
    serving_free(station->serving);
    station_save_retained(station);
    station_pass_events(station);
    for (size_t i = 0; i < COUNT(watched); i++)
        event_free(watched[i]);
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
    const bool started = (station->store = store_open(options->folder, STORE_CONTROLLER, error)) &&
                         (station->control = control_open(station, folder, error));
    if (started)
        serve(station);
    control_close(station->control);
    struct error trouble;
    /* Marked before the wait for the disk, so that a stop that is cut short there still ends HALT. */
    if (started)
        run_marker_set_stopped(options->folder, false);
    const bool stored = station->store && store_close(station->store, &trouble);
    if (started && stored && !station->first_start)
        run_marker_set_stopped(options->folder, true);
    if (started && !stored)
        complain("promos: %s", trouble.text);
    event_base_free(station->base);
    keeper_stop(station);
    free(station);
    close(folder);
    return started;
}
