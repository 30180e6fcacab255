#include "ui/simulation/serve.h"

#include "comms/server.h"
#include "core/text.h"
#include "regulator/state.h"
#include "sim/devices/remote.h"
#include "sim/devices/terminal.h"
#include "sim/rig.h"
#include "ui/table.h"

#include <event2/event.h>
#include <signal.h>
#include <stdlib.h>

enum { TICK_MS = 100 };

struct offered {
    struct remote remote;
    struct server *server;
    struct pseudo_terminal terminal;
};

struct site {
    struct event_base *base;
    struct state *state; /* only its first values are used: the model starts from the setpoints */
    struct rig rig;
    struct moment now;
    int64_t stepped_ms;
    struct offered lines[DEVICES];
    int count;
};

static void on_tick(int descriptor, short what, void *context)
{
    (void)descriptor, (void)what;
    struct site *site = context;
    const int64_t now_ms = clock_monotonic_ms();
    for (; site->stepped_ms + TICK_MS <= now_ms; site->stepped_ms += TICK_MS) {
        moment_advance(&site->now, TICK_MS, site->now.wall_ms + TICK_MS);
        rig_move_model(&site->rig, &site->now);
    }
    for (int i = 0; i < site->count; i++)
        remote_tick(&site->lines[i].remote, now_ms);
}

static void on_stop(int number, short what, void *context)
{
    (void)number, (void)what;
    event_base_loopbreak(context);
}

static bool offer(struct site *site, const struct io_settings *io, int line, struct error *error)
{
    const struct device *device = &io->devices[line];
    struct offered *offered = &site->lines[site->count];
    struct server_settings settings = {.listen = device->link, .max_clients = 16, .idle_timeout_ms = DAY_MS};
    char name[200];
    endpoint_describe(&device->link, name, sizeof name);
    if (device->driver->reports) {
        complain("promos: [%s] is not offered, as no broker is emulated", device->section->title);
        return true;
    }
    if (device->link.transport <= TRANSPORT_EMULATED ||
        !(settings.protocol = remote_init(&offered->remote, io, line, site->rig.terminals))) {
        complain("promos: [%s] is not offered, as its link is %s", device->section->title, name);
        return true;
    }
    const bool serial = device->link.transport == TRANSPORT_SERIAL;
    if (serial && !pseudo_terminal_open(&offered->terminal, device->link.place, error))
        return false;
    offered->server =
        server_open(site->base, &settings, NULL, &offered->remote, serial ? offered->terminal.master : -1);
    site->count++;
    if (!server_status(offered->server).open)
        return FAIL(error, "%s; a link must be an address of this computer", server_status(offered->server).error.text);
    print_line("Serving %s on %s", settings.protocol->name, name);
    return true;
}

static void run(struct site *site)
{
    struct event *watched[] = {event_new(site->base, -1, EV_PERSIST, on_tick, site),
                               evsignal_new(site->base, SIGTERM, on_stop, site->base),
                               evsignal_new(site->base, SIGINT, on_stop, site->base)};
    for (size_t i = 0; i < COUNT(watched); i++)
        event_add(watched[i], i ? NULL : &(struct timeval){.tv_usec = TICK_MS * 1000});
    site->stepped_ms = clock_monotonic_ms() - TICK_MS;
    on_tick(-1, 0, site);
    puts("Ready: start \"promos run\" on the same plant file. Ctrl-C ends this.");
    fflush(stdout);
    event_base_dispatch(site->base);
    for (size_t i = 0; i < COUNT(watched); i++)
        event_free(watched[i]);
}

bool serve_model(const struct project *project, const struct weather *weather, int64_t from_s, struct error *error)
{
    const struct plant *plant = project->plant;
    struct site *site = allocate(1, sizeof *site);
    site->base = event_base_new();
    site->state = state_create(plant, from_s * SECOND_MS);
    site->now = site->state->now;
    model_init(&site->rig.model, &project->model, weather, site->state->image.value, from_s);
    rig_connect(&site->rig, &plant->io, &plant->dictionary, &site->state->image, NULL, true);
    bool ready = true;
    for (int i = 0; i < plant->io.device_count && ready; i++)
        ready = plant->io.devices[i].line != i || offer(site, &plant->io, i, error);
    ready = ready &&
            (site->count || FAIL(error, "no device has a tcp://, udp:// or serial:// link; see examples/modbus.ini"));
    if (ready)
        run(site);
    for (int i = 0; i < site->count; i++) {
        server_close(site->lines[i].server);
        remote_free(&site->lines[i].remote);
        pseudo_terminal_close(&site->lines[i].terminal);
    }
    rig_disconnect(&site->rig);
    event_base_free(site->base);
    free(site->state);
    free(site);
    return ready;
}
