/* Opening what an endpoint names. Every descriptor is non-blocking; -1 is a failure, with the error set. */
#pragma once

#include "comms/endpoint.h"

/* A serial port, or a socket whose connection may still be under way. */
int port_open(const struct endpoint *endpoint, struct framing framing, struct error *error);

/* A socket bound to exactly that address, or a serial port. */
int port_listen(const struct endpoint *endpoint, struct framing framing, struct error *error);

/* A serial port is held exclusively until then. */
void port_close(int port);

bool port_set_framing(int port, struct framing framing, struct error *error);

/* How long so many bytes take on a serial line. */
int framing_time_ms(struct framing framing, size_t bytes);
