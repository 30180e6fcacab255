#include "io/driver.h"

struct section *point_section(const struct reader *reader, point_id point)
{
    return reader->dictionary->info[point].line ? document_section(reader->document, point_name(point).text) : NULL;
}

void device_claim(struct io_settings *io, struct device *device, struct reader *reader, point_id first, int count,
                  struct channel like)
{
    const struct family *family = point_family(first);
    const int end = family->first == POINT_I ? PHYSICAL_END : family->first + family->count;
    if (first && first + count > end)
        problem_error(reader->problems, device->section->line, "[%s] needs %d points from %s on, and they end at %s",
                      device->section->title, count, point_name(first).text, point_name(point_at(end, -1)).text);
    bool clashed = false;
    for (int i = 0; i < count; i++) {
        const point_id point = first && first + i < end ? point_at(first, i) : POINT_NONE;
        struct channel *channel = &io->channel[point];
        const bool wanted = point && !channel->masked && !channel->elsewhere &&
                            (!point_is_analog(point) || device->driver->on_request || point_section(reader, point));
        if (wanted && channel->device >= 0 && !clashed) {
            problem_error(reader->problems, device->section->line, "[%s] would serve %s, which [%s] has",
                          device->section->title, point_name(point).text, io->devices[channel->device].section->title);
            clashed = true;
        }
        const bool claimed = wanted && channel->device < 0;
        device->points[device->point_count++] = claimed ? point : POINT_NONE;
        if (claimed) {
            channel->device = (int)(device - io->devices);
            channel->in_steps = like.in_steps;
            channel->slow = like.slow;
            channel->wrap_bits = like.wrap_bits;
        }
    }
}
