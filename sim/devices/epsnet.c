/* The emulated EPSNET devices of one line, as slaves. */
#include "comms/epsnet/slave.h"
#include "sim/devices/remote.h"
#include "sim/devices/teco.h"

static bool attend(struct call *call, const struct epsnet_message *request, enum epsnet_verdict *verdict)
{
    struct remote *remote = call->context;
    const struct device *device = remote_device(remote, request->target);
    const unsigned service = request->data[0];
    if (!device || !(remote->addressed = remote->tecos[device - remote->io->devices]))
        return false;
    remote->addressed->heard_ms = remote->now_ms;
    if (device->driver == &pcio31s_driver && request->control != EPSNET_CONNECT &&
        (service < EPSNET_READ_N || service > EPSNET_WANDR_N))
        *verdict = EPSNET_NO_SERVICE;
    return true;
}

static uint8_t *byte_at(const struct call *call, int area, int address)
{
    static const int pcio_sizes[] = {0, PCIO_SETTINGS_SIZE, PCIO_PROCESS_SIZE, PCIO_PROCESS_SIZE};
    struct teco *teco = ((struct remote *)call->context)->addressed;
    const bool pcio = teco->device->driver == &pcio31s_driver;
    if (area > EPSNET_R || address >= (pcio ? pcio_sizes[area] : (int)sizeof teco->memory[area]))
        return NULL;
    return &teco->memory[pcio && area > PCIO_PROCESS ? PCIO_PROCESS : area][address];
}

static bool read_byte(struct call *call, int area, int address, uint8_t *byte)
{
    const uint8_t *place = byte_at(call, area, address);
    *byte = place ? *place : 0;
    return place != NULL;
}

static enum epsnet_verdict write_bytes(struct call *call, const struct epsnet_change *changes, size_t count, bool apply)
{
    for (size_t i = 0; i < count; i++)
        if (!byte_at(call, changes[i].area, changes[i].address))
            return EPSNET_NO_ADDRESS;
    for (const struct epsnet_change *change = changes; apply && change < changes + count; change++) {
        uint8_t *place = byte_at(call, change->area, change->address);
        *place = (uint8_t)((*place & ~change->mask) | (change->value & change->mask));
    }
    return EPSNET_OK;
}

static enum epsnet_verdict other(struct call *call, const struct epsnet_message *request, struct epsnet_message *answer)
{
    static const uint8_t empty[EPSNET_FAULTS * EPSNET_FAULT_SIZE];
    (void)call;
    if (request->control == EPSNET_IDENT)
        epsnet_identify(answer, "TC600", "1.0");
    else if (request->control == EPSNET_READ)
        epsnet_add(answer, empty, request->data[0] == EPSNET_GET_ERR ? sizeof empty : 2);
    return EPSNET_OK;
}

static void answer(struct call *call)
{
    epsnet_answer(call, &(struct epsnet_memory){attend, read_byte, write_bytes, other});
}

const struct protocol epsnet_devices = {EPSNET_WIRE, .answer = answer};
