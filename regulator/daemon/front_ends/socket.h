/* The control socket of a state folder. It carries one JSON object a line, each way. */
#pragma once

#include "core/error.h"
#include "core/json.h"
#include "core/number.h"

/* A request may carry a whole plant file, escaped. */
enum { SOCKET_MESSAGE_LIMIT = 4 * 1024 * 1024 };

/* /var/lib/promos for root; a user's own state folder otherwise. PROMOS_STATE overrides both. */
const char *socket_default_folder(void);

/* Creates the folder and locks it for as long as the returned descriptor is open. Returns -1 on failure. */
int socket_lock_folder(const char *folder, struct error *error);

/* On a disk that takes no new file, the socket lives in Linux's abstract namespace, and `abstract` is set:
 * no file mode then keeps other users out. Returns -1 on failure. */
int socket_listen(int folder, bool *abstract, struct error *error);
void socket_remove(int folder);

/* The user at the other end. */
unsigned socket_peer(int socket);

/* A user's name, for the log. */
struct label socket_user(unsigned user);

/* Returns -1 on failure. */
int socket_connect(const char *folder, struct error *error);

/* Sends a request, frees it and returns the answer; NULL if none came in time. */
cJSON *socket_exchange(int socket, cJSON *request, int timeout_ms, struct error *error);

cJSON *socket_request(const char *name);
