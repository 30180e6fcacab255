#include "io/boards/bridge.h"

#include "io/driver.h"

static struct modbus_master *ready(struct bus *bus)
{
    struct bridge *bridge = (struct bridge *)bus;
    return modbus_master_ready(&bridge->master, bridge->line, &bridge->target, &bus->error) ? &bridge->master : NULL;
}

static bool read_port(struct bus *bus, uint8_t port, uint8_t *value)
{
    struct modbus_master *master = ready(bus);
    struct modbus_span span = {.area = AREA_HOLDING, .first = port, .count = 1};
    const bool done = master && modbus_master_read(master, &span, &bus->error) == MODBUS_ANSWERED;
    *value = span.data[1];
    return done;
}

static bool write_port(struct bus *bus, uint8_t port, uint8_t value)
{
    struct modbus_master *master = ready(bus);
    const struct modbus_span span = {.area = AREA_HOLDING, .first = port, .count = 1, .data = {0, value}};
    return master && modbus_master_write(master, &span, &bus->error) == MODBUS_ANSWERED;
}

static bool exchange(struct bus *bus, uint8_t address, uint16_t request, uint16_t *answer)
{
    struct modbus_master *master = ready(bus);
    return master &&
           modbus_master_exchange(master, BRIDGE_SERIAL_BUS + address, request, answer, &bus->error) == MODBUS_ANSWERED;
}

void bridge_init(struct bridge *bridge, struct line *line, const struct io_settings *io, int line_number)
{
    *bridge =
        (struct bridge){.bus = {.read_port = read_port, .write_port = write_port, .exchange = exchange}, .line = line};
    for (const struct device *device = io->devices; device < io->devices + io->device_count && !bridge->target.link;
         device++)
        if (device->line == line_number && device->driver->on_bus)
            bridge->target = (struct modbus_target){.link = &device->link,
                                                    .unit = device->unit,
                                                    .answer_ms = (int)device->answer_time_ms,
                                                    .idle_register = BRIDGE_SERIAL_BUS};
}

void bridge_free(struct bridge *bridge)
{
    bridge->master = (struct modbus_master){0};
}
