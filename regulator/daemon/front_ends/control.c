#include "regulator/daemon/front_ends/control.h"

#include "regulator/daemon/front_ends/socket.h"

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
    struct caller caller;       /* a command, until it says that it is a panel */
    cJSON *held;                /* an answer that waits for the disk */
    int64_t active_ms;
    size_t searched; /* bytes of input known to hold no line end */
};

struct control {
    struct event_base *base;
    struct requests *requests;
    struct storing *storing;
    struct evconnlistener *listener;
    int folder;
    bool abstract;
    struct client clients[CLIENTS];
};

static void drop(struct client *client)
{
    if (client->stream)
        bufferevent_free(client->stream);
    client->stream = NULL;
    if (client->held)
        storing_forget(client->control->storing, client);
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
    const struct answer answer = requests_serve(client->control->requests, &client->caller, in);
    if (answer.durable && storing_await(client->control->storing, on_durable, client))
        client->held = answer.json;
    else
        send_answer(client, answer.json);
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
    if (control->abstract && peer != 0 && peer != geteuid()) {
        close(socket);
        return;
    }
    struct client *client = find_place(control);
    *client = (struct client){.control = control,
                              .stream = bufferevent_socket_new(control->base, socket, BEV_OPT_CLOSE_ON_FREE),
                              .caller = caller_with_level(socket_user(peer).text, ACCESS_COMMAND_LINE),
                              .active_ms = clock_monotonic_ms()};
    bufferevent_setcb(client->stream, on_ready, on_ready, on_end, client);
    bufferevent_enable(client->stream, EV_READ);
}

struct control *control_open(struct event_base *base, struct requests *requests, struct storing *storing, int folder,
                             struct error *error)
{
    bool abstract;
    const int socket = socket_listen(folder, &abstract, error);
    if (socket < 0)
        return NULL;
    struct control *control = allocate(1, sizeof *control);
    control->base = base;
    control->requests = requests;
    control->storing = storing;
    control->folder = folder;
    control->abstract = abstract;
    control->listener =
        evconnlistener_new(base, on_client, control, LEV_OPT_CLOSE_ON_FREE | LEV_OPT_CLOSE_ON_EXEC, 0, socket);
    return control;
}

void control_close(struct control *control)
{
    for (size_t i = 0; i < CLIENTS; i++)
        drop(&control->clients[i]);
    evconnlistener_free(control->listener);
    socket_remove(control->folder);
    free(control);
}
