#include "io/settings.h"

#include "core/text.h"
#include "io/driver.h"
#include "io/drivers.h"
#include "io/mapping.h"
#include "io/meters/request.h"

#include <stdlib.h>
#include <string.h>

static bool parse_driver(const char *text, void *field, struct error *error)
{
    return (*(const struct driver **)field = driver_find(text, false, error)) != NULL;
}

static bool parse_protocol(const char *text, void *field, struct error *error)
{
    return (*(const struct driver **)field = driver_find(request_driver_name(text), true, error)) != NULL;
}

static bool parse_clearing(const char *text, void *field, struct error *error)
{
    static const int periods_s[] = {1, 10, 30, 60, 300, 600, 1800, 3600};
    int64_t *ms = field;
    if (text_is(text, "never"))
        return true;
    for (size_t i = 0; i < COUNT(periods_s); i++)
        if (duration_parse(text, ms) && *ms == periods_s[i] * SECOND_MS)
            return true;
    return FAIL(error, "\"%s\" is not 1s, 10s, 30s, 1m, 5m, 10m, 30m, 1h or never", text);
}

static const char *const layout_names[] = {"rtm", "rt", "rt40", NULL};

static const struct setting layout_settings[] = {
    CHOICE(struct io_settings, layout, .choices = layout_names, .fallback = "rtm"),
    {0},
};

static const struct setting device_settings[] = {
    /* NOLINTNEXTLINE(bugprone-sizeof-expression): the field is a pointer */
    CUSTOM(struct device, driver, .parse = parse_driver, .required = true),
    CUSTOM(struct device, link, .parse = endpoint_parse),
    DURATION(struct device, period, .low = 20, .high = DAY_MS),
    INTEGER(struct device, unit, .fallback = "1", .high = 255),
    DURATION(struct device, answer_time, .fallback = "500ms", .low = 10, .high = MINUTE_MS),
    DURATION(struct device, timeout, .fallback = "4s", .low = SECOND_MS, .high = DAY_MS),
    {0},
};

static const struct setting request_settings[] = {
    /* NOLINTNEXTLINE(bugprone-sizeof-expression): the field is a pointer */
    SETTING("protocol", SETTING_CUSTOM, struct device, driver, .parse = parse_protocol, .required = true),
    CUSTOM(struct device, link, .parse = endpoint_parse),
    DURATION(struct device, period, .fallback = "off", .may_be_off = true, .low = SECOND_MS, .high = DAY_MS),
    SETTING("address", SETTING_INTEGER, struct device, unit, .fallback = "1", .high = 255),
    DURATION(struct device, answer_time, .fallback = "2s", .low = 10, .high = MINUTE_MS),
    {0},
};

static const struct setting repeat_settings[] = {
    INTEGER(struct device, retries, .fallback = "2", .high = 10),
    {0},
};

static const struct setting row_settings[] = {
    TEXT(struct device, to, .fallback = ""),
    {0},
};

static const struct setting served_settings[] = {
    FLAG(struct channel, masked, .fallback = "no"),
    {0},
};

static const struct setting invertible_settings[] = {
    FLAG(struct channel, invert, .fallback = "no"),
    {0},
};

static const struct setting analog_settings[] = {
    NUMBER(struct channel, low, .fallback = "0"),
    NUMBER(struct channel, high, .fallback = "100"),
    NUMBER(struct channel, correction, .fallback = "0"),
    INTEGER(struct channel, filter, .fallback = "3", .high = 255),
    INTEGER(struct channel, max_step, .fallback = "0", .high = FULL_SCALE),
    {0},
};

static const struct setting counter_settings[] = {
    SETTING("clear", SETTING_CUSTOM, struct channel, clear_ms, .parse = parse_clearing, .fallback = "never"),
    POINT(struct channel, to, .use = USE_MENTION),
    NUMBER(struct channel, weight, .fallback = "1"),
    {0},
};

static const struct setting message_settings[] = {
    TEXT(struct channel, field, .fallback = ""),
    {0},
};

static void read_counter(struct io_settings *io, struct reader *reader, point_id point, struct section *section)
{
    struct channel *channel = &io->channel[point];
    settings_read(reader, section, counter_settings, channel);
    if (!section || !channel->to)
        return;
    struct point_info *target = &reader->dictionary->info[channel->to];
    if (!point_in(channel->to, POINT_AD, ANALOG_INPUTS) || target->owner) {
        settings_error(reader, section, "to", "%s is not a free AD point", point_name(channel->to).text);
        return;
    }
    target->owner = section->title;
    io->channel[channel->to].masked = true;
    io->converted[io->converted_count++] = point;
}

