#include "io/epsnet/epsnet.h"

#include "core/text.h"

#include <string.h>

bool epsnet_poll_ready(struct poll *poll, struct epsnet_master *master, int usual_baud)
{
    master->line = poll->line;
    master->target = poll->device->unit;
    master->answer_ms = (int)poll->device->answer_time_ms;
    /* One that is silent already gets a single try, and leaves the line to the others. */
    master->retries = master->in_doubt ? 0 : poll->device->retries;
    return line_ready(poll->line, &poll->device->link,
                      framing_or((struct framing){.baud = usual_baud}, (struct framing)EPSNET_FRAMING), &poll->error);
}

void epsnet_check_unit(struct io_settings *io, struct device *device, struct reader *reader)
{
    (void)io;
    if (device->unit > 99)
        settings_error(reader, device->section, "unit", "%d is outside 0 to 99", device->unit);
}

bool epsnet_place(char *text, int size, point_id point, const struct section *section, struct channel *channel,
                  struct error *error)
{
    const char *number = text_trim(strsep(&text, ".,"));
    const bool binary = point_has(point, TRAIT_BINARY);
    channel->format = binary ? FORMAT_UINT8 : channel->format;
    channel->order = section_entry(section, "order") ? channel->order : ORDER_DCBA;
    channel->width = (int)format_size(channel->format);
    if (!integer_parse(number, &channel->index) || channel->index < 0 || channel->index > size - channel->width)
        return FAIL(error, "\"%s\" is not a byte from 0 to %d", number, size - channel->width);
    if (!binary)
        return !text || FAIL(error, "only a binary point takes a bit");
    return (text && integer_parse(text, &channel->bit) && channel->bit >= 0 && channel->bit < 8) ||
           FAIL(error, "a binary point needs a bit, .0 to .7");
}
