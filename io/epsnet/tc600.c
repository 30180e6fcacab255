/* A Tecomat as remote I/O: any of its X, Y and R registers. */
#include "comms/epsnet/faults.h"
#include "core/process/image.h"
#include "core/text.h"
#include "io/epsnet/epsnet.h"
#include "io/receipts.h"

#include <ctype.h>
#include <string.h>

static const char areas[] = "XYSR";

struct memory {
    struct epsnet_master master;
    bool singly; /* since a refusal, so that one wrong address spoils no other block */
};

int tc600_over_range(enum tc600_coding coding)
{
    if (coding == TC605_FULL_SCALE)
        return FULL_SCALE;
    return coding == TC634_FULL_SCALE ? UINT16_MAX : TC634_OVER;
}

static bool is_full_scale(const struct channel *channel)
{
    return channel->coding == TC634_FULL_SCALE || channel->coding == TC605_FULL_SCALE;
}

static bool is_fault(const struct channel *channel, double raw)
{
    if (!channel->coding)
        return false;
    return raw >= tc600_over_range((enum tc600_coding)channel->coding) || raw == TC634_UNDER;
}

static void scale_by_coding(struct channel *channel)
{
    if (channel->coding == TC634_UNITS) {
        channel->scale = 0.1;
        return;
    }
    channel->scale = (channel->high - channel->low) /
                     (channel->coding == TC634_PID ? 10000 : tc600_over_range((enum tc600_coding)channel->coding));
    channel->offset += channel->low;
}

static bool place(const struct device *device, point_id point, const struct section *section, struct channel *channel,
                  struct error *error)
{

    static const char *const codings[] = {"none", "fs", "units", "pid", "fs12", NULL};
    char copy[64], *rest = copy;
    (void)device;
    text_copy(copy, sizeof copy, channel->address + (*channel->address == '%'));
    char *address = text_word(&rest);
    const char *coding = text_word(&rest), *area = address ? strchr(areas, toupper((unsigned char)*address)) : NULL;
    if (!area)
        return FAIL(error, "an address is like X0.3, R100, or X4 units for a TC634's input");
    channel->coding = settings_choose(coding ? coding : "none", codings, error);
    if (channel->coding < 0)
        return false;
    if (channel->coding && !point_is_analog(point))
        return FAIL(error, "an analogue input needs an AD or R point");
    if (channel->coding)
        channel->format = is_full_scale(channel) ? FORMAT_UINT16 : FORMAT_INT16;
    if (channel->coding && !section_entry(section, "scale"))
        scale_by_coding(channel);
    channel->area = (int)(area - areas);
    return epsnet_place(address + 1 + (toupper((unsigned char)address[1]) == 'W'), 0x10000, point, section, channel,
                        error);
}

static void take(struct poll *poll, const struct block *block, const uint8_t *data)
{
    for (int i = block->from; i < block->to; i++) {
        const point_id point = poll->device->points[i];
        const struct channel *channel = &poll->io->channel[point];
        const double raw = data ? mapping_decode(channel, data + channel->index - block->first) : BAD;
        mapping_put(poll, point, is_fault(channel, raw) ? BAD : raw);
        if (poll->raw)
            poll->raw[point] = raw;
    }
}

static bool read_blocks(struct poll *poll, struct memory *memory, bool outputs)
{
    const struct block_rules rules = {outputs, EPSNET_DATA_MOST, EPSNET_BLOCK_HEAD, NULL};
    struct block next = {0};
    for (bool more = block_next(poll, &rules, &next); more;) {
        struct epsnet_message request = epsnet_request(EPSNET_READ, EPSNET_READ_N), answer;
        struct block blocks[EPSNET_DATA_MOST / EPSNET_BLOCK_HEAD];
        int count = 0, size = 0;
        for (; more && !(count && memory->singly) && size + next.count <= EPSNET_DATA_MOST &&
               epsnet_add_block(&request, next.area, next.first, next.count);
             more = block_next(poll, &rules, &next)) {
            blocks[count++] = next;
            size += next.count;
        }
        const enum epsnet_outcome outcome = epsnet_ask(&memory->master, &request, (size_t)size, &answer, &poll->error);
        if (outcome == EPSNET_LOST || !count)
            return false;
        if (outcome == EPSNET_REFUSED && count > 1) {
            memory->singly = more = true;
            next = blocks[0];
            continue;
        }
        if (outcome == EPSNET_REFUSED)
            error_set(&poll->trouble, "%s: %s", poll->io->channel[poll->device->points[blocks->from]].address,
                      poll->error.text);
        for (int i = 0, at = 0; i < count; at += blocks[i++].count)
            take(poll, &blocks[i], outcome == EPSNET_REFUSED ? NULL : answer.data + at);
    }
    return true;
}

