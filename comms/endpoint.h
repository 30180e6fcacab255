/* Where a link or a server is: tcp://host:port, udp://host:port or serial:///dev/ttyUSB0?baud=19200&parity=even. */
#pragma once

#include "core/settings/settings.h"

enum transport { TRANSPORT_NONE, TRANSPORT_EMULATED, TRANSPORT_TCP, TRANSPORT_UDP, TRANSPORT_SERIAL };

#define OVER(transport) (1u << (transport))

/* A zero means that the protocol's own default holds. */
struct framing {
    int baud;
    int bits;
    char parity; /* 'N', 'E' or 'O' */
    int stop;
};

struct endpoint {
    enum transport transport;
    char place[160]; /* host, or device file */
    int port;
    struct framing framing;
    bool rs485;  /* ask the kernel to switch the driver */
    int turn_ms; /* silence before this side sends */
};

/* Fills a struct endpoint. The signature is that of a CUSTOM setting. */
bool endpoint_parse(const char *text, void *field, struct error *error);

/* Reports, at a key, an endpoint whose transport is not one of those that OVER() has been given. */
bool endpoint_check(const struct endpoint *endpoint, unsigned transports, struct reader *reader,
                    const struct section *section, const char *key);

/* Whether two endpoints are the same wire, whatever their line settings. */
bool endpoint_same(const struct endpoint *a, const struct endpoint *b);

/* tcp://host:port, or the device file. */
void endpoint_describe(const struct endpoint *endpoint, char *text, size_t size);

/* The framing, with `usual` filling what it leaves open. */
struct framing framing_or(struct framing framing, struct framing usual);

/* The termios code of a speed, or 0 for one that is not supported. */
unsigned framing_speed_code(int baud);
