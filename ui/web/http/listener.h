/* One [server] that speaks HTTP: its socket, its TLS and its clients. */
#pragma once

#include "ui/web/http/clients.h"

struct listener;

/* It copies the settings, and opens at its first tick. */
struct listener *listener_create(struct event_base *base, const struct http_settings *settings,
                                 exchange_handler *handler, void *context);
void listener_free(struct listener *listener);

/* Takes up new settings with its clients still connected. False if they need another socket, or turn TLS on or off. */
bool listener_adopt(struct listener *listener, const struct http_settings *settings);

/* Closes the socket, and from then on tells whether the last answers are out or have had their time. */
bool listener_retire(struct listener *listener);

/* Opens it if need be, and takes up a renewed certificate. Returns what is wrong, or NULL. */
const char *listener_tick(struct listener *listener);

/* Appends its row to the "servers" of the status. */
void listener_describe(const struct listener *listener, cJSON *list);
