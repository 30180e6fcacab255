#include "sim/devices/teco.h"

#include "core/process/image.h"

#include <string.h>

void teco_power_on(struct teco *teco)
{
    uint8_t *settings = teco->memory[PCIO_SETTINGS];
    if (teco->device->driver != &pcio31s_driver)
        return;
    memcpy(settings, (const uint8_t[]){10, 38, 600 % 256, 600 / 256}, 4);
    memset(settings + PCIO_FILTER_LOW, 5, PCIO_CHANNELS);
    memset(settings + PCIO_FILTER_HIGH, 5, PCIO_CHANNELS);
}

static void exchange(struct teco *teco, point_id point, uint8_t *bytes)
{
    const struct channel *channel = &teco->io->channel[point];
    if (point_has(point, TRAIT_OUTPUT))
        teco->terminals[point] = mapping_decode(channel, bytes) * channel->scale + channel->offset;
    else if (channel->coding && is_bad(teco->terminals[point]))
        number_encode(bytes, channel->format, channel->order, tc600_over_range((enum tc600_coding)channel->coding));
    else
        mapping_give(channel, point, teco->terminals[point], bytes);
}

static void filter_input(struct teco *teco, int input, bool was)
{
    uint8_t *process = teco->memory[PCIO_PROCESS], *counter = process + PCIO_COUNTERS + 2 * input;
    const bool level = process[PCIO_RAW] >> input & 1;
    const int64_t now_ms = teco->now_ms;
    teco->changed_ms[input] = level == was ? teco->changed_ms[input] : now_ms;
    if (level != (process[PCIO_FILTERED] >> input & 1) &&
        now_ms - teco->changed_ms[input] >=
            teco->memory[PCIO_SETTINGS][(level ? PCIO_FILTER_HIGH : PCIO_FILTER_LOW) + input]) {
        process[PCIO_FILTERED] ^= (uint8_t)(1 << input);
        number_encode(counter, FORMAT_UINT16, ORDER_DCBA, (little_endian16(counter) + level) % 0x10000);
        teco->period_ms[input] = level ? now_ms - teco->rose_ms[input] : teco->period_ms[input];
        teco->rose_ms[input] = level ? now_ms : teco->rose_ms[input];
    }
    /* Once the pulses stop, the period grows. */
    number_encode(process + PCIO_PERIODS + 2 * input, FORMAT_UINT16, ORDER_DCBA,
                  fmax((double)teco->period_ms[input], (double)(now_ms - teco->rose_ms[input])));
}

static void tick_pcio(struct teco *teco)
{
    uint8_t *process = teco->memory[PCIO_PROCESS];
    const uint8_t before = process[PCIO_RAW];
    if (teco->now_ms - teco->heard_ms >
        (int64_t)little_endian16(teco->memory[PCIO_SETTINGS] + PCIO_TIMEOUT) * PCIO_TIMEOUT_STEP_MS)
        process[PCIO_OUTPUTS] = 0;
    for (int i = 0; i < teco->device->point_count; i++) {
        const point_id point = teco->device->points[i];
        if (point_has(point, TRAIT_BINARY))
            exchange(teco, point, process + (point_has(point, TRAIT_OUTPUT) ? PCIO_OUTPUTS : PCIO_RAW));
    }
    for (int input = 0; input < PCIO_CHANNELS; input++)
        filter_input(teco, input, before >> input & 1);
}

static void tick_outstation(struct teco *teco, int number)
{
    const struct cd_settings *own = teco->device->settings;
    uint8_t *in = teco->memory[EPSNET_R] + cd_zone(own, number, false),
            *out = teco->memory[EPSNET_R] + cd_zone(own, number, true);
    const bool slave = teco->device->driver == &cd7252_driver;
    const bool commanded = !slave && (out[0] ^ teco->heard_control[number]) & CD_ALTS && out[0] & CD_SCOM;
    const int refusal = number == own->emulate_rejecting ? CD_REJECTED : number == own->emulate_busy ? CD_BUSY : 0;
    teco->heard_control[number] = out[0];
    if (!slave && out[0] & CD_DISC) {
        in[0] &= CD_ALTR;
        return;
    }
    if (number == own->emulate_silent) {
        in[1] = CD_SILENT;
        return;
    }
    in[0] = (uint8_t)((in[0] + 0x20) | CD_COM);
    in[2] = (uint8_t)own->receive.of[number];
    if (commanded) {
        in[0] = (uint8_t)((in[0] & CD_ALTR) | CD_COM | (out[0] & CD_RAC ? CD_ACK | (refusal ? CD_EREC : 0) : 0));
        in[1] = (uint8_t)(out[0] & CD_RAC ? refusal : 0);
    }
    for (int i = 0; i < teco->device->point_count; i++) {
        const point_id point = teco->device->points[i];
        const struct channel *channel = &teco->io->channel[point];
        const bool output = point_has(point, TRAIT_OUTPUT);
        if (channel->area == number && channel->index >= 0 && (!output || slave || (commanded && !refusal)))
            exchange(teco, point, (output ? out : in) + CD_HEAD + channel->index);
    }
}

void teco_tick(struct teco *teco, int64_t now_ms)
{
    const struct device *device = teco->device;
    teco->now_ms = now_ms;
    if (device->driver == &pcio31s_driver) {
        tick_pcio(teco);
    } else if (device->driver == &tc600_driver) {
        for (int i = 0; i < device->point_count; i++) {
            const struct channel *channel = &teco->io->channel[device->points[i]];
            exchange(teco, device->points[i], teco->memory[channel->area] + channel->index);
        }
    } else {
        for (int i = 0; i < ((const struct cd_settings *)device->settings)->receive.count; i++)
            tick_outstation(teco, i);
    }
}
