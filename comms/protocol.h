/* What a server's protocol is: a frame in and a frame out, with no I/O of its own. */
#pragma once

#include "comms/endpoint.h"
#include "comms/frame_finder.h"
#include "core/clock.h"
#include "core/settings/settings.h"

enum { SERVERS = 8 };

/* Plain data with no pointer into its plant, so that a server outlives a new revision. */
struct server_settings {
    char name[48];
    const struct protocol *protocol;
    struct endpoint listen;
    int address;
    struct point_set writable;
    point_id meter; /* the first point of the CF50 that BAFALLM shows */
    bool allow_clock, allow_control, allow_clearing;
    int max_clients;
    int64_t idle_timeout_ms;
};

struct past_fault {
    bool happened;
    point_id point;
};

struct station_condition {
    bool settled, running, blocked;
    bool meter_alarm;            /* of the CF50 that BAFALLM shows */
    struct past_fault faults[8]; /* the last alarms, oldest first */
};

struct call;

/* The station, as its servers see it. */
struct point_access {
    /* All of one scan. It holds until the next call or write. */
    const double *(*values)(struct point_access *access);
    bool (*may_write)(struct point_access *access, point_id point, double value);
    bool (*write)(struct point_access *access, point_id point, double value, const char *who);
    /* As storing_await and storing_forget. */
    bool (*await)(struct point_access *access, void (*callback)(void *context, const char *trouble), void *context);
    void (*forget)(struct point_access *access, void *context);
    /* Sends the reply wherever that station has been heard, or else on every line of this protocol. */
    void (*relay)(struct point_access *access, struct call *call, uint8_t station);
    struct station_condition (*condition)(struct point_access *access);
    bool (*set_mode)(struct point_access *access, bool running, bool blocked, const char *who);
    void (*set_clock)(struct point_access *access, const struct civil *local, const char *who);
};

struct call {
    const struct server_settings *settings;
    struct point_access *access; /* NULL for an emulated device, which has its context instead */
    void *context;
    const char *who;
    bool heard[256]; /* the stations that have spoken on this connection */
    struct frame request;
    struct frame reply; /* nothing is sent if it stays empty */
    bool wrote;         /* the reply then waits for the disk */
};

/* One row of `promos map`. */
struct map_row {
    char place[64];
    const char *format;
};

struct protocol {
    const char *name;
    unsigned transports;
    struct framing usual;
    int lowest_address, highest_address;
    const struct setting *settings;           /* its own keys of struct server_settings; may be NULL */
    frame_measure *measure, *measure_network; /* the second, if it differs on TCP and UDP */
    bool strict;                              /* a TCP client that sends what is no frame is dropped */
    bool rtu; /* on a serial line, a reply waits 3.5 characters, and its echo is passed over */
    void (*answer)(struct call *call);
    /* Turns the reply into a refusal, when a write could not be stored. Without it, there is no reply then. */
    void (*refuse)(struct call *call);
    /* Gives the places of a point; returns how many, at most 4. */
    int (*map)(point_id point, struct map_row *rows);
};

/* Several writes of one request: all are checked before any is made. */
enum write_outcome { WRITE_DONE, WRITE_NOT_LISTED, WRITE_OUT_OF_RANGE, WRITE_FAILED };
struct point_write {
    point_id point;
    double value;
};
enum write_outcome call_check(struct call *call, const struct point_write *writes, size_t count);
enum write_outcome call_write(struct call *call, const struct point_write *writes, size_t count);

/* Checks the points of a `writable` key, and notes them in the dictionary. */
void writable_check(const struct point_set *writable, struct reader *reader, const struct section *section);
