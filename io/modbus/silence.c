/* Tells an address that a module ignores from a module that is silent altogether. */
#include "io/modbus/module.h"

/* Each trial of an ignored address costs a time-out. */
enum { TRIAL_PAUSE_MS = 10 * SECOND_MS };

/* The module's points come first. A register of bits may be its only one, so there the other areas follow. */
static bool choose_test_read(const struct poll *poll, const struct module *module, point_id silent,
                             struct modbus_span *span)
{
    static const enum modbus_area other_areas[] = {AREA_INPUT, AREA_COIL};
    const struct channel *own = &poll->io->channel[silent];
    const int count = poll->device->point_count, turn = module->test_turn;
    if (turn >= count) {
        *span = (struct modbus_span){.area = other_areas[turn - count], .first = own->index, .count = 1};
        return own->bit >= 0 && point_has(silent, TRAIT_OUTPUT);
    }
    const point_id point = poll->device->points[turn];
    const struct channel *other = &poll->io->channel[point];
    *span = module_span(&(struct block){other->area, other->index, other->width, 0, 0});
    return !point_set_has(&module->ignored, point) && (other->area != own->area || other->index != own->index);
}

bool module_answers_elsewhere(struct poll *poll, struct module *module, point_id silent)
{
    /* A dead one is tested only every other time, as each test costs a time-out. */
    if (module->test_failed && !poll->raw) {
        module->test_failed = false;
        return false;
    }
    const int turns = poll->device->point_count + 2;
    struct modbus_span span;
    for (int i = 0; i < turns && !module->test_failed; i++) {
        if (choose_test_read(poll, module, silent, &span)) {
            if (modbus_master_answers(&module->master, &span))
                return true;
            module->test_failed = true;
        }
        module->test_turn = (module->test_turn + 1) % turns;
    }
    module->test_failed &= !poll->raw;
    return false;
}

enum silence module_judge_silence(struct poll *poll, struct module *module, point_id point)
{
    const bool repeated = module->asked_again == point || point_set_has(&module->ignored, point);
    if (module->outcome != MODBUS_SILENT)
        return SILENCE_OF_DEVICE;
    if (!repeated && !module->failed_polls)
        return SILENCE_OF_DEVICE;
    if (!module_answers_elsewhere(poll, module, point))
        return SILENCE_OF_DEVICE;
    module->asked_again = point;
    return repeated ? SILENCE_OF_ADDRESS : SILENCE_UNCLEAR;
}

bool module_note_ignored(const struct poll *poll, struct module *module, point_id point)
{
    point_set_add(&module->ignored, point);
    if (!module_is_busy_too_long(poll, module, point) && !poll->raw)
        return false;
    module->trial_ms[point] = poll->now_ms + TRIAL_PAUSE_MS;
    return true;
}

void module_note_heard(struct module *module, point_id point)
{
    point_set_remove(&module->ignored, point);
    module->busy_until_ms[point] = module->trial_ms[point] = 0;
}

bool module_passes_over(struct poll *poll, const struct module *module, const struct block *block)
{
    if (poll->now_ms >= module->trial_ms[poll->device->points[block->from]])
        return false;
    error_set(&poll->trouble, "%s %d gets no answer, though other addresses do", modbus_area_names[block->area],
              block->first);
    return true;
}
