/* From a request to its handler: the login, the route, the role, the origin and the body, in that order. */
#pragma once

#include "ui/web/api/handlers.h"

/* An exchange_handler, whose context is a struct api. */
void routes_serve(void *context, struct exchange *exchange);