static void read_channel(struct io_settings *io, struct reader *reader, point_id point)
{
    struct channel *channel = &io->channel[point];
    struct section *section = point_section(reader, point);
    channel->device = -1;
    settings_read(reader, section, served_settings, channel);
    channel->elsewhere = section_entry(section, "device") != NULL;
    if (point_is_analog(point)) {
        if (settings_read(reader, section, analog_settings, channel) && channel->low == channel->high)
            settings_error(reader, section, "high", "it must differ from low");
        if (point_in(point, POINT_AD, ANALOG_INPUTS)) {
            reader->dictionary->info[POINT_ADSM + point - POINT_AD].initial = channel->low;
            reader->dictionary->info[POINT_ADHM + point - POINT_AD].initial = channel->high;
        }
    } else if (point_in(point, POINT_C, COUNTERS)) {
        read_counter(io, reader, point, section);
    } else {
        settings_read(reader, section, invertible_settings, channel);
    }
}

static int64_t usual_period_ms(const struct driver *driver)
{
    if (driver->on_request)
        return MINUTE_MS;
    return driver->period_ms ? driver->period_ms : SAMPLE_MS;
}

static void read_device(struct io_settings *io, struct reader *reader, struct section *section, int request)
{
    const char *name = request ? section->title : section->name;
    if (!*name || io->device_count == DEVICES) {
        if (*name)
            problem_error(reader->problems, section->line, "more than %d devices and requests", DEVICES);
        else
            problem_error(reader->problems, section->line, "a device needs a name, as in [device io]");
        settings_skip(section);
        return;
    }
    struct device *device = &io->devices[io->device_count];
    device->name = name;
    device->request = request;
    device->section = section;
    const bool common_read = settings_read(reader, section, request ? request_settings : device_settings, device);
    if (device->driver && request && !device->driver->on_request) {
        settings_error(reader, section, "protocol", "%s is polled all the time, so it needs a [device] section",
                       device->driver->name);
        device->driver = NULL;
    }
    if (!device->driver) {
        settings_skip(section);
        return;
    }
    io->device_count++;
    if (!device->period_ms && !request)
        device->period_ms = usual_period_ms(device->driver);
    if (device->driver->repeats)
        settings_read(reader, section, repeat_settings, device);
    if (device->driver->on_request)
        settings_read(reader, section, row_settings, device);
    /* A local device has a thread to itself. */
    for (device->line = device->link.transport ? 0 : io->device_count - 1;
         !endpoint_same(&io->devices[device->line].link, &device->link);)
        device->line++;
    device->settings = allocate(1, device->driver->settings_size);
    if (common_read)
        endpoint_check(&device->link, device->driver->transports, reader, section, "link");
    if (settings_read(reader, section, device->driver->settings, device->settings) && device->driver->configure)
        device->driver->configure(io, device, reader);
}

static void read_field(struct io_settings *io, struct reader *reader, point_id point)
{
    struct channel *channel = &io->channel[point];
    struct section *section = point_section(reader, point);
    settings_read(reader, section, message_settings, channel);
    const bool polled = channel->device >= 0 && !io->devices[channel->device].driver->reports;
    if (*channel->field && (polled || !channel->elsewhere))
        settings_error(reader, section, "field", "it means nothing without a device whose driver is mqtt");
}

static void list_served(struct io_settings *io, struct reader *reader, point_id point)
{
    const struct channel *channel = &io->channel[point];
    if (channel->device < 0)
        return;
    struct device *device = &io->devices[channel->device];
    reader->dictionary->info[point].device = device->name;
    if (point_has(point, TRAIT_OUTPUT)) {
        io->outputs[io->output_count++] = point;
        device->outputs[device->output_count++] = point;
    } else {
        io->inputs[io->input_count++] = point;
    }
}

void io_read(struct io_settings *io, struct reader *reader)
{
    struct section *station = document_section(reader->document, "station");
    settings_read(reader, station, layout_settings, io);
    io->layout_stated = section_entry(station, "layout") != NULL;
    io->channel[POINT_NONE].device = -1;
    for (int point = POINT_AD; point < PHYSICAL_END; point++)
        read_channel(io, reader, (point_id)point);
    for (size_t i = 0; i < reader->document->count; i++)
        if (text_is(reader->document->sections[i].kind, "device"))
            read_device(io, reader, &reader->document->sections[i], 0);
    for (int i = 0; i < REQUESTS; i++)
        if (document_numbered(reader->document, "request", i))
            read_device(io, reader, document_numbered(reader->document, "request", i), i + 1);
    for (point_id point = POINT_AD; point < PHYSICAL_END; point++) {
        mapping_read(io, reader, point, point_section(reader, point));
        read_field(io, reader, point);
    }
    for (int i = 0; i < io->device_count; i++)
        if (io->devices[i].driver->place)
            mapping_finish(io, &io->devices[i], reader);
    for (int point = POINT_AD; point < PHYSICAL_END; point++)
        list_served(io, reader, (point_id)point);
}

void io_pair_relays(struct io_settings *io, point_id one, point_id other)
{
    io->channel[one].partner = other;
    io->channel[other].partner = one;
}

void io_free(struct io_settings *io)
{
    for (int i = 0; i < io->device_count; i++)
        free(io->devices[i].settings);
}
