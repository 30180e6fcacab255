/* Writes a module's outputs, and no more often than it must: a boiler keeps its setpoints in EEPROM. */
#include "core/process/image.h"
#include "io/modbus/module.h"
#include "io/receipts.h"

#include <string.h>

enum {
    FAILURES_OF_RESTART = 3, /* polls in a row; one lost RTU frame costs two */
    TRIAL_PAUSE_MS = MINUTE_MS,
};

static bool is_refreshed_seldom(const struct poll *poll)
{
    const int64_t refresh_ms = module_settings(poll)->refresh_ms;
    return !refresh_ms || refresh_ms > USUAL_REFRESH_MS;
}

static struct written wanted_bytes(const struct poll *poll, point_id point)
{
    const struct channel *channel = &poll->io->channel[point];
    struct written wanted = {.width = channel->width};
    mapping_give(channel, point, poll->field->output[point], wanted.bytes);
    return wanted;
}

static bool holds_wanted(const struct poll *poll, point_id point)
{
    const struct written *written = &poll->field->receipt[point].written, wanted = wanted_bytes(poll, point);
    return written->width == wanted.width && !memcmp(written->bytes, wanted.bytes, sizeof wanted.bytes);
}

static bool is_due(const struct poll *poll, point_id point)
{
    const struct receipt *receipt = &poll->field->receipt[point];
    if (!holds_wanted(poll, point))
        return true;
    if (receipt->failed && !is_refreshed_seldom(poll))
        return true;
    return receipt_is_old(poll, point, module_settings(poll)->refresh_ms);
}

/* The device may hold anything, so the output will be written. */
static void forget(struct poll *poll, point_id point)
{
    poll->field->receipt[point].written.width = 0;
    receipt_fail(poll, point);
}

/* The block of the outputs from `from` on that lie at one address: one value, or the bits of one register. */
static struct block address_at(const struct poll *poll, int from)
{
    const struct device *device = poll->device;
    const struct channel *channel = &poll->io->channel[device->points[from]];
    struct block block = {channel->area, channel->index, channel->width, from, from + 1};
    for (; block.to < device->point_count; block.to++) {
        channel = &poll->io->channel[device->points[block.to]];
        if (channel->area != block.area || channel->index != block.first)
            break;
    }
    return block;
}

static bool has_due(const struct poll *poll, const struct block *block)
{
    for (int i = block->from; i < block->to; i++)
        if (is_due(poll, poll->device->points[i]))
            return true;
    return false;
}

static bool is_bits(const struct poll *poll, const struct block *block)
{
    return poll->io->channel[poll->device->points[block->from]].bit >= 0;
}

/* Extends a block over the neighbours that are due too. Coils do not wear, so often refreshed ones go together. */
static void extend(const struct poll *poll, const struct module *module, struct block *block)
{
    const point_id *points = poll->device->points;
    const bool together = block->area == AREA_COIL && !is_refreshed_seldom(poll);
    if (point_set_has(&module->written_alone, points[block->from]) || (!together && !has_due(poll, block)))
        return;
    while (block->to < poll->device->point_count) {
        const struct block next = address_at(poll, block->to);
        if (next.area != block->area || next.first != block->first + block->count)
            return;
        if (block->count + next.count > MODBUS_MAX_WRITE_REGISTERS || is_bits(poll, &next) != is_bits(poll, block))
            return;
        if (point_set_has(&module->written_alone, points[next.from]) || (!together && !has_due(poll, &next)))
            return;
        block->count += next.count;
        block->to = next.to;
    }
}

/* Fills the span with the bits that are not ours. A register that has never been readable has none to keep. */
static enum modbus_outcome read_other_bits(struct poll *poll, struct module *module, const struct block *block,
                                           struct modbus_span *span)
{
    struct read_back *first = &module->read_back[poll->device->points[block->from]];
    const bool blind = first->blind_until_ms && !first->readable;
    if (blind && poll->now_ms < first->blind_until_ms)
        return MODBUS_ANSWERED;
    const enum modbus_outcome outcome = modbus_master_read(&module->master, span, &poll->error);
    if (blind && outcome == MODBUS_SILENT) {
        first->blind_until_ms = poll->now_ms + TRIAL_PAUSE_MS;
        return MODBUS_ANSWERED;
    }
    for (int i = block->from; i < block->to && outcome == MODBUS_ANSWERED; i++)
        module->read_back[poll->device->points[i]].readable = true;
    if (outcome != MODBUS_REFUSED || block->count > 1 || module->master.exception > MODBUS_NO_ADDRESS)
        return outcome;
    if (first->readable)
        return outcome;
    module->blind_bits = true;
    return MODBUS_ANSWERED;
}

