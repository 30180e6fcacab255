#include "sim/devices/remote.h"

#include "io/drivers.h"
#include "io/meters/request.h"
#include "sim/devices/teco.h"

#include <stdlib.h>

const struct protocol *remote_init(struct remote *remote, const struct io_settings *io, int line, double *terminals)
{
    const struct driver *driver = io->devices[line].driver;
    *remote = (struct remote){.io = io, .line = line, .terminals = terminals};
    rack_init(&remote->rack, io, line, terminals);
    for (int i = line; i < io->device_count; i++) {
        if (io->devices[i].line != line || !(io->devices[i].driver->transports & OVER(TRANSPORT_UDP)))
            continue;
        struct teco *teco = remote->tecos[i] = allocate(1, sizeof *teco);
        teco->io = io;
        teco->device = &io->devices[i];
        teco->terminals = terminals;
        teco_power_on(teco);
    }
    if (remote->tecos[line])
        return &epsnet_devices;
    if (driver->on_request && driver != &station_driver)
        return &meter_devices;
    return driver->on_bus || driver == &modbus_driver ? &modbus_devices : NULL;
}

void remote_free(struct remote *remote)
{
    for (int i = 0; i < DEVICES; i++)
        free(remote->tecos[i]);
}

void remote_tick(struct remote *remote, int64_t now_ms)
{
    remote->now_ms = now_ms;
    rack_tick(&remote->rack, now_ms);
    for (int i = 0; i < DEVICES; i++)
        if (remote->tecos[i])
            teco_tick(remote->tecos[i], now_ms);
}

const struct device *remote_device(const struct remote *remote, int unit)
{
    for (const struct device *device = remote->io->devices; device < remote->io->devices + remote->io->device_count;
         device++)
        if (device->line == remote->line && device->unit == unit)
            return device;
    return NULL;
}
