/* PCNT-02: four 16-bit counters behind one port. Writing a counter's number latches it; two reads then give it. */
#include "io/boards/boards.h"

static const struct setting settings[] = {
    INTEGER(struct board_settings, address, .required = true, .low = FIRST_PORT, .high = 0x9F, .hexadecimal = true),
    POINT(struct board_settings, first_counter, .use = USE_MENTION),
    {0},
};

static void configure(struct io_settings *io, struct device *device, struct reader *reader)
{
    const struct board_settings *board = device->settings;
    static const int central_counters[] = {[LAYOUT_RTM] = 4, [LAYOUT_RT] = 6, [LAYOUT_RT40] = 0};
    point_id usual = point_at(POINT_C, central_counters[io->layout]);
    for (const struct device *other = io->devices; other < device; other++)
        if (other->driver == device->driver)
            usual = point_at(usual, 4);
    if (board->address == PANEL_PORT)
        settings_error(reader, device->section, "address", "8Fh is the panel's port");
    else if (board_check_address(io, device, reader))
        board_claim_from(io, device, reader, "first_counter", board->first_counter ? board->first_counter : usual,
                         POINT_C, 4, (struct channel){.wrap_bits = 16});
}

static bool poll_board(struct poll *poll)
{
    const uint8_t port = (uint8_t)((const struct board_settings *)poll->device->settings)->address;
    struct bus *bus = poll->bus;
    for (uint8_t channel = 0; channel < 4; channel++) {
        uint8_t low, high;
        if (!bus->write_port(bus, port, channel) || !bus->read_port(bus, port, &low) ||
            !bus->read_port(bus, port, &high))
            return board_failed(poll);
        field_put(poll->field, poll->device->points[channel], high << 8 | low);
    }
    return true;
}

const struct driver pcnt02_driver = {
    .name = "pcnt-02",
    BOARD_DRIVER,
    .period_ms = COUNTER_READ_MS,
    .configure = configure,
    .poll = poll_board,
};
