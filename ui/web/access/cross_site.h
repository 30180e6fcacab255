/* Keeps another site's page from making a change with a login that the browser holds. */
#pragma once

#include "ui/web/http/exchange.h"

/* Whether a POST or PUT may go ahead. */
bool cross_site_check(const struct exchange *exchange, bool by_cookie, struct error *error);

/* Whether a browser asks on behalf of a page, which a Basic challenge would cover with a dialog. */
bool cross_site_is_from_page(const struct exchange *exchange);
