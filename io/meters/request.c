#include "io/meters/request.h"

#include "comms/promos/memory.h"
#include "core/text.h"
#include "io/mapping.h"

const char *request_driver_name(const char *word)
{
    static const char *const codes[][2] = {
        {"01", "promos"},     {"02", "promos"},  {"03", "hw3dp"},  {"04", "hd3dp"},      {"05", "cf50"},
        {"06", "mt200"},      {"07", "mt200"},   {"09", "tonava"}, {"0A", "multical-2"}, {"0B", "multical-2x"},
        {"0C", "multical-3"}, {"10", "svm-840"}, {"FF", "promos"}};
    for (size_t i = 0; i < COUNT(codes); i++)
        if (text_is(word, codes[i][0]))
            return codes[i][1];
    return word;
}

static point_id first_target(const struct device *device, struct reader *reader, struct error *error)
{
    int number;
    const point_id point = integer_parse(device->to, &number) ? cell_at(number, POINT_NONE).point
                                                              : dictionary_find(reader->dictionary, device->to, NULL);
    if (point == POINT_TUP9)
        return POINT_SPARE;
    if (!point_is_analog(point))
        error_set(error, "expected the first of a row of AD or R points%s%s", *device->to ? ", not " : "", device->to);
    return point_is_analog(point) ? point : POINT_NONE;
}

void request_claim(struct io_settings *io, struct device *device, struct reader *reader, const char *name,
                   const char *unit)
{
    struct error error;
    const point_id first = first_target(device, reader, &error), point = point_at(first, device->point_count);
    const bool fits = first && point_family(point) == point_family(first);
    if (!first && !device->point_count)
        settings_error(reader, device->section, "to", "%s", error.text);
    else if (first && point == point_family(first)->first + point_family(first)->count)
        settings_error(reader, device->section, "to", "the row of points ends before \"%s\"", name);
    device_claim(io, device, reader, fits ? point : POINT_NONE, 1, (struct channel){0});
    if (!device->points[device->point_count - 1])
        return;
    struct point_info *info = &reader->dictionary->info[point];
    if (!section_entry(document_section(reader->document, point_name(point).text), "filter"))
        io->channel[point].filter = 0;
    io->channel[point].quantity = name;
    if (point == POINT_SPARE) {
        reader->dictionary->info[POINT_TUP9].device = device->name;
        reader->dictionary->info[POINT_TUP9].unit = unit;
    }
    info->unit = *info->unit ? info->unit : unit;
    info->line = info->line ? info->line : device->section->line;
}

void request_put(struct poll *poll, const double *values)
{
    for (int i = 0; i < poll->device->point_count; i++)
        if (poll->device->points[i])
            mapping_put(poll, poll->device->points[i], values[i]);
}
