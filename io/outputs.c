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
    return __builtin_expect(channel->invert, false) ? io_convert(channel, point, value) : value;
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

__attribute__((noinline)) static void follow_undelivered(const struct io_settings *io, struct output_watch *watch,
                                                         const struct field *field, point_id point,
                                                         struct delivery *delivery, int step_ms)
{
    const struct channel *channel = &io->channel[point];
    const struct device *device = &io->devices[channel->device];
    const struct receipt *receipt = &field->receipt[point];
    if (receipt->count != watch->receipts)
        *watch = (struct output_watch){.receipts = receipt->count};
    if (field->outputs_ready)
        watch->waiting_ms += step_ms;
    delivery->confirmed = receipt->count != 0;
    delivery->value = receipt->count ? invert(channel, point, receipt->value) : 0;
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
    for (int i = 0; i < io->device_count; i++) {
        const struct device *device = &io->devices[i];
        const bool silent = state->device[i].silent;
        const int64_t unnoticed_ms = device->period_ms + USUAL_REFRESH_MS;
        for (const point_id *next = device->outputs, *end = next + device->output_count; next < end; next++) {
            const point_id point = *next;
            const struct receipt *receipt = &field->receipt[point];
            struct delivery *delivery = &image->delivery[point];
            /* Field by field, which is twice as fast as a copy of the whole. */
            delivery->wired = delivery->confirmed = true;
            delivery->lost = silent;
            delivery->unnoticed_ms = unnoticed_ms;
            delivery->doubt_ms = 0;
            if (receipt->confirmed && !receipt->failed) {
                watches->of[point] = (struct output_watch){.receipts = receipt->count};
                delivery->value = invert(&io->channel[point], point, receipt->value);
            } else {
                follow_undelivered(io, &watches->of[point], field, point, delivery, step_ms);
            }
        }
    }
}

void io_write_output(const struct io_settings *io, struct field *field, point_id point, double value)
{
    const struct channel *channel = &io->channel[point];
    if (value != 0 && channel->partner && !io_output_is_at(io, field, channel->partner, 0))
        value = 0;
    field_set_output(field, point, invert(channel, point, value));
}

__attribute__((noinline)) static void change_output(const struct io_settings *io, struct field *field, point_id point,
                                                    double value, double safe)
{
    const double before = field->output[point];
    io_write_output(io, field, point, is_bad(value) ? safe : value);
    /* These cannot wait out a long period. An analogue value that only drifts can. */
    if (field->output[point] != before && (is_relay(point) || is_bad(value) || value == 0 || value == safe))
        field->wanted[io->channel[point].device] = true;
}

void io_write_outputs(const struct io_settings *io, const struct dictionary *dictionary, const struct image *image,
                      struct field *field)
{
    for (const point_id *next = io->outputs, *end = next + io->output_count; next < end; next++) {
        const point_id point = *next;
        const struct channel *channel = &io->channel[point];
        const double value = image ? image->value[point] : BAD;
        if (value != field->output[point] || channel->invert || (channel->partner && value != 0))
            change_output(io, field, point, value, dictionary->info[point].safe);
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
