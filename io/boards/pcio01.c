/* PCIO-01, on the serial bus: 4 inputs, 10 relays, and 7 AD behind one multiplexer.
 * Every exchange also feeds its watchdog. */
#include "io/boards/boards.h"
#include "io/receipts.h"

enum { DWELL_MS = 500 }; /* on each channel, while its reed relay settles */

struct memory {
    struct levels inputs;
    bool selected;
    int channel;
    int64_t selected_ms;
};

static const struct setting settings[] = {
    INTEGER(struct board_settings, address, .required = true, .low = 1, .high = 14),
    POINT(struct board_settings, first_input, .use = USE_MENTION),
    POINT(struct board_settings, first_output, .use = USE_MENTION),
    POINT(struct board_settings, first_analog, .use = USE_MENTION),
    FLAG(struct board_settings, enable, .fallback = "yes"),
    DURATION(struct board_settings, watchdog, .fallback = "2s", .low = 500, .high = 2000),
    {0},
};

static void configure(struct io_settings *io, struct device *device, struct reader *reader)
{
    const struct board_settings *board = device->settings;
    const struct channel plain = {0};
    if (!board_check_address(io, device, reader))
        return;
    board_claim_from(io, device, reader, "first_input", board->first_input, POINT_I, 4, plain);
    board_claim_from(io, device, reader, "first_output", board->first_output, POINT_O, PCIO01_RELAY_COUNT, plain);
    board_claim_from(io, device, reader, "first_analog", board->first_analog, POINT_AD, PCIO01_CHANNELS,
                     (struct channel){.in_steps = true, .slow = true});
}

static bool poll_board(struct poll *poll)
{
    const struct board_settings *board = poll->device->settings;
    struct memory *memory = poll->memory;
    const bool settled = memory->selected && poll->now_ms - memory->selected_ms >= DWELL_MS;
    const int next = settled ? (memory->channel + 1) % PCIO01_CHANNELS : memory->channel;
    const uint32_t request = board_gather(poll->device, poll->field->output, PCIO01_RELAYS, PCIO01_RELAY_COUNT) |
                             (uint32_t)next << PCIO01_CHANNEL_SHIFT | (board->enable ? PCIO01_ENABLE : 0);
    uint16_t answer;
    if (!poll->bus->exchange(poll->bus, (uint8_t)board->address, (uint16_t)request, &answer))
        return board_failed(poll);
    receipts_confirm_all(poll);
    for (int i = 0; !board->enable && i < poll->device->output_count; i++)
        poll->field->receipt[poll->device->outputs[i]].value = 0;
    board_put_bits(poll, PCIO01_INPUTS, 4, (uint32_t)answer >> WORD_CHANNEL_SHIFT, &memory->inputs);
    /* The answer leaves while the request arrives, so it is still of the old channel. */
    if (settled)
        field_put(poll->field, poll->device->points[PCIO01_AD + memory->channel], answer & FULL_SCALE);
    if (settled || !memory->selected)
        memory->selected_ms = poll->now_ms;
    memory->selected = true;
    memory->channel = next;
    return true;
}

const struct driver pcio01_driver = {
    .name = "pcio-01",
    BOARD_DRIVER,
    .memory_size = sizeof(struct memory),
    .configure = configure,
    .poll = poll_board,
};
