/* Modbus modules with the addresses that the plant file gives them, and the bridge to the PROMOS boards. */
#include "comms/modbus/slave.h"
#include "io/boards/bridge.h"
#include "io/mapping.h"
#include "sim/devices/remote.h"

#include <string.h>

static bool has_unit(struct call *call, int unit)
{
    return remote_device(call->context, unit) != NULL;
}

/* Where a point lies in a request's data, or NULL. */
static uint8_t *place_in(const struct channel *channel, const struct modbus_span *span)
{
    if (channel->area != (int)span->area || channel->index < span->first ||
        channel->index + channel->width > span->first + span->count)
        return NULL;
    return (uint8_t *)span->data + (channel->index - span->first) * (span->area < AREA_INPUT ? 1 : 2);
}

static enum modbus_exception cross_bridge(struct remote *remote, const struct modbus_span *span, uint8_t *read_into)
{
    struct bus *bus = &remote->rack.bus;
    const int address = span->first - BRIDGE_SERIAL_BUS;
    if (span->area != AREA_HOLDING || span->count != 1 || address >= (int)COUNT(remote->shifted))
        return MODBUS_NO_ADDRESS;
    if (read_into && address >= 0) {
        number_encode(read_into, FORMAT_UINT16, ORDER_ABCD, remote->shifted[address]);
        return MODBUS_DONE;
    }
    const bool answered =
        read_into      ? bus->read_port(bus, (uint8_t)span->first, read_into + 1)
        : address >= 0 ? bus->exchange(bus, (uint8_t)address, big_endian16(span->data), &remote->shifted[address])
                       : bus->write_port(bus, (uint8_t)span->first, span->data[1]);
    return answered ? MODBUS_DONE : MODBUS_FAILURE;
}

static enum modbus_exception read_module(struct call *call, struct modbus_span *span)
{
    struct remote *remote = call->context;
    const struct device *device = remote_device(remote, span->unit);
    memset(span->data, 0, sizeof span->data);
    if (device && device->driver->on_bus)
        return cross_bridge(remote, span, span->data);
    for (int i = 0; device && i < device->point_count; i++) {
        const struct channel *channel = &remote->io->channel[device->points[i]];
        uint8_t *bytes = place_in(channel, span);
        if (bytes)
            mapping_give(channel, device->points[i], remote->terminals[device->points[i]], bytes);
    }
    return MODBUS_DONE;
}

static enum modbus_exception write_module(struct call *call, const struct modbus_span *span)
{
    struct remote *remote = call->context;
    const struct device *device = remote_device(remote, span->unit);
    if (device && device->driver->on_bus)
        return cross_bridge(remote, span, NULL);
    for (int i = 0; device && i < device->point_count; i++) {
        const struct channel *channel = &remote->io->channel[device->points[i]];
        const uint8_t *bytes = place_in(channel, span);
        const double value = bytes ? mapping_decode(channel, bytes) * channel->scale + channel->offset : (double)NAN;
        if (!isnan(value) && point_has(device->points[i], TRAIT_OUTPUT))
            remote->terminals[device->points[i]] = value;
    }
    return MODBUS_DONE;
}

static void answer(struct call *call)
{
    modbus_answer(call, &(struct modbus_memory){has_unit, read_module, write_module});
}

const struct protocol modbus_devices = {.name = "modbus", MODBUS_FRAMING, .answer = answer};
