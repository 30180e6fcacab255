/* Reads a module's points in as few requests as it will answer. */
#include "core/process/image.h"
#include "io/modbus/module.h"

enum { FIRST_TRIAL_PAUSE_MS = 30 * SECOND_MS, LONGEST_TRIAL_PAUSE_MS = HOUR_MS };

bool module_next_read(const struct poll *poll, const struct module *module, bool outputs, int gap, struct block *block)
{
    struct block_rules rules = {outputs, MODBUS_MAX_READ_REGISTERS, gap, &module->read_alone};
    if (!block_next(poll, &rules, block))
        return false;
    rules.units_max = module->longest_read[block->area];
    if (!rules.units_max)
        return true;
    block->to = block->from;
    return block_next(poll, &rules, block);
}

static bool answers_short_read(struct poll *poll, struct module *module, point_id point)
{
    const struct channel *channel = &poll->io->channel[point];
    struct modbus_span span = module_span(&(struct block){channel->area, channel->index, channel->width, 0, 0});
    module->outcome = modbus_master_read(&module->master, &span, &poll->error);
    return module_has_answered(module);
}

/* Silence is blamed on a read's length only the second time, and only between two short reads that are answered. */
static bool shorten_reads(struct poll *poll, struct module *module, const struct block *block, bool suspected)
{
    const point_id first = poll->device->points[block->from];
    if (module->outcome != MODBUS_SILENT || block->count == poll->io->channel[first].width)
        return false;
    module->unanswered = first;
    if (!suspected || !answers_short_read(poll, module, first))
        return false;
    module->longest_read[block->area] = block->count / 2;
    if (module->longer_read_ms <= poll->now_ms) {
        module->longer_read_pause_ms =
            (int64_t)clamp(2 * (double)module->longer_read_pause_ms, FIRST_TRIAL_PAUSE_MS, LONGEST_TRIAL_PAUSE_MS);
        module->longer_read_ms = poll->now_ms + module->longer_read_pause_ms;
    }
    return true;
}

/* A limit may still have come from bad luck, so longer reads are tried, ever more seldom. */
static bool try_longer_reads(const struct poll *poll, struct module *module)
{
    bool trying = false;
    if (poll->now_ms < module->longer_read_ms || module->failed_polls)
        return false;
    for (int *longest = module->longest_read; longest <= &module->longest_read[AREA_HOLDING]; longest++) {
        trying |= *longest != 0;
        *longest = 2 * *longest < MODBUS_MAX_READ_REGISTERS ? 2 * *longest : 0;
    }
    return trying;
}

bool module_is_busy_too_long(const struct poll *poll, struct module *module, point_id point)
{
    int64_t *until_ms = &module->busy_until_ms[point];
    if (!*until_ms)
        *until_ms = poll->now_ms + poll->device->timeout_ms;
    return poll->now_ms >= *until_ms;
}

/* Its points keep their values for as long as they would through a silence. */
static void wait_while_busy(struct poll *poll, struct module *module, const struct block *block)
{
    for (int i = block->from; i < block->to; i++) {
        const point_id point = poll->device->points[i];
        if (module_is_busy_too_long(poll, module, point) || poll->raw) {
            mapping_put(poll, point, BAD);
            module_name_refusal(poll, block);
        }
    }
    poll->repeat_soon = true;
}

static void take_block(struct poll *poll, struct module *module, const struct block *block, struct modbus_span *span)
{
    const bool refused = module->outcome == MODBUS_REFUSED;
    for (int i = block->from; i < block->to; i++) {
        const point_id point = poll->device->points[i];
        module_note_heard(module, point);
        if (refused)
            mapping_put(poll, point, BAD);
        else
            mapping_take(poll, point, module_bytes(poll, span, point));
        /* An output need not be readable. */
        if (refused && (poll->raw || !point_has(point, TRAIT_OUTPUT)))
            module_name_refusal(poll, block);
    }
}

/* Whether the poll may go on after a long read that met silence. Its first address may be an ignored one. */
static bool is_back(struct poll *poll, struct module *module)
{
    const point_id point = module->unanswered;
    if (answers_short_read(poll, module, point))
        return true;
    if (module->outcome != MODBUS_SILENT || !module_answers_elsewhere(poll, module, point))
        return false;
    point_set_add(&module->read_alone, point);
    module->asked_again = point;
    module->unanswered = POINT_NONE;
    return true;
}

/* Returns whether the poll goes on. A block that is to be asked for again is left empty. */
static bool pass_ignored(struct poll *poll, struct module *module, struct block *block)
{
    const point_id point = poll->device->points[block->from];
    /* An output need not be readable, and must not be given up for that. */
    if (point_has(point, TRAIT_OUTPUT) && !poll->raw)
        return false;
    if (block->count > poll->io->channel[point].width)
        return false;
    const enum silence silence = module_judge_silence(poll, module, point);
    if (silence != SILENCE_OF_ADDRESS) {
        block->to = block->from;
        return silence == SILENCE_UNCLEAR;
    }
    /* Longer reads may have failed only because they held this address. */
    if (!point_set_has(&module->ignored, point))
        module->longest_read[block->area] = 0;
    for (int i = block->from; i < block->to; i++) {
        point_set_add(&module->read_alone, poll->device->points[i]);
        if (module_note_ignored(poll, module, poll->device->points[i]))
            mapping_put(poll, poll->device->points[i], BAD);
    }
    poll->repeat_soon |= !module_passes_over(poll, module, block);
    return true;
}

bool module_read_points(struct poll *poll, struct module *module, bool outputs)
{
    const bool suspected = module->unanswered || try_longer_reads(poll, module);
    if (module->unanswered && !is_back(poll, module))
        return false;
    for (struct block block = {0}; module_next_read(poll, module, outputs, module_settings(poll)->gap, &block);) {
        if (module_passes_over(poll, module, &block))
            continue;
        struct modbus_span span = module_span(&block);
        module->outcome = modbus_master_read(&module->master, &span, &poll->error);
        if (!module_has_answered(module)) {
            if (shorten_reads(poll, module, &block, suspected))
                block.to = block.from;
            else if (!pass_ignored(poll, module, &block))
                return false;
        } else if (module->outcome == MODBUS_BUSY) {
            wait_while_busy(poll, module, &block);
        } else if (module->outcome == MODBUS_REFUSED && block.to - block.from > 1) {
            module_split(poll, &module->read_alone, &block);
        } else {
            take_block(poll, module, &block, &span);
        }
    }
    return true;
}
