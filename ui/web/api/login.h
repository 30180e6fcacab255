/* Logging in and out with a cookie. */
#pragma once

#include "ui/web/api/handlers.h"

api_handler api_login, api_logout, api_session;

/* The user whose session the request's cookie names, or NULL. */
const struct user *login_by_cookie(struct api *api, const struct exchange *exchange);

/* Makes the exchange that user's. */
void login_admit(struct exchange *exchange, const struct user *user);