static void write_block(struct poll *poll, struct module *module, const struct block *block)
{
    const point_id *points = poll->device->points;
    struct modbus_span span = module_span(block);
    module->outcome = is_bits(poll, block) ? read_other_bits(poll, module, block, &span) : MODBUS_ANSWERED;
    for (int i = block->from; i < block->to; i++)
        mapping_give(&poll->io->channel[points[i]], points[i], poll->field->output[points[i]],
                     module_bytes(poll, &span, points[i]));
    if (module->outcome == MODBUS_ANSWERED)
        module->outcome = modbus_master_write(&module->master, &span, &poll->error);
    for (int i = block->from; i < block->to; i++) {
        if (module->outcome != MODBUS_ANSWERED) {
            forget(poll, points[i]);
            continue;
        }
        receipt_confirm_write(poll, points[i]);
        poll->field->receipt[points[i]].written = wanted_bytes(poll, points[i]);
        module->read_back[points[i]].has_first = false;
        module_note_heard(module, points[i]);
    }
}

static void note_busy(struct poll *poll, struct module *module, const struct block *block)
{
    if (module_is_busy_too_long(poll, module, poll->device->points[block->from]))
        module_name_refusal(poll, block);
}

/* Of bits, it may be only the read that is ignored. They are then written without it. */
static void note_ignored(struct poll *poll, struct module *module, const struct block *block)
{
    const point_id point = poll->device->points[block->from];
    struct read_back *back = &module->read_back[point];
    point_set_add(&module->written_alone, point);
    if (!module_note_ignored(poll, module, point))
        return;
    if (is_bits(poll, block) && !back->readable && !back->blind_until_ms) {
        back->blind_until_ms = poll->now_ms + TRIAL_PAUSE_MS;
        module->blind_bits = true;
        module_note_heard(module, point);
    }
    module_passes_over(poll, module, block);
}

/* A relay that is to switch does not wait for the next trial of its ignored address. */
static void note_switching(const struct poll *poll, struct module *module, const struct block *block)
{
    const point_id *points = poll->device->points;
    for (int i = block->from; i < block->to; i++) {
        const bool on = is_on(poll->field->output[points[i]]);
        if (!point_has(points[i], TRAIT_BINARY) || on == point_set_has(&module->tried_on, points[i]))
            continue;
        module->trial_ms[points[block->from]] = 0;
        if (on)
            point_set_add(&module->tried_on, points[i]);
        else
            point_set_remove(&module->tried_on, points[i]);
    }
}

static bool write_due(struct poll *poll, struct module *module)
{
    const struct device *device = poll->device;
    for (int at = device->point_count - device->output_count; at < device->point_count;) {
        struct block block = address_at(poll, at);
        const int first_count = block.count;
        extend(poll, module, &block);
        at = block.to;
        note_switching(poll, module, &block);
        if (!has_due(poll, &block) || module_passes_over(poll, module, &block))
            continue;
        write_block(poll, module, &block);
        if (module->outcome == MODBUS_ANSWERED)
            continue;
        const bool silent = !module_has_answered(module);
        const enum silence silence = module_judge_silence(poll, module, device->points[block.from]);
        if (silent && silence == SILENCE_OF_DEVICE)
            return false;
        if (silence == SILENCE_UNCLEAR) {
            at = block.from;
        } else if (module->outcome == MODBUS_BUSY) {
            note_busy(poll, module, &block);
        } else if (block.count > first_count) {
            module_split(poll, &module->written_alone, &block);
            at = block.from;
        } else if (silent) {
            note_ignored(poll, module, &block);
        } else {
            module_name_refusal(poll, &block);
        }
    }
    return true;
}

/* Whether what is read back shows that the device has lost what was written. */
static bool is_lost(struct read_back *back, double raw, double written, bool interrupted)
{
    const bool expected = is_same(raw, written) || (back->has_first && is_same(raw, back->first));
    const bool showed_written = back->has_first && is_same(back->first, written);
    /* From a value that it had rounded or limited, a device does not jump away by itself. */
    const bool jumped = back->has_first && fabs(raw - back->first) > 0.1 * fabs(written) &&
                        fabs(raw - written) > 2 * fabs(back->first - written);
    back->readable = true;
    if (!expected && (interrupted || showed_written || jumped))
        return true;
    /* It may round or limit the value, or show something else here. Writing again would change nothing. */
    back->has_first = true;
    back->first = raw;
    return false;
}

