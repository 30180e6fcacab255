#include "io/mapping.h"

#include "core/process/image.h"
#include "core/text.h"

#include <stdlib.h>

static const struct setting place_settings[] = {
    SETTING("device", SETTING_TEXT, struct channel, device_name, .fallback = ""),
    TEXT(struct channel, address, .fallback = ""),
    {0},
};

static const struct setting number_settings[] = {
    CHOICE(struct channel, format, .choices = format_names),
    CHOICE(struct channel, order, .choices = order_names),
    NUMBER(struct channel, scale, .fallback = "1"),
    NUMBER(struct channel, offset, .fallback = "0"),
    {0},
};

static const struct setting sensor_settings[] = {
    CHOICE(struct channel, sensor, .choices = thermometer_names, .fallback = "none"),
    {0},
};

static struct device *find_device(struct io_settings *io, struct reader *reader, const struct section *section,
                                  const char *name)
{
    struct nearest nearest = {.word = name};
    for (struct device *device = io->devices; device < io->devices + io->device_count; device++) {
        if (text_is(name, device->name))
            return device;
        nearest_offer(&nearest, device->name);
    }
    struct label title;
    text_format(title.text, sizeof title.text, "device %s", name);
    if (!document_section(reader->document, title.text))
        settings_error(reader, section, "device", "there is no [%s]%s", title.text, nearest_hint(&nearest));
    return NULL;
}

static bool read_form(struct channel *channel, struct reader *reader, point_id point, struct section *section)
{
    channel->scale = 1;
    channel->bit = -1;
    if (point_has(point, TRAIT_BINARY))
        return true;
    bool read = settings_read(reader, section, number_settings, channel);
    if (point_is_analog(point))
        read &= settings_read(reader, section, sensor_settings, channel);
    else if (!section_entry(section, "format"))
        channel->format = FORMAT_UINT16;
    if (channel->scale == 0)
        settings_error(reader, section, "scale", "it cannot be 0");
    return read && channel->scale != 0;
}

/* An analogue output's whole signal is 0 to 100 %, unless its own range reaches beyond that. */
static bool read_span(struct channel *channel, const struct point_info *info)
{
    const bool own = (info->low < 0 || info->high > 100) && info->low < info->high;
    channel->low = own ? info->low : 0;
    channel->high = own ? info->high : 100;
    return own;
}

static void fit_format(struct channel *channel, struct reader *reader, point_id point, const struct section *section)
{
    const double ends[] = {mapping_raw(channel, point, channel->low), mapping_raw(channel, point, channel->high)};
    if (!section_entry(section, "format") && fmin(ends[0], ends[1]) < 0)
        channel->format = FORMAT_INT16;
    if (!format_holds(channel->format, ends[0]) || !format_holds(channel->format, ends[1]))
        problem_warning(
            reader->problems, section->line,
            "[%s] runs from %s to %s raw, which %s cannot hold; it will be cut off unless format or scale changes",
            section->title, number_text(ends[0]).text, number_text(ends[1]).text, format_names[channel->format]);
}

void mapping_read(struct io_settings *io, struct reader *reader, point_id point, struct section *section)
{
    /* The last two also apply to what a request reads. */
    static const char *const keys[] = {"address", "format", "order", "sensor", "scale", "offset"};
    struct channel *channel = &io->channel[point];
    settings_read(reader, section, place_settings, channel);
    const bool formed = read_form(channel, reader, point, section);
    const bool own_span =
        point_in(point, POINT_DA, ANALOG_OUTPUTS) && read_span(channel, &reader->dictionary->info[point]);
    if (own_span && formed && *channel->device_name)
        fit_format(channel, reader, point, section);
    for (size_t i = 0; i < COUNT(keys) - (channel->quantity ? 2 : 0) && !*channel->device_name; i++)
        if (section_entry(section, keys[i]) && section_entry(section, keys[i])->used)
            settings_error(reader, section, keys[i], "it means nothing without a device key");
    struct device *device = *channel->device_name ? find_device(io, reader, section, channel->device_name) : NULL;
    struct error error;
    if (!device || !formed)
        return;
    if (!device->driver->place) {
        settings_error(reader, section, "device", "a %s serves its own points; leave the key out",
                       device->driver->name);
    } else if (!*channel->address) {
        settings_error(reader, section, "device", "the point also needs an address");
    } else if (!device->driver->place(device, point, section, channel, &error)) {
        settings_error(reader, section, "address", "%s", error.text);
    } else if (!channel->masked) {
        channel->device = (int)(device - io->devices);
        if (!channel->wrap_bits && channel->format != FORMAT_FLOAT32 && channel->format != FORMAT_FLOAT64)
            channel->wrap_bits = 8 * (int)format_size(channel->format);
        device->points[device->point_count++] = point;
    }
}

