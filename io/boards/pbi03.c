/* PBI-03: 32 inputs behind four ports in a row. */
#include "io/boards/boards.h"

static const struct setting settings[] = {
    INTEGER(struct board_settings, address, .required = true, .low = FIRST_PORT, .high = 0x88, .hexadecimal = true),
    {0},
};

static void configure(struct io_settings *io, struct device *device, struct reader *reader)
{
    ((struct board_settings *)device->settings)->more_ports = PBI03_PORTS - 1;
    if (board_check_address(io, device, reader))
        device_claim(io, device, reader, point_at(POINT_I, board_first_bit(device)), 8 * PBI03_PORTS,
                     (struct channel){0});
}

static bool poll_board(struct poll *poll)
{
    const int first = ((const struct board_settings *)poll->device->settings)->address;
    uint32_t inputs = 0;
    for (int i = 0; i < PBI03_PORTS; i++) {
        uint8_t eight;
        if (!poll->bus->read_port(poll->bus, (uint8_t)(first + i), &eight))
            return board_failed(poll);
        inputs |= (uint32_t)eight << 8 * i;
    }
    board_put_bits(poll, 0, 8 * PBI03_PORTS, inputs, poll->memory);
    return true;
}

const struct driver pbi03_driver = {
    .name = "pbi-03",
    BOARD_DRIVER,
    .memory_size = sizeof(struct levels),
    .configure = configure,
    .poll = poll_board,
};
