/* The master's side of EPSNET. */
#pragma once

#include "comms/epsnet/message.h"
#include "comms/line.h"

enum { EPSNET_MASTER_ADDRESS = 126 };

/* Start from zero, and fill in the first four before each round. */
struct epsnet_master {
    struct line *line;
    int target, answer_ms, retries;
    uint16_t number; /* of the last datagram */
    bool in_doubt;   /* a request went unanswered, and its answer may yet come */
};

enum epsnet_outcome { EPSNET_ANSWERED, EPSNET_REFUSED, EPSNET_LOST };

/* Begins a request for one of the read or write services. */
struct epsnet_message epsnet_request(enum epsnet_control control, enum epsnet_service service);

/* A read's answer must have `expected` bytes. "Not ready" is tried again like silence. */
enum epsnet_outcome epsnet_ask(struct epsnet_master *master, const struct epsnet_message *request, size_t expected,
                               struct epsnet_message *answer, struct error *error);

/* One block of any length, in as many requests as it takes. */
enum epsnet_outcome epsnet_read(struct epsnet_master *master, int area, int address, uint8_t *bytes, size_t count,
                                struct error *error);
