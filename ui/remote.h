/* One request to the running controller, on behalf of a command. */
#pragma once

#include "regulator/daemon/front_ends/socket.h"
#include "ui/cli.h"

/* Uses the request up. Returns the answer, or NULL once it has printed why there is none. */
cJSON *remote_ask(const struct arguments *arguments, cJSON *request);

/* For a request whose answer says no more than that it was done. */
enum exit_status remote_do(const struct arguments *arguments, cJSON *request);
