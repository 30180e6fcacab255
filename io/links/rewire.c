#include "io/links/rewire.h"

#include "core/settings/edit.h"
#include "core/text.h"
#include "io/boards/boards.h"

#include <stdlib.h>
#include <string.h>

int io_find_device(const struct io_settings *io, const char *name)
{
    for (int i = 0; i < io->device_count; i++)
        if (text_is(io->devices[i].name, name))
            return i;
    return -1;
}

static bool same_keys(const struct section *a, const struct section *b)
{
    if (a->count != b->count)
        return false;
    for (size_t i = 0; i < a->count; i++) {
        const struct entry *other = section_entry(b, a->entries[i].key);
        if (!other || strcmp(a->entries[i].value, other->value) != 0)
            return false;
    }
    return true;
}

static bool same_key(const struct device *a, const struct device *b, const char *key)
{
    const struct entry *one = section_entry(a->section, key), *other = section_entry(b->section, key);
    return document_values_equal(one ? one->value : NULL, other ? other->value : NULL);
}

static int board_address(const struct device *device)
{
    return device->driver->on_bus ? ((const struct board_settings *)device->settings)->address : 0;
}

static bool same_hardware(const struct device *a, const struct device *b)
{
    if (a->driver != b->driver || a->unit != b->unit || !endpoint_same(&a->link, &b->link))
        return false;
    /* A local device has no link to be known by. */
    if (!a->link.transport && !text_is(a->name, b->name))
        return false;
    return board_address(a) == board_address(b) && same_key(a, b, "chip") && same_key(a, b, "input_zone") &&
           same_key(a, b, "output_zone");
}

static int terminal_number(const struct device *device, point_id point)
{
    int number = 0;
    while (device->points[number] != point)
        number++;
    return number;
}

static bool same_terminal(const struct io_settings *from, point_id old, const struct io_settings *to, point_id new)
{
    const struct channel *was = &from->channel[old], *is = &to->channel[new];
    const struct device *before = &from->devices[was->device], *after = &to->devices[is->device];
    if (!same_hardware(before, after))
        return false;
    if (!before->driver->place)
        return terminal_number(before, old) == terminal_number(after, new);
    return was->area == is->area && was->index == is->index && was->bit == is->bit;
}

bool io_same_source(const struct io_settings *from, const struct io_settings *to, point_id point)
{
    const struct channel *was = &from->channel[point], *is = &to->channel[point];
    if (was->device < 0 || is->device < 0)
        return was->device == is->device;
    const struct device *before = &from->devices[was->device], *after = &to->devices[is->device];
    if (!text_is(before->name, after->name) || !same_terminal(from, point, to, point))
        return false;
    if (is->quantity && !same_keys(before->section, after->section))
        return false;
    /* Topics and members differ by their letter case. */
    if (after->driver->reports && (strcmp(was->address, is->address) != 0 || strcmp(was->field, is->field) != 0))
        return false;
    return text_is(was->address, is->address) && was->format == is->format && was->order == is->order &&
           was->scale == is->scale && was->offset == is->offset && was->sensor == is->sensor &&
           was->wrap_bits == is->wrap_bits;
}

bool io_same_device(const struct io_settings *from, const struct device *was, const struct io_settings *to,
                    const struct device *is)
{
    if (!text_is(was->name, is->name) || !same_keys(was->section, is->section) || was->point_count != is->point_count)
        return false;
    for (int i = 0; i < is->point_count; i++)
        if (was->points[i] != is->points[i] || !io_same_source(from, to, is->points[i]))
            return false;
    /* A request may name its sources by their aliases. */
    return !memcmp(was->sources, is->sources, sizeof is->sources);
}

point_id io_find_terminal(const struct io_settings *from, point_id point, const struct io_settings *to)
{
    for (int i = 0; i < to->output_count; i++)
        if (same_terminal(from, point, to, to->outputs[i]))
            return to->outputs[i];
    return POINT_NONE;
}

static void carry_device(struct field *field, int index, const struct field *old, int old_index, bool same)
{
    field->health[index] = old->health[old_index];
    field->health[index].troubled &= same;
    field->wanted[index] = old->wanted[old_index] && same;
    field->overwritten[index] = old->overwritten[old_index];
    memcpy(field->outgoing[index], old->outgoing[old_index], sizeof *field->outgoing);
}

static void carry_output(struct field *field, const struct field *old, const struct io_settings *from,
                         const struct io_settings *to, point_id point, double safe)
{
    const struct channel *channel = &to->channel[point];
    const point_id before = from ? io_find_terminal(to, point, from) : POINT_NONE;
    if (before && point_family(before) == point_family(point)) {
        field->output[point] = old->output[before];
        field->receipt[point] = old->receipt[before];
    } else {
        field->output[point] = io_convert(channel, point, channel->partner ? 0 : safe);
    }
}

void field_rewire(struct field *field, const struct io_settings *from, const struct io_settings *to,
                  const struct dictionary *dictionary)
{
    struct field *old = allocate(1, sizeof *old);
    *old = *field;
    memset(field, 0, sizeof *field);
    field->outputs_ready = old->outputs_ready;
    field->leftovers = old->leftovers;
    for (int i = 0; from && i < to->device_count; i++) {
        const int before = io_find_device(from, to->devices[i].name);
        if (before >= 0)
            carry_device(field, i, old, before, io_same_device(from, &from->devices[before], to, &to->devices[i]));
    }
    for (int i = 0; from && i < to->input_count; i++)
        if (io_same_source(from, to, to->inputs[i]))
            field->input[to->inputs[i]] = old->input[to->inputs[i]];
    for (int i = 0; i < to->output_count; i++)
        carry_output(field, old, from, to, to->outputs[i], dictionary->info[to->outputs[i]].safe);
    free(old);
}
