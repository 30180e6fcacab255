/* Modbus modules in simulated time. A request is decided when it is made, which may be ahead of the plant's time,
 * and what it writes reaches the terminals when that time comes. */
#pragma once

#include "comms/modbus/slave.h"
#include "tests/soak/site.h"

enum { ADDRESSES = 64, WRITES_UNDER_WAY = 1024 };

enum trouble {
    TROUBLE_NONE,
    TROUBLE_SILENT,
    TROUBLE_NO_ANSWERS, /* requests arrive and are obeyed */
    TROUBLE_LATE,       /* by `delay_ms`, which may be more than the master waits */
    TROUBLE_BUSY,
};

struct module {
    enum trouble trouble;
    int64_t until_ms;
    int delay_ms;
    int64_t restarted_ms;
    int64_t obeyed_ms; /* the last request; they are obeyed in order */
    uint16_t input[ADDRESSES], discrete[ADDRESSES];
    uint16_t output[ADDRESSES];   /* at the terminals; coils and holding registers have different addresses */
    uint16_t accepted[ADDRESSES]; /* once the writes under way have arrived */
    uint32_t pulses;
};

struct write {
    int64_t sent_ms, arrives_ms;
    enum module_id module;
    int address;
    uint16_t value;
};

struct modules {
    struct module item[MODULES];
    struct write writes[WRITES_UNDER_WAY]; /* in order of arrival */
    int write_count;
    int64_t caller_ms; /* the time on the wire that is talking: set before a poll, and moved on by each request */
};

/* There is one set, since the Modbus master's functions have no place for a handle. */
extern struct modules modules;

enum reply { REPLY_DONE, REPLY_BUSY, REPLY_NONE };

enum reply module_read(enum module_id id, struct modbus_span *span, int patience_ms);
enum reply module_write(enum module_id id, const struct modbus_span *span, int patience_ms);

/* Moves the terminals by the next request that has arrived by then. Returns false if there is none. */
bool modules_deliver(int64_t now_ms);

/* The master has died, so what it had yet to send is never sent. */
void modules_drop_unsent(int64_t now_ms);

/* Its relays drop and its counters clear. */
void module_restart(enum module_id id, int64_t now_ms);

/* By a person at the module. Returns whether it would have stayed on. */
bool module_switch_off(const struct terminal *terminal);

static inline enum trouble module_trouble(enum module_id id, int64_t at_ms)
{
    return at_ms < modules.item[id].until_ms ? modules.item[id].trouble : TROUBLE_NONE;
}

static inline int terminal_output(const struct terminal *terminal)
{
    return modules.item[terminal->module].output[terminal->address];
}
