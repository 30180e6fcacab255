#include "io/condition.h"

#include "core/process/sensor.h"
#include "io/driver.h"

#include <string.h>

void io_state_init(struct io_state *state)
{
    memset(state, 0, sizeof *state);
    for (int point = 0; point < PHYSICAL_END; point++)
        state->input[point].raw = state->input[point].published = BAD;
}

/* Only AD points come in steps. Gates may have moved their span from what the plant file says. */
static struct range span_now(const struct channel *channel, const struct image *image, point_id point)
{
    if (!channel->in_steps)
        return (struct range){channel->low, channel->high};
    return (struct range){image->value[POINT_ADSM + point - POINT_AD], image->value[POINT_ADHM + point - POINT_AD]};
}

static double to_units(const struct channel *channel, struct range span, double raw)
{
    /* With no span, any temperature would read the same. */
    if (channel->in_steps && span.low == span.high)
        return BAD;
    if (channel->in_steps)
        raw = span.low + raw * (span.high - span.low) * (1.0 / FULL_SCALE);
    return raw + channel->correction;
}

double io_convert(const struct channel *channel, point_id point, double sample)
{
    if (point_is_analog(point))
        return to_units(channel, (struct range){channel->low, channel->high}, sample);
    if (!channel->invert)
        return sample;
    return point_in(point, POINT_DA, ANALOG_OUTPUTS) ? channel->low + channel->high - sample : 1 - sample;
}

static bool has_range(const struct point_info *info)
{
    return info->low > point_family(POINT_AD)->low || info->high < point_family(POINT_AD)->high;
}

static bool is_plausible(const struct channel *channel, struct range span, const struct point_info *info, double sample)
{
    /* A converter at its end means a broken or shorted sensor, unless the plant file gives a range. */
    if (channel->in_steps && (sample <= 0 || sample >= FULL_SCALE) && !has_range(info))
        return false;
    return sensor_is_plausible(info, to_units(channel, span, sample));
}

static void reject_sample(struct input_state *input, double sample)
{
    input->implausible = is_bad(sample) ? 0 : input->implausible + (input->implausible < IMPLAUSIBLE_SAMPLES);
    if (is_bad(sample) || input->implausible == IMPLAUSIBLE_SAMPLES)
        input->raw = BAD;
}

/* A rate limit, then a first-order filter. */
static double filter_samples(const struct channel *channel, double raw, const double *sample, const double *end)
{
    const double limit = channel->in_steps && !channel->slow ? channel->max_step : 0;
    if (is_bad(raw))
        raw = *sample++;
    if (limit <= 0 && !channel->filter)
        return end[-1];
    const double share = 1.0 / (channel->filter + 1);
    /* The samples are equal, so a limit that does not hold back the first holds back none. */
    if (channel->filter && sample < end && (limit <= 0 || fabs(*sample - raw) <= limit)) {
        double left = raw - *sample;
        for (ptrdiff_t count = end - sample; count > 0; count--)
            left *= 1 - share;
        return *sample + left;
    }
    for (; sample < end; sample++) {
        const double limited = limit > 0 ? clamp(*sample, raw - limit, raw + limit) : *sample;
        raw = channel->filter ? raw + (limited - raw) * share : limited;
    }
    return raw;
}

static double condition_analog(const struct channel *channel, struct range span, const struct point_info *info,
                               struct input_state *input, const struct reading *reading)
{
    const double *const last = reading->sample + reading->count;
    /* Equal samples in a row are judged once. */
    for (const double *sample = reading->sample, *end; sample < last; sample = end) {
        end = sample + 1;
        if (!is_plausible(channel, span, info, *sample)) {
            reject_sample(input, *sample);
            continue;
        }
        while (end < last && *end == *sample)
            end++;
        input->implausible = 0;
        input->raw = filter_samples(channel, input->raw, sample, end);
    }
    return to_units(channel, span, input->raw);
}

static void count_edge(struct image *image, point_id point)
{
    double *edges = &image->value[POINT_B_CTC + point - POINT_I];
    *edges = *edges >= UINT16_MAX ? 0 : *edges + 1;
}

static void take_levels(const struct channel *channel, struct input_state *input, const struct reading *reading,
                        struct image *image, point_id point)
{
    for (int i = 0; i < reading->count; i++) {
        const double level = reading->sample[i];
        if (level == !channel->invert && input->raw == channel->invert)
            count_edge(image, point);
        input->raw = level;
    }
}

