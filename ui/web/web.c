#include "ui/web/web.h"

#include "ui/web/api/routes.h"
#include "ui/web/http/listener.h"
#include "ui/web/past/queries.h"

#include <stdlib.h>

/* A listener that has been replaced keeps its place while it sends its last answers. */
enum { PLACES = 2 * WEB_SERVERS };

struct place {
    struct listener *listener; /* NULL while it is free */
    bool wanted;
};

struct web {
    struct daemon_parts parts;
    struct api api; /* empty until the first server */
    struct place places[PLACES];
    bool outdated;
};

static void *create(const struct daemon_parts *parts)
{
    struct web *web = allocate(1, sizeof *web);
    web->parts = *parts;
    return web;
}

/* The listeners follow at the next tick, for one of them may be in the middle of the request that did this. */
static void plant_changed(void *self)
{
    struct web *web = self;
    web->outdated = true;
    if (web->api.sessions)
        sessions_review(web->api.sessions, &scanner_plant(web->parts.scanner)->web);
}

static void vacate(struct place *place)
{
    if (place->listener)
        listener_free(place->listener);
    *place = (struct place){0};
}

static bool keep_listener(struct web *web, const struct http_settings *settings)
{
    for (struct place *place = web->places; place < web->places + PLACES; place++) {
        if (place->listener && listener_adopt(place->listener, settings)) {
            place->wanted = true;
            return true;
        }
    }
    return false;
}

static void add_listener(struct web *web, const struct http_settings *settings)
{
    if (!web->api.parts)
        web->api =
            (struct api){&web->parts, sessions_create(), passwords_create(&web->parts), queries_create(&web->parts)};
    struct place *chosen = NULL;
    for (struct place *place = web->places; place < web->places + PLACES; place++)
        if (!place->wanted && (!chosen || chosen->listener))
            chosen = place;
    vacate(chosen);
    *chosen = (struct place){listener_create(web->parts.base, settings, routes_serve, &web->api), true};
}

static void follow_plant(struct web *web)
{
    const struct web_settings *settings = &scanner_plant(web->parts.scanner)->web;
    bool kept[WEB_SERVERS] = {false};
    for (size_t i = 0; i < PLACES; i++)
        web->places[i].wanted = false;
    for (int i = 0; i < settings->server_count; i++)
        kept[i] = keep_listener(web, &settings->servers[i]);
    for (int i = 0; i < settings->server_count; i++)
        if (!kept[i])
            add_listener(web, &settings->servers[i]);
}

static const char *tick(void *self)
{
    struct web *web = self;
    if (web->outdated)
        follow_plant(web);
    web->outdated = false;
    /* These go first, since a new one may need the same port. */
    for (struct place *place = web->places; place < web->places + PLACES; place++)
        if (place->listener && !place->wanted && listener_retire(place->listener))
            vacate(place);
    const char *trouble = NULL;
    for (struct place *place = web->places; place < web->places + PLACES; place++) {
        const char *own = place->wanted ? listener_tick(place->listener) : NULL;
        trouble = own ? own : trouble;
    }
    return trouble;
}

static void add_servers(void *self, cJSON *list)
{
    const struct web *web = self;
    for (size_t i = 0; i < PLACES; i++)
        if (web->places[i].listener)
            listener_describe(web->places[i].listener, list);
}

static void free_web(void *self)
{
    struct web *web = self;
    for (size_t i = 0; i < PLACES; i++)
        vacate(&web->places[i]);
    if (web->api.parts) {
        queries_free(web->api.queries);
        passwords_free(web->api.passwords);
        sessions_free(web->api.sessions);
    }
    free(web);
}

const struct added_front_end web_front_end = {create, plant_changed, tick, add_servers, free_web};