/* A write request, and the outputs that are in it. */
struct batch {
    struct epsnet_message request;
    point_id points[EPSNET_DATA_MOST / EPSNET_BLOCK_HEAD];
    int count;
};

static bool flush(struct poll *poll, struct memory *memory, struct batch *batch)
{
    struct epsnet_message answer;
    if (!batch->count)
        return true;
    const enum epsnet_outcome outcome = epsnet_ask(&memory->master, &batch->request, 0, &answer, &poll->error);
    if (outcome == EPSNET_REFUSED)
        error_set(&poll->trouble, "writing %c%d%s: %s", areas[batch->request.data[1]],
                  little_endian16(batch->request.data + 2), batch->count > 1 ? " and what follows" : "",
                  poll->error.text);
    for (int i = 0; i < batch->count; i++)
        (outcome == EPSNET_ANSWERED ? receipt_confirm_write : receipt_fail)(poll, batch->points[i]);
    batch->request.size = 1;
    batch->count = 0;
    return outcome != EPSNET_LOST;
}

/* Bits go by WriteB, which leaves their neighbours to the PLC. Those that go off come first. */
static bool write_outputs(struct poll *poll, struct memory *memory)
{
    enum { BITS_OFF, BITS_ON, NUMBERS };
    for (int pass = BITS_OFF; pass <= NUMBERS; pass++) {
        struct batch batch = {.request =
                                  epsnet_request(EPSNET_WRITE, pass == NUMBERS ? EPSNET_WRITE_N : EPSNET_WRITE_B)};
        for (int i = 0; i < poll->device->point_count; i++) {
            const point_id point = poll->device->points[i];
            const struct channel *channel = &poll->io->channel[point];
            const double value = poll->field->output[point];
            uint8_t bytes[8] = {0};
            if (!point_has(point, TRAIT_OUTPUT) || pass != (channel->bit < 0 ? NUMBERS : is_on(value)) ||
                !receipt_is_due(poll, point, USUAL_REFRESH_MS))
                continue;
            if (batch.request.size + EPSNET_BLOCK_HEAD + sizeof bytes > EPSNET_DATA_MOST &&
                !flush(poll, memory, &batch))
                return false;
            mapping_give(channel, point, value, bytes);
            epsnet_add_block(&batch.request, channel->area, channel->index,
                             pass == NUMBERS ? channel->width : pass << 7 | channel->bit);
            epsnet_add(&batch.request, bytes, pass == NUMBERS ? (size_t)channel->width : 0);
            batch.points[batch.count++] = point;
        }
        if (!flush(poll, memory, &batch))
            return false;
    }
    return true;
}

static bool note_faults(struct poll *poll, struct memory *memory)
{
    const struct epsnet_message request = epsnet_request(EPSNET_READ, EPSNET_GET_ERR);
    struct epsnet_message answer;
    const enum epsnet_outcome outcome =
        epsnet_ask(&memory->master, &request, (size_t)EPSNET_FAULTS * EPSNET_FAULT_SIZE, &answer, &poll->error);
    for (size_t at = 0; outcome == EPSNET_ANSWERED && at < answer.size; at += EPSNET_FAULT_SIZE) {
        const uint8_t *code = answer.data + at;
        if (code[0])
            text_append(poll->notes, PROBE_NOTES_SIZE, "error %02X %02X %02X %02X: %s\n", code[0], code[1], code[2],
                        code[3], tecomat_fault_text(code));
    }
    if (outcome == EPSNET_ANSWERED && !*poll->notes)
        text_copy(poll->notes, PROBE_NOTES_SIZE, "the error stack is empty\n");
    return outcome != EPSNET_LOST;
}

static bool poll_plc(struct poll *poll)
{
    struct memory *memory = poll->memory;
    return epsnet_poll_ready(poll, &memory->master, 0) &&
           (!poll->field->outputs_ready || write_outputs(poll, memory)) && read_blocks(poll, memory, false) &&
           (poll->field->outputs_ready || read_blocks(poll, memory, true)) &&
           (!poll->notes || note_faults(poll, memory));
}

const struct driver tc600_driver = {.name = "tc600",
                                    EPSNET_DRIVER,
                                    .memory_size = sizeof(struct memory),
                                    .configure = epsnet_check_unit,
                                    .place = place,
                                    .poll = poll_plc};
