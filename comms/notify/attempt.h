/* One try at posting JSON or sending a mail, through libcurl. It blocks. */
#pragma once

#include "comms/notify/destination.h"

enum attempt_result {
    ATTEMPT_DELIVERED,
    ATTEMPT_FAILED,
    ATTEMPT_TOO_LARGE, /* refused in a way that a shorter message may not be */
};

struct attempt {
    const struct destination *destination;
    const char *payload;
    bool every_recipient; /* otherwise a mail is delivered once any recipient is accepted */
    /* These let another thread end it. A socket is told when it is opened, and -1 before it is closed. */
    void (*on_socket)(void *context, int socket);
    bool (*is_cancelled)(void *context);
    void *context;
};

/* Reads the destination's secrets afresh. The error holds none of them, and nothing that the server wrote.
 * After a delivery, it is set only if a recipient was refused. */
enum attempt_result attempt_run(const struct attempt *attempt, struct error *error);
