/* PBIO-03: 8 inputs and 8 relays behind one port. The port decides its points: 82h has the 17th to 24th. */
#include "io/boards/boards.h"

static const struct setting settings[] = {
    INTEGER(struct board_settings, address, .required = true, .low = FIRST_PORT, .high = 0x8B, .hexadecimal = true),
    DURATION(struct board_settings, watchdog, .fallback = "2s", .low = 500, .high = 2000),
    {0},
};

static void configure(struct io_settings *io, struct device *device, struct reader *reader)
{
    const int first = board_first_bit(device);
    if (!board_check_address(io, device, reader))
        return;
    device_claim(io, device, reader, point_at(POINT_I, first), 8, (struct channel){0});
    device_claim(io, device, reader, point_at(POINT_O, first), 8, (struct channel){0});
}

static bool poll_board(struct poll *poll)
{
    const uint8_t port = (uint8_t)((const struct board_settings *)poll->device->settings)->address;
    uint8_t inputs;
    if (!poll->bus->read_port(poll->bus, port, &inputs) ||
        (poll->field->outputs_ready &&
         !poll->bus->write_port(poll->bus, port,
                                (uint8_t)board_gather(poll->device, poll->field->output, PBIO03_RELAYS, 8))))
        return board_failed(poll);
    board_put_bits(poll, 0, 8, inputs, poll->memory);
    return true;
}

const struct driver pbio03_driver = {
    .name = "pbio-03",
    BOARD_DRIVER,
    .writes_all = true,
    .memory_size = sizeof(struct levels),
    .configure = configure,
    .poll = poll_board,
};
