/* The pages, which the program carries inside it. */
#pragma once

#include "ui/web/http/exchange.h"

/* Answers a GET of a file that the exchange's login, or lack of one, may have. Returns false for any other. */
bool files_serve(struct exchange *exchange);
