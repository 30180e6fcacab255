/* A master's end of a wire: opening and reopening it, sending, waiting, and trying again. Its calls block. */
#pragma once

#include "comms/endpoint.h"
#include "comms/frame_finder.h"
#include "comms/quirks.h"

#include <stdio.h>
#include <sys/types.h>

struct line {
    struct endpoint endpoint;
    int port;      /* -1 while closed */
    int interrupt; /* every wait ends at once while this is readable; -1 for none */
    struct framing framing;
    int turn_ms;
    struct frame_finder finder;
    FILE *trace;            /* gets the frames, for commissioning */
    bool trace_in_brackets; /* [sent] and <received>, as Modbus tools show them */
    uint16_t requests;      /* for a protocol that numbers them */
    struct quirks quirks;
};

void line_init(struct line *line, const struct endpoint *endpoint, int interrupt);
void line_close(struct line *line);

/* Opens it if need be, and gives a serial line the settings of one device's link. */
bool line_ready(struct line *line, const struct endpoint *link, struct framing usual, struct error *error);

/* Waits until all has been sent, and then changes a serial line's settings. */
bool line_switch(struct line *line, struct framing framing, struct error *error);

/* Drops what has come, and what comes until there has been that much silence. Returns how many bytes that was. */
size_t line_drain(struct line *line, int silence_ms);

/* Keeps the turn-round delay, drops what is stale, and sends. */
bool line_send(struct line *line, const struct frame *frame, struct error *error);

/* Adds to the finder what comes first within that time. Returns how many bytes, or -1 if closed or interrupted. */
ssize_t line_receive(struct line *line, int64_t wait_ms, struct error *error);

/* One request and its answer. */
struct question {
    const struct frame *request;
    frame_measure *measure;
    /* Whether a frame is the answer, and not an echo, a late one or somebody else's. */
    bool (*accept)(const struct frame *request, const struct frame *answer, void *context);
    void *context;
    int answer_ms; /* to wait for the first byte */
    int retries;
    struct framing answer_framing; /* if it differs from the request's */
    bool ends_quiet;               /* no mark ends the answer, so it is judged only once the line is quiet */
};

/* The line must be ready. */
bool line_ask(struct line *line, const struct question *question, struct frame *answer, struct error *error);

/* The second half of line_ask, for one try. */
bool line_await(struct line *line, const struct question *question, struct frame *answer, struct error *error);

/* False if it was interrupted. */
bool line_pause(const struct line *line, int ms);
