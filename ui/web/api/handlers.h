/* One function for each route, called once the login and the role are checked. Each ends its exchange, now or later. */
#pragma once

#include "ui/web/access/passwords.h"
#include "ui/web/access/sessions.h"

struct api {
    const struct daemon_parts *parts;
    struct sessions *sessions;
    struct passwords *passwords;
    struct queries *queries;
};

typedef void api_handler(struct api *api, struct exchange *exchange);

static inline const struct plant *api_plant(const struct api *api)
{
    return scanner_plant(api->parts->scanner);
}
