#include "io/outputs.h"

#include "core/text.h"

#include <string.h>

enum { TIMER_OFF = 254, TIMER_ON = 255 };
enum { USUAL_WAIT_MS = 3 * SCAN_MS };

void io_run_timers(struct image *image, int step_ms)
{
    static const double idle[BINARY_OUTPUTS];
    double *timers = &image->value[POINT_TAUOUT];
    /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): only a quick way past the usual case */
    if (!memcmp(timers, idle, sizeof idle))
        return;
    for (int i = 0; i < BINARY_OUTPUTS; i++) {
        if (timers[i] == 0)
            continue;
        /* A timer that has run down reads 254 for its last scan, which then switches the output off. */
        *image_automatic(image, point_at(POINT_O, i)) = timers[i] != TIMER_OFF;
        if (timers[i] == TIMER_OFF) {
            timers[i] = 0;
        } else if (timers[i] != TIMER_ON) {
            const double left = timers[i] - (double)step_ms / SCAN_MS;
            timers[i] = left > 0 ? left : TIMER_OFF;
        }
    }
}

/* Most outputs are not inverted, and every scan passes here several times for each. */
static double invert(const struct channel *channel, point_id point, double value)
{
    return channel->invert ? io_convert(channel, point, value) : value;
}

static bool is_relay(point_id point)
{
    return point_in(point, POINT_O, BINARY_OUTPUTS);
}

/* Whether the device has what it last acknowledged, and nothing else can be on its way. */
static bool is_settled(const struct field *field, point_id point)
{
    const struct receipt *receipt = &field->receipt[point];
    if (!receipt->confirmed)
        return false;
    /* A restart or a watchdog can only drop a relay, so one that has dropped stays so through a silence. */
    return !receipt->failed || (is_relay(point) && receipt->value == 0);
}

bool io_output_is_at(const struct io_settings *io, const struct field *field, point_id point, double value)
{
    const struct channel *channel = &io->channel[point];
    if (channel->device < 0)
        return true;
    return is_settled(field, point) && field->receipt[point].value == invert(channel, point, value);
}

static void follow_output(const struct io_settings *io, const struct io_state *state, struct output_watch *watch,
                          const struct field *field, point_id point, struct delivery *delivery, int step_ms)
{
    const struct channel *channel = &io->channel[point];
    const struct device *device = &io->devices[channel->device];
    const struct receipt *receipt = &field->receipt[point];
    const bool delivered = receipt->confirmed && !receipt->failed;
    if (delivered) {
        *watch = (struct output_watch){.receipts = receipt->count};
        *delivery = (struct delivery){.wired = true,
                                      .confirmed = true,
                                      .lost = state->device[channel->device].silent,
                                      .value = invert(channel, point, receipt->value),
                                      .unnoticed_ms = device->period_ms + USUAL_REFRESH_MS};
        return;
    }
    if (receipt->count != watch->receipts)
        *watch = (struct output_watch){.receipts = receipt->count};
    if (field->outputs_ready)
        watch->waiting_ms += step_ms;

    *delivery = (struct delivery){
        .wired = true, .confirmed = receipt->count != 0, .unnoticed_ms = device->period_ms + USUAL_REFRESH_MS};
    delivery->lost = state->device[channel->device].silent;
    if (receipt->count)
        delivery->value = invert(channel, point, receipt->value);
    delivery->lost |= watch->waiting_ms > device->timeout_ms + device->period_ms;
    /* A write whose answer is lost or late may have been carried out at any time since it was sent. */
    if (!receipt->failed && watch->waiting_ms <= USUAL_WAIT_MS)
        return;
    if (!is_settled(field, point))
        delivery->doubt_ms = watch->waiting_ms - watch->doubted_ms;
    watch->doubted_ms = watch->waiting_ms;
}

void io_follow_outputs(const struct io_settings *io, const struct io_state *state, struct output_watches *watches,
                       const struct field *field, struct image *image, int step_ms)
{
    for (int i = 0; i < io->output_count; i++) {
        const point_id point = io->outputs[i];
        follow_output(io, state, &watches->of[point], field, point, &image->delivery[point], step_ms);
    }
}

void io_write_output(const struct io_settings *io, struct field *field, point_id point, double value)
{
    const struct channel *channel = &io->channel[point];
    if (value != 0 && channel->partner && !io_output_is_at(io, field, channel->partner, 0))
        value = 0;
    field_set_output(field, point, invert(channel, point, value));
}

void io_write_outputs(const struct io_settings *io, const struct dictionary *dictionary, const struct image *image,
                      struct field *field)
{
    for (int i = 0; i < io->output_count; i++) {
        const point_id point = io->outputs[i];
        const double safe = dictionary->info[point].safe, before = field->output[point];
        const double value = image ? image_value_or(image, point, safe) : safe;
        if (value == before && !io->channel[point].invert && (value == 0 || !io->channel[point].partner))
            continue;
        io_write_output(io, field, point, value);
        /* These cannot wait out a long period. An analogue value that only drifts can. */
        if (field->output[point] != before && (is_relay(point) || value == 0 || value == safe))
            field->wanted[io->channel[point].device] = true;
    }
}

bool io_list_unsafe(const struct io_settings *io, const struct dictionary *dictionary, const struct field *field,
                    const struct device *device, int *next, char *text, size_t size)
{
    *text = '\0';
    for (; *next < device->output_count && strlen(text) + sizeof(struct label) < size; ++*next) {
        const point_id point = device->outputs[*next];
        if (!io_output_is_at(io, field, point, dictionary->info[point].safe))
            text_append(text, size, "%s%s", *text ? ", " : "", dictionary_title(dictionary, point).text);
    }
    return *text != '\0';
}