static void count_sample(const struct channel *channel, struct input_state *input, double sample)
{
    if (fabs(sample) < ABSURD) {
        input->implausible = 0;
        input->sum += counter_take(&input->counter, channel->wrap_bits, sample) * channel->scale;
        return;
    }
    input->implausible = is_bad(sample) ? 0 : input->implausible + (input->implausible < IMPLAUSIBLE_SAMPLES);
    input->counter.away |= is_bad(sample) || input->implausible == IMPLAUSIBLE_SAMPLES;
}

static double condition_counter(const struct channel *channel, struct input_state *input, const struct reading *reading,
                                double shown, int step_ms)
{
    if (!is_bad(shown) && shown != input->published)
        input->sum = input->held = shown; /* someone wrote to it */
    /* Only an absurd sample, taken in by an earlier version, can have made such a total. */
    if (fabs(input->sum) > ABSURD)
        input->sum = 0;
    if (fabs(input->held) >= ABSURD)
        input->held = 0;
    for (int i = 0; i < reading->count; i++)
        count_sample(channel, input, reading->sample[i]);
    if (channel->clear_ms)
        input->counted_ms += step_ms;
    if (channel->clear_ms && input->counted_ms >= channel->clear_ms) {
        input->counted_ms %= channel->clear_ms;
        input->held = input->sum;
        input->sum = 0;
    }
    input->published = channel->clear_ms ? input->held : input->sum;
    if (input->counter.away || !input->counter.known)
        input->published = BAD;
    return input->published;
}

static void watch_device(const struct device *device, struct device_state *state, const struct health *health,
                         int step_ms)
{
    const bool answered = health->answers != state->answers;
    state->answers = health->answers;
    state->poll_failed = health->errors != state->errors;
    state->errors = health->errors;
    state->heard |= answered;
    state->quiet_ms = answered ? 0 : state->quiet_ms + step_ms;
    state->silent = state->quiet_ms >= device->timeout_ms + device->period_ms - SAMPLE_MS;
    /* A lost broker is told of long before its points time out, but one that only restarts is not. */
    state->silent |= device->driver->reports && state->quiet_ms >= MINUTE_MS;
}

static void watch_reported_input(const struct device *device, const struct device_state *state,
                                 struct input_state *input, struct reading *reading, point_id point, int step_ms)
{
    reports_take(&input->reports, reading, step_ms, device->timeout_ms);
    /* Its first report may be hours away: nobody waits for it, and until the timeout its absence is no fault. */
    input->seen |= reading->count > 0 || state->answers > 0 || state->errors > 0;
    input->heard = !state->silent && (input->reports.any || reading->count > 0);
    /* The verdict on a wild report cannot wait for two more. */
    if (reading->count > 0 && !point_has(point, TRAIT_BINARY))
        input->implausible = IMPLAUSIBLE_SAMPLES - 1;
}

/* Here `quiet_ms` is the time since the last periodic request, and `silent` that the last one failed. */
static void watch_request(const struct device *device, struct device_state *state, struct field *field, int index,
                          const struct scan *scan)
{
    const struct health *health = &field->health[index];
    double *value = scan->image->value;
    const point_id start = REQUEST_FLAG(device->request);
    if (health->answers > state->answers || health->errors > state->errors) {
        state->silent = health->answers == state->answers;
        state->heard |= !state->silent;
        if (device->request)
            value[start] = 0;
        if (device->request && !device->no_result)
            value[start + 1] = state->silent;
    }
    state->answers = health->answers;
    state->errors = health->errors;
    state->quiet_ms += scan->step_ms;
    const bool due = device->period_ms && (!state->asked || state->quiet_ms >= device->period_ms);
    /* Sending is an output: it waits until the values are known, and stops while outputs are blocked. */
    if (field->wanted[index] || (!due && !(device->request && is_on(value[start]))) ||
        (device->sources[0] && !(scan->outputs_live && field->outputs_ready)))
        return;
    field->wanted[index] = state->asked = true;
    state->quiet_ms = due ? 0 : state->quiet_ms;
    for (int i = 0; i < SOURCES; i++)
        field->outgoing[index][i] = value[device->sources[i]];
}

/* A cell that a loop takes for a sensor may have been given anything, by a server or by the store. */
static void reject_implausible_cells(const struct scan *scan)
{
    const struct dictionary *dictionary = scan->dictionary;
    for (size_t i = 0; i < dictionary->sensor_cell_count; i++) {
        const point_id point = dictionary->sensor_cells[i];
        if (!sensor_fits_role(&dictionary->info[point], scan->image->value[point]))
            scan->image->value[point] = BAD;
    }
}

