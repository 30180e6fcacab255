#include "regulator/daemon/control.h"

#include "core/text.h"
#include "regulator/daemon/keeper.h"
#include "regulator/daemon/requests.h"
#include "regulator/daemon/socket.h"

#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/listener.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { CLIENTS = 64 };

struct client {
    struct control *control;
    struct bufferevent *stream; /* NULL while the place is free */
    struct caller caller;
    cJSON *held; /* an answer that waits for the disk */
    int64_t active_ms;
    size_t searched; /* bytes of input known to hold no line end */
};

struct control {
    struct station *station;
    struct evconnlistener *listener;
    int folder;
    bool unguarded;
    struct client clients[CLIENTS];
};

static void drop(struct client *client)
{
    if (client->stream)
        bufferevent_free(client->stream);
    client->stream = NULL;
    if (client->held)
        keeper_forget(client->control->station, client);
    cJSON_Delete(client->held);
    client->held = NULL;
}

static void send_answer(struct client *client, cJSON *answer)
{
    char *text = cJSON_PrintUnformatted(answer);
    evbuffer_add_printf(bufferevent_get_output(client->stream), "%s\n", text);
    free(text);
    cJSON_Delete(answer);
}

static void on_durable(void *context, const char *trouble)
{
    struct client *client = context;
    if (trouble) {
        struct error error;
        error_set(&error, "the change is in force, but may not survive a restart: %s", trouble);
        cJSON_AddStringToObject(client->held, "error", error.text);
    }
    send_answer(client, client->held);
    client->held = NULL;
}

static void serve(struct client *client, const char *line)
{
    cJSON *in = cJSON_Parse(line);
    struct request request = {
        .station = client->control->station, .caller = &client->caller, .in = in, .out = cJSON_CreateObject()};
    request_serve(&request);
    if (request.durable && keeper_await(request.station, on_durable, client))
        client->held = request.out;
    else
        send_answer(client, request.out);
    cJSON_Delete(in);
}

static char *take_line(struct client *client)
{
    struct evbuffer *input = bufferevent_get_input(client->stream);
    struct evbuffer_ptr from;
    evbuffer_ptr_set(input, &from, client->searched, EVBUFFER_PTR_SET);
    const bool whole = evbuffer_search_eol(input, &from, NULL, EVBUFFER_EOL_LF).pos >= 0;
    client->searched = whole ? 0 : evbuffer_get_length(input);
    return whole ? evbuffer_readln(input, NULL, EVBUFFER_EOL_LF) : NULL;
}

/* One request at a time, and none while the last answer is unread: a client that stalls costs nothing. */
static void on_ready(struct bufferevent *stream, void *context)
{
    struct client *client = context;
    if (client->held || evbuffer_get_length(bufferevent_get_output(stream))) {
        bufferevent_disable(stream, EV_READ);
        return;
    }
    bufferevent_enable(stream, EV_READ);
    char *line = take_line(client);
    client->active_ms = clock_monotonic_ms();
    if (line)
        serve(client, line);
    else if (client->searched >= SOCKET_MESSAGE_LIMIT)
        drop(client);
    free(line);
}

static void on_end(struct bufferevent *stream, short what, void *context)
{
    (void)stream, (void)what;
    drop(context);
}

/* With every place taken, the longest idle client gives way, so idlers cannot lock an operator out. */
static struct client *find_place(struct control *control)
{
    struct client *idlest = control->clients;
    for (struct client *client = control->clients; client < control->clients + CLIENTS; client++) {
        if (!client->stream)
            return client;
        if (client->active_ms < idlest->active_ms)
            idlest = client;
    }
    drop(idlest);
    return idlest;
}

static void on_client(struct evconnlistener *listener, int socket, struct sockaddr *address, int size, void *context)
{
    (void)listener, (void)address, (void)size;
    struct control *control = context;
    const unsigned peer = socket_peer(socket);
    if (control->unguarded && peer != 0 && peer != geteuid()) {
        close(socket);
        return;
    }
    struct client *client = find_place(control);
    *client = (struct client){.control = control,
                              .stream = bufferevent_socket_new(control->station->base, socket, BEV_OPT_CLOSE_ON_FREE),
                              .caller.access = ACCESS_COMMAND_LINE,
                              .active_ms = clock_monotonic_ms()};
    text_copy(client->caller.who, sizeof client->caller.who, socket_user(peer).text);
    bufferevent_setcb(client->stream, on_ready, on_ready, on_end, client);
    bufferevent_enable(client->stream, EV_READ);
}

struct control *control_open(struct station *station, int folder, struct error *error)
{
    bool unguarded;
    const int socket = socket_listen(folder, &unguarded, error);
    if (socket < 0)
        return NULL;
    struct control *control = allocate(1, sizeof *control);
    control->station = station;
    control->folder = folder;
    control->unguarded = unguarded;
    control->listener =
        evconnlistener_new(station->base, on_client, control, LEV_OPT_CLOSE_ON_FREE | LEV_OPT_CLOSE_ON_EXEC, 0, socket);
    return control;
}

void control_close(struct control *control)
{
    if (!control)
        return;
    for (size_t i = 0; i < CLIENTS; i++)
        drop(&control->clients[i]);
    evconnlistener_free(control->listener);
    socket_remove(control->folder);
    free(control);
}
