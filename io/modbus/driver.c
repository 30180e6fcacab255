/* Any Modbus module, over RTU or TCP. */
#include "core/text.h"
#include "io/drivers.h"
#include "io/modbus/module.h"

#include <string.h>

enum {
    REGROUP_MS = 10 * MINUTE_MS,
    QUICK_REPEATS = 4, /* of a poll that failed, which a deaf moment or a read's length may explain */
};

static const struct setting settings[] = {
    FLAG(struct modbus_settings, rtu, .fallback = "no"),
    INTEGER(struct modbus_settings, gap, .fallback = "0", .high = 100),
    DURATION(struct modbus_settings, refresh, .fallback = "2s", .may_be_off = true, .low = 100, .high = DAY_MS),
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
    channel->area = settings_choose(area ? area : "", modbus_area_names, error);
    if (channel->area < 0)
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

static void describe(const struct module *module, struct error *list)
{
    modbus_master_describe(&module->master, list);
    for (int area = 0; area <= AREA_HOLDING; area++)
        if (module->longest_read[area])
            detected_add(list, "silent on long reads, so %s is read by %d", modbus_area_names[area],
                         module->longest_read[area]);
    if (module->blind_bits)
        detected_add(list, "a register of bits cannot be read, so its other bits are written as 0");
}

static bool exchange(struct poll *poll, struct module *module)
{
    const struct device *device = poll->device;
    const struct modbus_target target = {.link = &device->link,
                                         .unit = device->unit,
                                         .rtu_over_tcp = module_settings(poll)->rtu,
                                         .answer_ms = (int)device->answer_time_ms};
    /* Reading outputs as points is for `probe`, and shows whether a module with nothing else is alive. */
    const bool read_outputs =
        poll->raw || (device->point_count && point_has(device->points[0], TRAIT_OUTPUT) && !poll->field->outputs_ready);
    module->outcome = MODBUS_LOST;
    module->asked_again = POINT_NONE;
    if (!modbus_master_ready(&module->master, poll->line, &target, &poll->error))
        return false;
    if (poll->field->outputs_ready && !module_write_outputs(poll, module))
        return false;
    if (device->output_count < device->point_count && !module_read_points(poll, module, false))
        return false;
    return !read_outputs || module_read_points(poll, module, true);
}

static bool poll_device(struct poll *poll)
{
    struct module *module = poll->memory;
    /* A refusal may have passed, as when the module was starting. */
    if (poll->now_ms >= module->regroup_ms) {
        module->read_alone = module->written_alone = module->ignored;
        module->regroup_ms = poll->now_ms + REGROUP_MS;
    }
    const bool answered = exchange(poll, module);
    if (answered) {
        module->failed_polls = 0;
        module->unanswered = POINT_NONE;
    } else if (module->failed_polls < QUICK_REPEATS) {
        module->failed_polls++;
        /* Only a line that could not be opened at all says nothing of the device's quirks. */
        poll->repeat_soon |= poll->line->port >= 0 || poll->line->quirks.opened_ms;
    }
    describe(module, &poll->detected);
    return answered;
}

const struct driver modbus_driver = {
    .name = "modbus",
    .transports = OVER(TRANSPORT_TCP) | OVER(TRANSPORT_SERIAL),
    .settings = settings,
    .settings_size = sizeof(struct modbus_settings),
    .memory_size = sizeof(struct module),
    .configure = configure,
    .place = place,
    .poll = poll_device,
};
