/* A station that allows every write, for the targets of the servers. */
#pragma once

#include "tests/fuzz/stream.h"

static struct server_settings settings = {.address = 1, .meter = POINT_R};

static const double *values(struct point_access *access)
{
    static double image[POINT_COUNT] = {[POINT_AD + 9] = NAN, [POINT_AD + 1] = -1e300, [POINT_C] = 1e15};
    return image;
}

static bool may_write(struct point_access *access, point_id point, double value)
{
    if (point >= POINT_COUNT)
        abort();
    return !isnan(value);
}

static bool write_point(struct point_access *access, point_id point, double value, const char *who)
{
    return true;
}

static void relay(struct point_access *access, struct call *call, uint8_t station)
{
}

static struct station_condition condition(struct point_access *access)
{
    return (struct station_condition){.settled = true, .faults = {{true, point_by_name("h1")}}};
}

static bool set_mode(struct point_access *access, bool running, bool blocked, const char *who)
{
    return true;
}

static void set_clock(struct point_access *access, const struct civil *local, const char *who)
{
    clock_unix(local);
}

static void serve(const struct frame *frame)
{
    static struct point_access access = {.values = values,
                                         .may_write = may_write,
                                         .write = write_point,
                                         .relay = relay,
                                         .condition = condition,
                                         .set_mode = set_mode,
                                         .set_clock = set_clock};
    struct call call = {.settings = &settings, .access = &access, .who = "", .request = *frame};
    settings.protocol->answer(&call);
    if (call.wrote && call.reply.size && settings.protocol->refuse)
        settings.protocol->refuse(&call);
}

static void fuzz_server(const struct protocol *protocol, const uint8_t *data, size_t size)
{
    memset(&settings.writable, 0xFF, sizeof settings.writable);
    settings.protocol = protocol;
    settings.listen.transport = protocol->transports & OVER(TRANSPORT_UDP) ? TRANSPORT_UDP : TRANSPORT_TCP;
    fuzz_stream(data, size, protocol->measure_network ? protocol->measure_network : protocol->measure, serve);
    settings.listen.transport = TRANSPORT_SERIAL;
    fuzz_stream(data, size, protocol->measure, serve);
}
