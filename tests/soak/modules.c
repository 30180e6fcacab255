#include "tests/soak/modules.h"

#include <assert.h>
#include <string.h>

enum { USUAL_DELAY_MS = 5 };

struct modules modules;

/* Spends the request's time. `obeyed` says whether the module acts on it, whatever the master hears. */
static enum reply request(enum module_id id, int patience_ms, bool *obeyed)
{
    struct module *module = &modules.item[id];
    const int64_t sent_ms = modules.caller_ms;
    const enum trouble trouble = id == MODULE_HUNG ? TROUBLE_SILENT : module_trouble(id, sent_ms);
    int64_t done_ms = sent_ms + (trouble == TROUBLE_LATE ? module->delay_ms : USUAL_DELAY_MS);
    if (done_ms <= module->obeyed_ms)
        done_ms = module->obeyed_ms + 1;
    *obeyed = trouble != TROUBLE_SILENT && trouble != TROUBLE_BUSY;
    if (*obeyed)
        module->obeyed_ms = done_ms;
    if (trouble == TROUBLE_SILENT || trouble == TROUBLE_NO_ANSWERS || done_ms > sent_ms + patience_ms) {
        modules.caller_ms += patience_ms;
        return REPLY_NONE;
    }
    modules.caller_ms = done_ms;
    return trouble == TROUBLE_BUSY ? REPLY_BUSY : REPLY_DONE;
}

enum reply module_read(enum module_id id, struct modbus_span *span, int patience_ms)
{
    const struct module *module = &modules.item[id];
    const uint16_t *const areas[] = {module->accepted, module->discrete, module->input, module->accepted};
    bool obeyed;
    const enum reply reply = request(id, patience_ms, &obeyed);
    assert(span->first + span->count <= ADDRESSES);
    for (int i = 0; i < span->count && reply == REPLY_DONE; i++) {
        const uint16_t value = areas[span->area][span->first + i];
        if (span->area < AREA_INPUT) {
            span->data[i] = (uint8_t)value;
        } else {
            span->data[2 * i] = (uint8_t)(value >> 8);
            span->data[2 * i + 1] = (uint8_t)value;
        }
    }
    return reply;
}

static void queue(struct write write)
{
    assert(modules.write_count < WRITES_UNDER_WAY);
    int at = modules.write_count++;
    for (; at > 0 && modules.writes[at - 1].arrives_ms > write.arrives_ms; at--)
        modules.writes[at] = modules.writes[at - 1];
    modules.writes[at] = write;
    modules.item[write.module].accepted[write.address] = write.value;
}

enum reply module_write(enum module_id id, const struct modbus_span *span, int patience_ms)
{
    const struct module *module = &modules.item[id];
    const int64_t sent_ms = modules.caller_ms;
    bool obeyed;
    const enum reply reply = request(id, patience_ms, &obeyed);
    assert(span->first + span->count <= ADDRESSES);
    for (int i = 0; i < span->count && obeyed; i++) {
        const int value = span->area == AREA_COIL ? span->data[i] != 0 : span->data[2 * i] << 8 | span->data[2 * i + 1];
        if (value != module->accepted[span->first + i])
            queue((struct write){sent_ms, module->obeyed_ms, id, span->first + i, (uint16_t)value});
    }
    return reply;
}

bool modules_deliver(int64_t now_ms)
{
    const struct write *writes = modules.writes;
    if (!modules.write_count || writes->arrives_ms > now_ms)
        return false;
    int count = 0;
    for (; count < modules.write_count && writes[count].arrives_ms == writes->arrives_ms; count++)
        modules.item[writes[count].module].output[writes[count].address] = writes[count].value;
    modules.write_count -= count;
    memmove(modules.writes, writes + count, (size_t)modules.write_count * sizeof *writes);
    return true;
}

static void drop_writes(int64_t sent_after_ms, enum module_id to_module)
{
    const int count = modules.write_count;
    for (struct module *module = modules.item; module < modules.item + MODULES; module++)
        memcpy(module->accepted, module->output, sizeof module->accepted);
    modules.write_count = 0;
    for (int i = 0; i < count; i++)
        if (modules.writes[i].sent_ms <= sent_after_ms && modules.writes[i].module != to_module)
            queue(modules.writes[i]);
}

void modules_drop_unsent(int64_t now_ms)
{
    drop_writes(now_ms, MODULES);
}

void module_restart(enum module_id id, int64_t now_ms)
{
    struct module *module = &modules.item[id];
    memset(module->output, 0, sizeof module->output);
    module->pulses = 0;
    module->restarted_ms = now_ms;
    drop_writes(INT64_MAX, id);
}

bool module_switch_off(const struct terminal *terminal)
{
    struct module *module = &modules.item[terminal->module];
    const bool on = module->accepted[terminal->address];
    module->output[terminal->address] = module->accepted[terminal->address] = 0;
    for (struct write *write = modules.writes; write < modules.writes + modules.write_count; write++)
        if (write->module == terminal->module && write->address == terminal->address)
            write->value = 0;
    return on;
}
