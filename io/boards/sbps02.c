/* SBPS-02, the central board: 12 inputs, 8 relays, 8 AD and four 8-bit counters.
 * Fitted with its two DA outputs, it has 10 inputs and two 16-bit counters. */
#include "io/boards/boards.h"

struct memory {
    struct levels inputs;
    int64_t counters_due_ms;
};

static const struct setting settings[] = {
    FLAG(struct board_settings, analog_outputs, .fallback = "no"),
    {0},
};

static void configure(struct io_settings *io, struct device *device, struct reader *reader)
{
    const bool with_da = ((const struct board_settings *)device->settings)->analog_outputs;
    const struct channel plain = {0};
    if (!board_check_address(io, device, reader))
        return;
    device_claim(io, device, reader, POINT_I, 10, plain);
    device_claim(io, device, reader, with_da ? POINT_NONE : POINT_I + 10, 2, plain);
    device_claim(io, device, reader, POINT_O, 8, plain);
    device_claim(io, device, reader, POINT_AD, 8, (struct channel){.in_steps = true});
    device_claim(io, device, reader, POINT_C, 2, (struct channel){.wrap_bits = with_da ? 16 : 8});
    device_claim(io, device, reader, with_da ? POINT_NONE : POINT_C + 2, 2, (struct channel){.wrap_bits = 8});
    device_claim(io, device, reader, with_da ? POINT_DA : POINT_NONE, 2, plain);
}

static bool read_counter_byte(struct bus *bus, int channel, uint8_t *count)
{
    return bus->read_port(bus, (uint8_t)(SBPS02_PORT_COUNTERS + channel), count);
}

static bool read_counter(struct poll *poll, int channel, bool cascaded)
{
    uint8_t low, high = 0, again = 0;
    if ((cascaded && !read_counter_byte(poll->bus, channel + 2, &again)) ||
        !read_counter_byte(poll->bus, channel, &low) || (cascaded && !read_counter_byte(poll->bus, channel + 2, &high)))
        return false;
    /* The low byte carried between the reads, so it belongs to neither high byte for certain. */
    if (high != again && !read_counter_byte(poll->bus, channel, &low))
        return false;
    field_put(poll->field, poll->device->points[SBPS02_COUNTERS + channel], high << 8 | low);
    return true;
}

static bool poll_converters(struct poll *poll, bool with_da)
{
    struct bus *bus = poll->bus;
    uint16_t answer;
    for (uint16_t channel = 0; channel < 8; channel++) {
        const point_id point = poll->device->points[SBPS02_AD + channel];
        if (!point)
            continue;
        if (!bus->exchange(bus, SBPS02_ADDRESS_AD, (uint16_t)(channel << WORD_CHANNEL_SHIFT), &answer))
            return false;
        field_put(poll->field, point, answer & FULL_SCALE);
    }
    for (int channel = 0; with_da && poll->field->outputs_ready && channel < 2; channel++)
        if (!bus->exchange(bus, SBPS02_ADDRESS_DA, board_analog_word(poll, SBPS02_DA, channel), &answer))
            return false;
    return true;
}

static bool poll_board(struct poll *poll)
{
    const bool with_da = ((const struct board_settings *)poll->device->settings)->analog_outputs;
    struct memory *memory = poll->memory;
    struct bus *bus = poll->bus;
    uint8_t low, high;
    if (!bus->read_port(bus, SBPS02_PORT_IO, &low) || !bus->read_port(bus, SBPS02_PORT_HIGH_INPUTS, &high) ||
        (poll->field->outputs_ready &&
         !bus->write_port(bus, SBPS02_PORT_IO,
                          (uint8_t)board_gather(poll->device, poll->field->output, SBPS02_RELAYS, 8))) ||
        !poll_converters(poll, with_da))
        return board_failed(poll);
    board_put_bits(poll, SBPS02_INPUTS, 12, (high & 0x0Fu) << 8 | low, &memory->inputs);
    if (board_counters_due(poll, &memory->counters_due_ms))
        for (int channel = 0; channel < (with_da ? 2 : 4); channel++)
            if (!read_counter(poll, channel, with_da))
                return board_failed(poll);
    return true;
}

const struct driver sbps02_driver = {
    .name = "sbps-02",
    BOARD_DRIVER,
    .writes_all = true,
    .memory_size = sizeof(struct memory),
    .configure = configure,
    .poll = poll_board,
};