static void judge_read_back(struct poll *poll, struct module *module, point_id point, const uint8_t *bytes)
{
    const struct channel *channel = &poll->io->channel[point];
    const struct receipt *receipt = &poll->field->receipt[point];
    const double raw = mapping_decode(channel, bytes), written = mapping_decode(channel, receipt->written.bytes);
    /* Only the reading straight after a write shows what the device makes of the value. */
    const bool unwatched = !module->read_back[point].has_first && receipt->written_ms != poll->now_ms;
    if (is_lost(&module->read_back[point], raw, written, receipt->failed || unwatched))
        forget(poll, point);
    else if (receipt->failed)
        receipt_confirm(poll, point);
}

/* With no way to look, only a silence that is long enough for a restart has a register written again. */
static void judge_unreadable(struct poll *poll, const struct module *module, point_id point)
{
    if (!poll->field->receipt[point].failed)
        return;
    if (module->failed_polls >= FAILURES_OF_RESTART || point_has(point, TRAIT_BINARY))
        forget(poll, point);
    else
        receipt_confirm(poll, point);
}

static bool is_just_written(const struct poll *poll, const struct block *block)
{
    for (int i = block->from; i < block->to; i++)
        if (poll->field->receipt[poll->device->points[i]].written_ms == poll->now_ms)
            return true;
    return false;
}

static bool needs_read_back(const struct poll *poll, const struct block *block, bool all)
{
    for (int i = block->from; i < block->to; i++) {
        const point_id point = poll->device->points[i];
        if (holds_wanted(poll, point) && (all || poll->field->receipt[point].failed))
            return true;
    }
    return is_just_written(poll, block);
}

/* Returns whether it is only the read that the device ignores. If that is unclear for long, a write will tell. */
static bool explain_silence(struct poll *poll, struct module *module, const struct block *block)
{
    if (module->read_back[poll->device->points[block->from]].readable)
        return false;
    for (int i = block->from; i < block->to && module->failed_polls >= FAILURES_OF_RESTART; i++)
        if (!is_just_written(poll, block))
            forget(poll, poll->device->points[i]);
    module->ignores_read_back = is_just_written(poll, block);
    module->read_back_trial_ms = poll->now_ms + TRIAL_PAUSE_MS;
    return module->ignores_read_back;
}

static bool read_back_block(struct poll *poll, struct module *module, struct block *block)
{
    const point_id *points = poll->device->points;
    struct modbus_span span = module_span(block);
    const bool on_trial = poll->now_ms >= module->read_back_trial_ms && is_just_written(poll, block);
    const bool ignored = module->ignores_read_back && !module->read_back[points[block->from]].readable && !on_trial;
    module->outcome = ignored ? MODBUS_REFUSED : modbus_master_read(&module->master, &span, &poll->error);
    if (module->outcome == MODBUS_BUSY || module->outcome == MODBUS_LOST)
        return module->outcome == MODBUS_BUSY;
    if (module->outcome != MODBUS_ANSWERED && !ignored && address_at(poll, block->from).to < block->to) {
        const bool alive = module->outcome == MODBUS_REFUSED || is_just_written(poll, block);
        module_split(poll, &module->read_alone, block);
        return alive;
    }
    if (module->outcome == MODBUS_SILENT && !explain_silence(poll, module, block))
        return false;
    for (int i = block->from; i < block->to; i++) {
        if (!holds_wanted(poll, points[i]))
            continue;
        if (module->outcome == MODBUS_ANSWERED)
            judge_read_back(poll, module, points[i], module_bytes(poll, &span, points[i]));
        else
            judge_unreadable(poll, module, points[i]);
    }
    return true;
}

/* A module does not tell that it has restarted, but its outputs do. */
static bool read_back(struct poll *poll, struct module *module)
{
    const bool all = poll->now_ms >= module->read_back_ms;
    for (struct block block = {0}; module_next_read(poll, module, true, 0, &block);)
        if (needs_read_back(poll, &block, all) && !read_back_block(poll, module, &block))
            return false;
    if (all)
        module->read_back_ms = poll->now_ms + USUAL_REFRESH_MS;
    return true;
}

bool module_write_outputs(struct poll *poll, struct module *module)
{
    if (!write_due(poll, module) || (is_refreshed_seldom(poll) && !read_back(poll, module)))
        return false;
    /* A new value that comes to the same bytes is at the device already. */
    for (int i = 0; i < poll->device->output_count; i++) {
        const point_id point = poll->device->outputs[i];
        const struct receipt *receipt = &poll->field->receipt[point];
        if (!receipt->confirmed && !receipt->failed && holds_wanted(poll, point))
            receipt_confirm(poll, point);
    }
    return true;
}
