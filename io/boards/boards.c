#include "io/boards/boards.h"

#include <string.h>

void board_put_bits(struct poll *poll, int terminal, int count, uint32_t bits, struct levels *last)
{
    const uint32_t changed = last->known ? bits ^ last->bits : UINT32_MAX;
    for (int i = 0; changed && i < count; i++)
        if (changed >> i & 1)
            field_put(poll->field, poll->device->points[terminal + i], bits >> i & 1);
    *last = (struct levels){true, bits};
}

uint32_t board_gather(const struct device *device, const double *values, int terminal, int count)
{
    uint32_t bits = 0;
    for (int i = 0; i < count; i++)
        bits |= (uint32_t)(values[device->points[terminal + i]] > 0) << i;
    return bits;
}

uint16_t board_analog_word(const struct poll *poll, int terminal, int channel)
{
    const point_id point = poll->device->points[terminal + channel];
    const struct channel *span = &poll->io->channel[point];
    const double percent =
        point ? clamp(100 * (poll->field->output[point] - span->low) / (span->high - span->low), 0, 100) : 0;
    return (uint16_t)(channel << WORD_CHANNEL_SHIFT | (int)(percent * (FULL_SCALE / 100.0) + 0.5));
}

bool board_counters_due(const struct poll *poll, int64_t *due_ms)
{
    if (poll->now_ms < *due_ms)
        return false;
    *due_ms = (poll->now_ms - *due_ms < COUNTER_READ_MS && *due_ms ? *due_ms : poll->now_ms) + COUNTER_READ_MS;
    return true;
}

bool board_failed(struct poll *poll)
{
    poll->error = poll->bus->error;
    memset(poll->memory, 0, poll->device->driver->memory_size);
    return false;
}

void board_claim_from(struct io_settings *io, struct device *device, struct reader *reader, const char *key,
                      point_id first, int family, int count, struct channel like)
{
    if (first && (point_family(first)->first != family || first >= PHYSICAL_END)) {
        settings_error(reader, device->section, key, "expected a physical point like %s, not %s",
                       point_name(point_at(family, 16)).text, point_name(first).text);
        first = POINT_NONE;
    }
    device_claim(io, device, reader, first, count, like);
}

int board_first_bit(const struct device *device)
{
    return 8 * (((const struct board_settings *)device->settings)->address - FIRST_PORT);
}

/* An SBPS-02's inputs take the place of the boards at 80h and 81h, although its own ports lie elsewhere. */
static bool is_in_place_of_sbps02(const struct device *device)
{
    const int address = ((const struct board_settings *)device->settings)->address;
    return address == FIRST_PORT || address == FIRST_PORT + 1;
}

static bool check_layout(const struct io_settings *io, const struct device *device, struct reader *reader)
{
    if (io->layout != LAYOUT_RTM && device->driver == &sbps02_driver)
        settings_error(reader, device->section, "driver",
                       "only an RTm has an SBPS-02, and [station] has another layout");
    else if (io->layout == LAYOUT_RTM && io->layout_stated && is_in_place_of_sbps02(device))
        settings_error(reader, device->section, "address",
                       "an RTm's boards begin at 82h; the layouts rt and rt40 have 80h and 81h");
    else
        return true;
    return false;
}

bool board_check_address(const struct io_settings *io, const struct device *device, struct reader *reader)
{
    const struct board_settings *own = device->settings;
    if (!check_layout(io, device, reader))
        return false;
    for (const struct device *other = io->devices; other < device; other++) {
        const struct board_settings *theirs = other->settings;
        if (other->line != device->line || !other->driver->on_bus)
            continue;
        const struct device *lower = own->address < theirs->address ? device : other,
                            *higher = lower == device ? other : device;
        if (own->address <= theirs->address + theirs->more_ports && theirs->address <= own->address + own->more_ports)
            settings_error(reader, device->section, "address", "[device %s] is already at this address", other->name);
        else if (lower->driver == &sbps02_driver && is_in_place_of_sbps02(higher))
            settings_error(reader, higher->section, "address", "beside the SBPS-02 %s, boards begin at 82h",
                           lower->name);
        else if (lower->driver == &pbi03_driver && higher->driver == &pbio03_driver)
            settings_error(reader, device->section, "address", "the PBI-03 %s must come after the PBIO-03 %s",
                           lower->name, higher->name);
        else if (other->unit != device->unit)
            settings_error(reader, device->section, "unit", "a link has one bridge, and [device %s] says it is unit %d",
                           other->name, other->unit);
        else
            continue;
        return false;
    }
    return true;
}
