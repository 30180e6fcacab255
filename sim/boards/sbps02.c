#include "sim/boards/rack.h"

static void plug(struct rack *rack, struct board *board)
{
    for (int port = SBPS02_PORT_COUNTERS; port <= SBPS02_PORT_HIGH_INPUTS; port++)
        rack->at_port[port] = board;
    rack->at_address[SBPS02_ADDRESS_AD] = rack->at_address[SBPS02_ADDRESS_DA] = board;
}

static uint8_t read_port(struct board *board, uint8_t port)
{
    if (port == SBPS02_PORT_IO)
        return (uint8_t)board_sense(board, SBPS02_INPUTS, 8);
    if (port == SBPS02_PORT_HIGH_INPUTS)
        return (uint8_t)(0xF0 | board_sense(board, SBPS02_INPUTS + 8, 4)); /* the upper half floats */
    const int channel = port - SBPS02_PORT_COUNTERS;
    if (channel >= 2 && ((const struct board_settings *)board->device->settings)->analog_outputs)
        return (uint8_t)(board_count(board, SBPS02_COUNTERS + channel - 2) >> 8);
    return (uint8_t)board_count(board, SBPS02_COUNTERS + channel);
}

static void write_port(struct board *board, uint8_t port, uint8_t value)
{
    if (port == SBPS02_PORT_IO)
        board_switch(board, SBPS02_RELAYS, 8, value);
}

static uint16_t exchange(struct board *board, uint8_t address, uint16_t request)
{
    const int channel = request >> WORD_CHANNEL_SHIFT & 7;
    if (address == SBPS02_ADDRESS_AD)
        return (uint16_t)(channel << WORD_CHANNEL_SHIFT | board_convert(board, SBPS02_AD + channel));
    board_set_analog(board, SBPS02_DA, 2, request);
    return 0;
}

const struct emulation sbps02_emulation = {
    .driver = &sbps02_driver, .plug = plug, .read_port = read_port, .write_port = write_port, .exchange = exchange};
