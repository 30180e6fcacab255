/* PAO-01, on the serial bus: four analogue outputs. */
#include "io/boards/boards.h"

static const struct setting settings[] = {
    INTEGER(struct board_settings, address, .required = true, .low = 1, .high = 14),
    POINT(struct board_settings, first_analog, .use = USE_MENTION, .required = true),
    {0},
};

static void configure(struct io_settings *io, struct device *device, struct reader *reader)
{
    if (board_check_address(io, device, reader))
        board_claim_from(io, device, reader, "first_analog",
                         ((const struct board_settings *)device->settings)->first_analog, POINT_DA, 4,
                         (struct channel){0});
}

static bool poll_board(struct poll *poll)
{
    const uint8_t address = (uint8_t)((const struct board_settings *)poll->device->settings)->address;
    uint16_t answer;
    for (int channel = 0; channel < 4 && poll->field->outputs_ready; channel++)
        if (!poll->bus->exchange(poll->bus, address, board_analog_word(poll, 0, channel), &answer))
            return board_failed(poll);
    return true;
}

const struct driver pao01_driver = {
    .name = "pao-01", BOARD_DRIVER, .writes_all = true, .configure = configure, .poll = poll_board};
