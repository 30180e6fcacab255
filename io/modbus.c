/* Any Modbus module, over RTU or TCP. */
#include "comms/modbus/master.h"
#include "core/image.h"
#include "core/text.h"
#include "io/drivers.h"
#include "io/mapping.h"
#include "io/receipts.h"

#include <string.h>

struct modbus_settings {
    bool rtu;
    int gap;
    int64_t refresh_ms;
};

struct memory {
    struct modbus_master master;
    struct point_set alone; /* from a block that was refused, so that one wrong address spoils no other */
};

static const struct setting settings[] = {
    FLAG(struct modbus_settings, rtu, .fallback = "no"),
    INTEGER(struct modbus_settings, gap, .fallback = "0", .high = 100),
    DURATION(struct modbus_settings, refresh, .fallback = "2s", .low = 100, .high = DAY_MS),
    {0},
};

static void configure(struct io_settings *io, struct device *device, struct reader *reader)
{
    (void)io;
    const bool rtu =
        device->link.transport == TRANSPORT_SERIAL || ((const struct modbus_settings *)device->settings)->rtu;
    if (rtu ? device->unit < 1 || device->unit > 247 : device->unit > 247 && device->unit != 255)
        settings_error(reader, device->section, "unit", "%d is outside 1 to 247", device->unit);
}

static bool place(const struct device *device, point_id point, const struct section *section, struct channel *channel,
                  struct error *error)
{
    (void)device, (void)section;
    char copy[64], *rest = copy;
    text_copy(copy, sizeof copy, channel->address);
    const char *area = text_word(&rest);
    if ((channel->area = settings_choose(area ? area : "", modbus_area_names, error)) < 0)
        return FAIL(error, "%s; an address is like input 0, or holding 3.7 for one bit", error->text);
    const bool binary = point_has(point, TRAIT_BINARY), bits = channel->area < AREA_INPUT;
    const char *number = text_trim(strsep(&rest, ".,"));
    if (binary)
        channel->format = bits ? FORMAT_UINT8 : FORMAT_UINT16;
    channel->width = bits ? 1 : (int)format_size(channel->format) / 2;
    if (!channel->width)
        return FAIL(error, "a register holds no %s", format_names[channel->format]);
    if (!integer_parse(number, &channel->index) || channel->index < 0 || channel->index > 0x10000 - channel->width)
        return FAIL(error, "\"%s\" is not an address from 0 to %d", number, 0x10000 - channel->width);
    if (rest && (!binary || bits || !integer_parse(rest, &channel->bit) || channel->bit < 0 || channel->bit > 15))
        return FAIL(error, "only a binary point takes a bit of a register, .0 to .15");
    if (bits && !binary)
        return FAIL(error, "%s holds a number, so it needs an input or holding register", point_name(point).text);
    return !point_has(point, TRAIT_OUTPUT) || channel->area == AREA_COIL || channel->area == AREA_HOLDING ||
           FAIL(error, "%s is an output, so it needs a coil or a holding register", point_name(point).text);
}

static uint8_t *bytes_of(const struct poll *poll, struct modbus_span *span, point_id point)
{
    return span->data + (poll->io->channel[point].index - span->first) * (span->area < AREA_INPUT ? 1 : 2);
}

static struct modbus_span span_of(const struct block *block)
{
    return (struct modbus_span){.area = (enum modbus_area)block->area, .first = block->first, .count = block->count};
}

static void name_refusal(struct error *to, const struct block *block, const struct error *cause)
{
    error_set(to, "%s %d is refused: %s", modbus_area_names[block->area], block->first, cause->text);
}

static bool write_outputs(struct poll *poll, struct memory *memory)
{
    const point_id *points = poll->device->points;
    receipts_refresh(poll, ((const struct modbus_settings *)poll->device->settings)->refresh_ms);
    for (struct block block = {0};
         block_next(poll, &(struct block_rules){true, MODBUS_MAX_WRITE_REGISTERS, 0, NULL}, &block);) {
        struct modbus_span span = span_of(&block);
        bool due = false;
        for (int i = block.from; i < block.to; i++) {
            due |= receipt_is_due(poll, points[i]);
            mapping_give(&poll->io->channel[points[i]], points[i], poll->field->output[points[i]],
                         bytes_of(poll, &span, points[i]));
        }
        if (!due)
            continue;
        const enum modbus_outcome outcome = modbus_master_write(&memory->master, &span, &poll->error);
        if (outcome == MODBUS_LOST)
            return false;
        if (outcome == MODBUS_REFUSED)
            name_refusal(&poll->trouble, &block, &poll->error);
        for (int i = block.from; i < block.to; i++)
            (outcome == MODBUS_REFUSED ? receipt_fail : receipt_confirm)(poll, points[i]);
    }
    return true;
}

static bool read_blocks(struct poll *poll, struct memory *memory, bool outputs)
{
    const point_id *points = poll->device->points;
    const struct block_rules rules = {outputs, MODBUS_MAX_READ_REGISTERS,
                                      ((const struct modbus_settings *)poll->device->settings)->gap, &memory->alone};
    for (struct block block = {0}; block_next(poll, &rules, &block);) {
        struct modbus_span span = span_of(&block);
        const enum modbus_outcome outcome = modbus_master_read(&memory->master, &span, &poll->error);
        if (outcome == MODBUS_LOST)
            return false;
        const bool split = outcome == MODBUS_REFUSED && block.to - block.from > 1;
        for (int i = block.from; i < block.to; i++) {
            if (split)
                point_set_add(&memory->alone, points[i]);
            else if (outcome == MODBUS_REFUSED)
                mapping_put(poll, points[i], BAD);
            else
                mapping_take(poll, points[i], bytes_of(poll, &span, points[i]));
        }
        if (split)
            block.to = block.from;
        else if (outcome == MODBUS_REFUSED && (!outputs || poll->raw))
            name_refusal(&poll->trouble, &block, &poll->error);
    }
    return true;
}

static bool poll_device(struct poll *poll)
{
    const struct device *device = poll->device;
    struct memory *memory = poll->memory;
    const struct modbus_target target = {&device->link, device->unit,
                                         ((const struct modbus_settings *)device->settings)->rtu,
                                         (int)device->answer_time_ms};
    /* Reading outputs back is for `probe`, and shows whether a module with nothing else is alive. */
    const bool read_back =
        poll->raw || (device->point_count && point_has(device->points[0], TRAIT_OUTPUT) && !poll->field->outputs_ready);
    return modbus_master_ready(&memory->master, poll->line, &target, &poll->error) &&
           (!poll->field->outputs_ready || write_outputs(poll, memory)) && read_blocks(poll, memory, false) &&
           (!read_back || read_blocks(poll, memory, true));
}

static void release(struct poll *poll)
{
    modbus_master_free(&((struct memory *)poll->memory)->master);
}

const struct driver modbus_driver = {
    .name = "modbus",
    .transports = OVER(TRANSPORT_TCP) | OVER(TRANSPORT_SERIAL),
    .settings = settings,
    .settings_size = sizeof(struct modbus_settings),
    .memory_size = sizeof(struct memory),
    .configure = configure,
    .place = place,
    .poll = poll_device,
    .release = release,
};
