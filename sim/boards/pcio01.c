#include "sim/boards/rack.h"

enum { SETTLING_MS = 300 }; /* until then, the converter still sees the previous channel */

static void drop_relays(struct board *board)
{
    board_switch(board, PCIO01_RELAYS, PCIO01_RELAY_COUNT, 0);
}

static uint16_t exchange(struct board *board, uint8_t address, uint16_t request)
{
    (void)address;
    const int measured = board->now_ms - board->switched_ms >= SETTLING_MS ? board->channel : board->previous_channel;
    const uint32_t answer =
        board_sense(board, PCIO01_INPUTS, 4) << WORD_CHANNEL_SHIFT | board_convert(board, PCIO01_AD + measured);
    const int channel = (request >> PCIO01_CHANNEL_SHIFT & 7) % PCIO01_CHANNELS;
    if (channel != board->channel) {
        board->previous_channel = board->channel;
        board->channel = channel;
        board->switched_ms = board->now_ms;
    }
    board_switch(board, PCIO01_RELAYS, PCIO01_RELAY_COUNT, request & PCIO01_ENABLE ? request & 0x3FFu : 0);
    board->fed_ms = board->now_ms;
    return (uint16_t)answer;
}

const struct emulation pcio01_emulation = {
    .driver = &pcio01_driver, .plug = board_plug_into_serial_bus, .exchange = exchange, .watchdog = drop_relays};
