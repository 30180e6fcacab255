/* The boards that are little more than their registers: PBIO-03, PBI-03, PCNT-02 and PAO-01. */
#include "sim/boards/rack.h"

static int address_of(const struct board *board)
{
    return ((const struct board_settings *)board->device->settings)->address;
}

static void plug_into_ports(struct rack *rack, struct board *board)
{
    for (int i = 0; i <= ((const struct board_settings *)board->device->settings)->more_ports; i++)
        rack->at_port[address_of(board) + i] = board;
}

static uint8_t read_inputs(struct board *board, uint8_t port)
{
    return (uint8_t)board_sense(board, 8 * (port - address_of(board)), 8);
}

static void write_relays(struct board *board, uint8_t port, uint8_t value)
{
    (void)port;
    board_switch(board, PBIO03_RELAYS, 8, value);
    board->fed_ms = board->now_ms;
}

static void drop_relays(struct board *board)
{
    board_switch(board, PBIO03_RELAYS, 8, 0);
}

static void latch_counter(struct board *board, uint8_t port, uint8_t value)
{
    (void)port;
    board->latch = board_count(board, value & 3) & UINT16_MAX;
}

static uint8_t read_latch(struct board *board, uint8_t port)
{
    (void)port;
    const uint8_t byte = (uint8_t)board->latch;
    board->latch >>= 8;
    return byte;
}

static uint16_t set_output(struct board *board, uint8_t address, uint16_t request)
{
    (void)address;
    board_set_analog(board, 0, 4, request);
    return 0;
}

const struct emulation pbio03_emulation = {.driver = &pbio03_driver,
                                           .plug = plug_into_ports,
                                           .read_port = read_inputs,
                                           .write_port = write_relays,
                                           .watchdog = drop_relays};
const struct emulation pbi03_emulation = {.driver = &pbi03_driver, .plug = plug_into_ports, .read_port = read_inputs};
const struct emulation pcnt02_emulation = {
    .driver = &pcnt02_driver, .plug = plug_into_ports, .read_port = read_latch, .write_port = latch_counter};
const struct emulation pao01_emulation = {
    .driver = &pao01_driver, .plug = board_plug_into_serial_bus, .exchange = set_output};
