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
        module->busy_until_ms[point] = 0;
        if (refused)
            mapping_put(poll, point, BAD);
        else
            mapping_take(poll, point, module_bytes(poll, span, point));
        /* An output need not be readable. */
        if (refused && (poll->raw || !point_has(point, TRAIT_OUTPUT)))
            module_name_refusal(poll, block);
    }
}

bool module_read_points(struct poll *poll, struct module *module, bool outputs)
{
    const bool suspected = module->unanswered || try_longer_reads(poll, module);
    if (module->unanswered && !answers_short_read(poll, module, module->unanswered))
        return false;
    for (struct block block = {0}; module_next_read(poll, module, outputs, module_settings(poll)->gap, &block);) {
        struct modbus_span span = module_span(&block);
        module->outcome = modbus_master_read(&module->master, &span, &poll->error);
        if (!module_has_answered(module)) {
            if (!shorten_reads(poll, module, &block, suspected))
                return false;
            block.to = block.from;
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
