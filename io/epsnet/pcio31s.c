/* PCIO-31S: 8 inputs with counters and period meters, and 8 outputs. */
#include "core/text.h"
#include "io/epsnet/epsnet.h"

#include <string.h>

/* After a power cut the module has the settings of its flash, and does not say so. */
enum { CHECK_MS = 10 * SECOND_MS };

struct pcio_settings {
    int64_t answer_delay_ms, watchdog_ms, filter_low_ms, filter_high_ms;
    bool save;
};

struct memory {
    struct epsnet_master master;
    int64_t check_due_ms;
    bool saved;
};

static const struct setting settings[] = {
    DURATION(struct pcio_settings, answer_delay, .fallback = "10ms", .low = 1, .high = 255),
    DURATION(struct pcio_settings, watchdog, .fallback = "10s", .low = PCIO_TIMEOUT_STEP_MS,
             .high = 65535.0 * PCIO_TIMEOUT_STEP_MS),
    DURATION(struct pcio_settings, filter_low, .fallback = "5ms", .high = 255),
    DURATION(struct pcio_settings, filter_high, .fallback = "5ms", .high = 255),
    FLAG(struct pcio_settings, save, .fallback = "no"),
    {0},
};

static bool place(const struct device *device, point_id point, const struct section *section, struct channel *channel,
                  struct error *error)
{
    static const char *const kinds[] = {"raw", "input", "output", "counter", "period", NULL};
    static const int offsets[] = {PCIO_RAW, PCIO_FILTERED, PCIO_OUTPUTS, PCIO_COUNTERS, PCIO_PERIODS};
    char copy[64], *rest = copy;
    int number;
    (void)device, (void)section;
    text_copy(copy, sizeof copy, channel->address);
    const char *word = text_word(&rest);
    const int kind = settings_choose(word ? word : "", kinds, error);
    if (kind < 0 || !rest || !integer_parse(text_trim(rest), &number) || number < 0 || number >= PCIO_CHANNELS)
        return FAIL(error, "expected input, raw, output, counter or period, and a number from 0 to 7");
    const bool binary = offsets[kind] < PCIO_COUNTERS;
    channel->area = PCIO_PROCESS;
    channel->index = offsets[kind] + (binary ? 0 : 2 * number);
    channel->bit = binary ? number : -1;
    channel->width = 2;
    channel->format = FORMAT_UINT16;
    channel->order = ORDER_DCBA;
    return (binary == point_has(point, TRAIT_BINARY) &&
            (offsets[kind] == PCIO_OUTPUTS) == point_has(point, TRAIT_OUTPUT)) ||
           FAIL(error, "\"%s\" cannot serve %s", kinds[kind], point_name(point).text);
}

static bool write_settings(struct poll *poll, struct memory *memory, int offset, const void *bytes, int count)
{
    struct epsnet_message request = epsnet_request(EPSNET_WRITE, EPSNET_WRITE_N), answer;
    epsnet_add_block(&request, PCIO_SETTINGS, offset, count);
    epsnet_add(&request, bytes, (size_t)count);
    return epsnet_ask(&memory->master, &request, 0, &answer, &poll->error) == EPSNET_ANSWERED;
}

/* The speed and the flash command lie between these parts, and are left alone. */
static bool keep_settings(struct poll *poll, struct memory *memory)
{
    static const int parts[][2] = {
        {PCIO_DELAY, 1}, {PCIO_TIMEOUT, 2}, {PCIO_FILTER_LOW, PCIO_CHANNELS}, {PCIO_FILTER_HIGH, PCIO_CHANNELS}};
    const struct pcio_settings *own = poll->device->settings;
    uint8_t found[PCIO_SETTINGS_SIZE], wanted[PCIO_SETTINGS_SIZE] = {[PCIO_DELAY] = (uint8_t)own->answer_delay_ms};
    number_encode(wanted + PCIO_TIMEOUT, FORMAT_UINT16, ORDER_DCBA,
                  ceil((double)own->watchdog_ms / PCIO_TIMEOUT_STEP_MS));
    memset(wanted + PCIO_FILTER_LOW, (int)own->filter_low_ms, PCIO_CHANNELS);
    memset(wanted + PCIO_FILTER_HIGH, (int)own->filter_high_ms, PCIO_CHANNELS);
    if (epsnet_read(&memory->master, PCIO_SETTINGS, 0, found, sizeof found, &poll->error) != EPSNET_ANSWERED)
        return false;
    bool changed = false;
    for (size_t i = 0; i < COUNT(parts); i++) {
        const bool differs = memcmp(found + parts[i][0], wanted + parts[i][0], (size_t)parts[i][1]) != 0;
        if (differs && !write_settings(poll, memory, parts[i][0], wanted + parts[i][0], parts[i][1]))
            return false;
        changed |= differs;
    }
    memory->check_due_ms = poll->now_ms + CHECK_MS;
    /* Once at most, so that a module that will not keep them does not wear out. */
    if (!changed || !own->save || memory->saved)
        return true;
    memory->saved = true;
    return write_settings(poll, memory, PCIO_FLASH, "save", 4);
}

static bool poll_module(struct poll *poll)
{
    const struct device *device = poll->device;
    struct memory *memory = poll->memory;
    const bool writing = poll->field->outputs_ready;
    struct epsnet_message request = epsnet_request(EPSNET_READ, writing ? EPSNET_WANDR_N : EPSNET_READ_N), answer;
    uint8_t outputs[2] = {0};
    for (int i = 0; i < device->point_count; i++)
        if (point_has(device->points[i], TRAIT_OUTPUT))
            mapping_give(&poll->io->channel[device->points[i]], device->points[i],
                         poll->field->output[device->points[i]], outputs);
    epsnet_add_block(&request, PCIO_PROCESS, 0, PCIO_PROCESS_SIZE);
    if (writing) {
        epsnet_add_block(&request, PCIO_PROCESS, PCIO_OUTPUTS, sizeof outputs);
        epsnet_add(&request, outputs, sizeof outputs);
    }
    if (!epsnet_poll_ready(poll, &memory->master, 38400) ||
        (!poll->raw && poll->now_ms >= memory->check_due_ms && !keep_settings(poll, memory)) ||
        epsnet_ask(&memory->master, &request, PCIO_PROCESS_SIZE, &answer, &poll->error) != EPSNET_ANSWERED) {
        memory->check_due_ms = 0;
        return false;
    }
    for (int i = 0; i < device->point_count; i++)
        mapping_take(poll, device->points[i], answer.data + poll->io->channel[device->points[i]].index);
    return true;
}

const struct driver pcio31s_driver = {.name = "pcio-31s",
                                      EPSNET_DRIVER,
                                      .writes_all = true,
                                      .settings = settings,
                                      .settings_size = sizeof(struct pcio_settings),
                                      .memory_size = sizeof(struct memory),
                                      .configure = epsnet_check_unit,
                                      .place = place,
                                      .poll = poll_module};
