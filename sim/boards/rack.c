#include "sim/boards/rack.h"

#include <string.h>

static const struct emulation *const emulations[] = {&sbps02_emulation, &pcio01_emulation, &pbio03_emulation,
                                                     &pbi03_emulation,  &pcnt02_emulation, &pao01_emulation};

static struct board *answering(struct bus *bus, struct board *board, const char *what, unsigned number)
{
    if (board && !board->unplugged)
        return board;
    error_set(&bus->error, "no board answers at %s %02Xh", what, number);
    return NULL;
}

static bool read_port(struct bus *bus, uint8_t port, uint8_t *value)
{
    struct board *board = answering(bus, ((struct rack *)bus)->at_port[port], "port", port);
    if (board)
        *value = board->emulation->read_port(board, port);
    return board != NULL;
}

static bool write_port(struct bus *bus, uint8_t port, uint8_t value)
{
    struct board *board = answering(bus, ((struct rack *)bus)->at_port[port], "port", port);
    if (board && board->emulation->write_port)
        board->emulation->write_port(board, port, value);
    return board != NULL;
}

static bool exchange(struct bus *bus, uint8_t address, uint16_t request, uint16_t *answer)
{
    struct board *board = answering(bus, ((struct rack *)bus)->at_address[address & 15], "serial address", address);
    if (board)
        *answer = board->emulation->exchange(board, address, request);
    return board != NULL;
}

void rack_init(struct rack *rack, const struct io_settings *io, int line, double *terminals)
{
    *rack = (struct rack){.bus = {.read_port = read_port, .write_port = write_port, .exchange = exchange}};
    for (const struct device *device = io->devices; device < io->devices + io->device_count; device++) {
        for (size_t i = 0; i < COUNT(emulations) && device->line == line; i++) {
            if (emulations[i]->driver != device->driver)
                continue;
            struct board *board = &rack->boards[rack->count++];
            *board = (struct board){
                .emulation = emulations[i], .device = device, .terminals = terminals, .latch = UINT32_MAX};
            emulations[i]->plug(rack, board);
        }
    }
}

void rack_tick(struct rack *rack, int64_t now_ms)
{
    for (struct board *board = rack->boards; board < rack->boards + rack->count; board++) {
        board->now_ms = now_ms;
        if (board->emulation->watchdog &&
            now_ms - board->fed_ms > ((const struct board_settings *)board->device->settings)->watchdog_ms)
            board->emulation->watchdog(board);
    }
}

void board_plug_into_serial_bus(struct rack *rack, struct board *board)
{
    rack->at_address[((const struct board_settings *)board->device->settings)->address] = board;
}

uint32_t board_sense(const struct board *board, int terminal, int count)
{
    return board_gather(board->device, board->terminals, terminal, count);
}

void board_switch(struct board *board, int terminal, int count, uint32_t bits)
{
    for (int i = 0; i < count && bits != board->latch; i++)
        if (board->device->points[terminal + i])
            board->terminals[board->device->points[terminal + i]] = bits >> i & 1;
    board->latch = bits;
}

uint16_t board_convert(const struct board *board, int terminal)
{
    /* An open input, which is NaN here, pulls the converter to its top. */
    const double steps = board->terminals[board->device->points[terminal]];
    return (uint16_t)(steps <= 0 ? 0 : steps < FULL_SCALE ? steps + 0.5 : FULL_SCALE);
}

uint32_t board_count(const struct board *board, int terminal)
{
    const double pulses = board->terminals[board->device->points[terminal]];
    return pulses > 0 ? (uint32_t)(uint64_t)pulses : 0;
}

void board_set_analog(struct board *board, int terminal, int channels, uint16_t word)
{
    const int channel = word >> WORD_CHANNEL_SHIFT;
    if (channel < channels && board->device->points[terminal + channel])
        board->terminals[board->device->points[terminal + channel]] = (word & FULL_SCALE) * (100.0 / FULL_SCALE);
}