static int by_address(const void *a, const void *b, void *context)
{
    const point_id first = *(const point_id *)a, second = *(const point_id *)b;
    const struct channel *one = (const struct channel *)context + first,
                         *other = (const struct channel *)context + second;
    const int differences[] = {point_has(first, TRAIT_OUTPUT) - point_has(second, TRAIT_OUTPUT),
                               one->area - other->area, one->index - other->index, one->bit - other->bit,
                               first - second};
    size_t i = 0;
    while (i + 1 < COUNT(differences) && !differences[i])
        i++;
    return differences[i];
}

void mapping_finish(struct io_settings *io, struct device *device, struct reader *reader)
{
    point_id *points = device->points;
    qsort_r(points, (size_t)device->point_count, sizeof *points, by_address, io->channel);
    for (int i = 1; i < device->point_count; i++) {
        const struct channel *one = &io->channel[points[i - 1]], *other = &io->channel[points[i]];
        if (point_has(points[i - 1], TRAIT_OUTPUT) && one->area == other->area &&
            other->index < one->index + one->width && (one->bit < 0 || other->bit < 0 || one->bit == other->bit))
            settings_error(reader, document_section(reader->document, point_name(points[i]).text), "address",
                           "%s is already written there", point_name(points[i - 1]).text);
    }
}

bool block_next(const struct poll *poll, const struct block_rules *rules, struct block *block)
{
    const struct device *device = poll->device;
    int at = block->to;
    while (at < device->point_count && point_has(device->points[at], TRAIT_OUTPUT) != rules->outputs)
        at++;
    if (at == device->point_count)
        return false;
    const struct channel *channel = &poll->io->channel[device->points[at]];
    *block = (struct block){channel->area, channel->index, channel->width, at, at + 1};
    for (; block->to < device->point_count; block->to++) {
        const point_id point = device->points[block->to];
        channel = &poll->io->channel[point];
        const int count = channel->index + channel->width - block->first;
        if (point_has(point, TRAIT_OUTPUT) != rules->outputs || channel->area != block->area ||
            count > rules->units_max || channel->index > block->first + block->count + rules->gap ||
            (rules->alone && (point_set_has(rules->alone, point) || point_set_has(rules->alone, device->points[at]))))
            break;
        block->count = count > block->count ? count : block->count;
    }
    return true;
}

void mapping_put(struct poll *poll, point_id point, double raw)
{
    const struct channel *channel = &poll->io->channel[point];
    if (poll->raw)
        poll->raw[point] = raw;
    if (point_has(point, TRAIT_BINARY))
        raw = is_bad(raw) ? BAD : raw != 0;
    else if (!point_in(point, POINT_C, COUNTERS)) /* a counter's steps are scaled, after any wrap */
        raw = thermometer_celsius(channel->sensor, raw * channel->scale + channel->offset);
    field_put(poll->field, point, raw);
}

double mapping_decode(const struct channel *channel, const uint8_t *bytes)
{
    const double raw = number_decode(bytes, channel->format, channel->order);
    if (channel->bit >= 0)
        return (unsigned)raw >> channel->bit & 1;
    return channel->format == FORMAT_FLOAT32 ? number_from_float(raw) : raw;
}

void mapping_take(struct poll *poll, point_id point, const uint8_t *bytes)
{
    mapping_put(poll, point, mapping_decode(&poll->io->channel[point], bytes));
}

double mapping_raw(const struct channel *channel, point_id point, double value)
{
    if (point_in(point, POINT_C, COUNTERS))
        return channel->wrap_bits ? fmod(floor(value / channel->scale), ldexp(1, channel->wrap_bits))
                                  : value / channel->scale;
    return (thermometer_ohms(channel->sensor, value) - channel->offset) / channel->scale;
}

void mapping_give(const struct channel *channel, point_id point, double value, uint8_t *bytes)
{
    double raw = mapping_raw(channel, point, value);
    if (channel->bit >= 0)
        raw = ((unsigned)number_decode(bytes, channel->format, channel->order) & ~(1u << channel->bit)) |
              (unsigned)is_on(value) << channel->bit;
    number_encode(bytes, channel->format, channel->order, raw);
}