__attribute__((noinline)) static void watch_unusual_input(const struct io_settings *io, struct io_state *state,
                                                          struct reading *reading, point_id point, int step_ms)
{
    const int device = io->channel[point].device;
    struct input_state *input = &state->input[point];
    if (io->devices[device].driver->reports) {
        watch_reported_input(&io->devices[device], &state->device[device], input, reading, point, step_ms);
        return;
    }
    *reading = (struct reading){1, {BAD}};
    input->heard = false;
    input->seen = true;
}

/* `unusual` has a bit for each device that is silent or sends reports. */
static inline void watch_input(const struct io_settings *io, struct io_state *state, struct reading *reading,
                               point_id point, uint64_t unusual, int step_ms)
{
    if (unusual && unusual >> io->channel[point].device & 1)
        watch_unusual_input(io, state, reading, point, step_ms);
    else if (reading->count > 0)
        state->input[point].heard = state->input[point].seen = true;
}

/* The inputs stand in the order of their points: analogue ones, counters, and binary ones. */
__attribute__((noinline)) static void condition_inputs(const struct io_settings *io, struct io_state *state,
                                                       struct field *field, uint64_t unusual, const struct scan *scan)
{
    struct image *image = scan->image;
    const point_id *next = io->inputs, *const end = next + io->input_count;
    for (; next < end && *next < POINT_C; next++) {
        const point_id point = *next;
        const struct channel *channel = &io->channel[point];
        struct reading *reading = &field->input[point];
        watch_input(io, state, reading, point, unusual, scan->step_ms);
        image->value[point] = condition_analog(channel, span_now(channel, image, point), &scan->dictionary->info[point],
                                               &state->input[point], reading);
        reading->count = 0;
    }
    for (; next < end && *next < POINT_I; next++) {
        const point_id point = *next;
        const struct channel *channel = &io->channel[point];
        struct input_state *input = &state->input[point];
        struct reading *reading = &field->input[point];
        watch_input(io, state, reading, point, unusual, scan->step_ms);
        counter_wait(&input->counter, scan->step_ms, io->devices[channel->device].period_ms,
                     state->device[channel->device].poll_failed);
        image->value[point] = condition_counter(channel, input, reading, image->value[point], scan->step_ms);
        reading->count = 0;
    }
    for (; next < end; next++) {
        const point_id point = *next;
        struct reading *reading = &field->input[point];
        if (unusual || reading->count) {
            watch_input(io, state, reading, point, unusual, scan->step_ms);
            take_levels(&io->channel[point], &state->input[point], reading, image, point);
            reading->count = 0;
        }
        image->value[point] = io->channel[point].invert ? 1 - state->input[point].raw : state->input[point].raw;
    }
}

void io_condition(const struct io_settings *io, struct io_state *state, struct field *field, const struct scan *scan)
{
    _Static_assert(DEVICES <= 64, "each device has a bit");
    uint64_t unusual = 0;
    for (int i = 0; i < io->device_count; i++) {
        const struct device *device = &io->devices[i];
        if (device->driver->on_request)
            watch_request(device, &state->device[i], field, i, scan);
        else
            watch_device(device, &state->device[i], &field->health[i], scan->step_ms);
        unusual |= (uint64_t)(state->device[i].silent || device->driver->reports) << i;
    }
    condition_inputs(io, state, field, unusual, scan);
    if (io->channel[POINT_SPARE].device >= 0)
        scan->image->value[POINT_TUP9] = scan->image->value[POINT_SPARE];
    reject_implausible_cells(scan);
}

void io_count_edges(struct io_state *state, struct image *image)
{
    for (int i = 0; i < BINARY_INPUTS; i++) {
        const point_id point = point_at(POINT_I, i);
        if (image->value[point] == 1 && state->input[point].raw == 0)
            count_edge(image, point);
        state->input[point].raw = image->value[point];
    }
}

void io_convert_counters(const struct io_settings *io, struct image *image)
{
    for (int i = 0; i < io->converted_count; i++) {
        const struct channel *channel = &io->channel[io->converted[i]];
        image->value[channel->to] =
            image->value[io->converted[i]] * channel->weight + io->channel[channel->to].correction;
    }
}

bool io_has_settled(const struct io_settings *io, const struct io_state *state, const struct field *field)
{
    for (int i = 0; i < io->input_count; i++) {
        const point_id point = io->inputs[i];
        const int device = io->channel[point].device;
        if (!state->input[point].seen && !field->health[device].errors && io->devices[device].period_ms)
            return false;
    }
    return true;
}
