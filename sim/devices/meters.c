/* Meters that show what their terminals hold. Several kinds may share a line. */
#include "core/process/image.h"
#include "core/text.h"
#include "io/mapping.h"
#include "io/meters/request.h"
#include "sim/devices/remote.h"

#include <string.h>

/* Few, so that a longer list of values takes several telegrams. */
enum { RECORDS_IN_TELEGRAM = 8 };

static double shown(const struct remote *remote, const struct device *device, int index)
{
    const point_id point = device->points[index];
    return point ? mapping_raw(&remote->io->channel[point], point, remote->terminals[point]) : 0;
}

static void add_record(struct frame *body, const struct mbus_choice *choice, double value)
{
    static const struct {
        uint8_t code;
        double steps; /* in a unit */
    } codings[MBUS_QUANTITIES] = {[MBUS_ENERGY] = {0x03, 1},
                                  [MBUS_VOLUME] = {0x13, 1000},
                                  [MBUS_POWER] = {0x2B, 1},
                                  [MBUS_FLOW] = {0x3B, 1000},
                                  [MBUS_FLOW_TEMPERATURE] = {0x59, 100},
                                  [MBUS_RETURN_TEMPERATURE] = {0x5D, 100},
                                  [MBUS_DIFFERENCE] = {0x61, 100},
                                  [MBUS_ON_TIME] = {0x22, 1},
                                  [MBUS_OPERATING_TIME] = {0x26, 1}};
    const struct mbus_record *like = &choice->like;
    if (choice->kind != CHOICE_RECORD || !codings[like->quantity].code || is_bad(value))
        return;
    frame_add_byte(body, 0x86u | (unsigned)like->function << 4 | ((unsigned)like->storage & 1) << 6);
    frame_add_byte(body, ((unsigned)like->subunit & 1) << 6 | ((unsigned)like->tariff & 3) << 4 |
                             ((unsigned)like->storage >> 1 & 15));
    frame_add_byte(body, codings[like->quantity].code);
    const uint64_t steps = (uint64_t)llround(value * choice->divisor * codings[like->quantity].steps);
    for (int i = 0; i < 6; i++)
        frame_add_byte(body, (unsigned)(steps >> 8 * i));
}

static void send_telegram(const struct remote *remote, const struct device *device, int page, struct frame *reply)
{
    const struct mbus_settings *settings = device->settings;
    uint8_t head[15] = {MBUS_RESPONSE, (uint8_t)device->unit, MBUS_VARIABLE, [7] = 0xAD, 0x4D, 1, 4}; /* "SMM", heat */
    struct frame body = {0};
    number_encode(head + 3, FORMAT_UINT32, ORDER_DCBA, settings->id);
    frame_add(&body, head, sizeof head);
    int i = page * RECORDS_IN_TELEGRAM;
    for (; i < device->point_count && i < (page + 1) * RECORDS_IN_TELEGRAM; i++)
        add_record(&body, &settings->chosen[i], shown(remote, device, i));
    frame_add_byte(&body, i < device->point_count ? 0x1F : 0x0F);
    ft12_add(reply, body.bytes, body.size, MBUS_SHORT_BODY);
}

static bool id_matches(uint32_t id, uint32_t pattern)
{
    for (; id || pattern; id >>= 4, pattern >>= 4)
        if ((pattern & 15) != 15 && (pattern & 15) != (id & 15))
            return false;
    return true;
}

static void answer_mbus(struct remote *remote, const struct device *device, struct call *call)
{
    struct meter_state *state = &remote->meters[device - remote->io->devices];
    size_t size;
    const uint8_t *body = ft12_body(call->request.bytes, call->request.size, &size);
    const bool selecting = size == 11 && body[1] == MBUS_SELECTED && body[2] == MBUS_SELECT;
    if (selecting)
        state->selected = id_matches(((const struct mbus_settings *)device->settings)->id,
                                     (uint32_t)number_decode(body + 3, FORMAT_UINT32, ORDER_DCBA));
    if (!size || (body[1] == MBUS_SELECTED ? !state->selected : body[1] != device->unit && body[1] != MBUS_ANYONE))
        return;
    const size_t others = call->reply.size;
    if (selecting || body[0] == MBUS_RESET) {
        state->last_request = 0;
        frame_add_byte(&call->reply, FT12_ACKNOWLEDGE);
    } else if ((body[0] & ~MBUS_COUNT_BIT) == MBUS_REQUEST) {
        state->page = state->last_request ? state->page + (body[0] != state->last_request) : 0;
        state->page *= state->page * RECORDS_IN_TELEGRAM < device->point_count;
        state->last_request = body[0];
        send_telegram(remote, device, state->page, &call->reply);
    }
    /* Two that speak at once garble each other. */
    if (others)
        memset(call->reply.bytes, 0xA5, call->reply.size);
}

static double shown_value(const struct remote *remote, const struct device *device, int which)
{
    for (int i = 0; i < device->point_count; i++)
        if (((const struct text_meter_settings *)device->settings)->chosen[i] == which)
            return shown(remote, device, i);
    return 0;
}

static void answer_text(struct remote *remote, const struct device *device, struct call *call)
{
    const struct text_meter *meter = device->driver->variant;
    const bool hygrometer = meter == &hw3dp_meter || meter == &hd3dp_meter;
    for (int i = 0; i < meter_value_count(meter); i++) {
        const double value = shown_value(remote, device, i);
        struct frame expected = {0};
        char text[48];
        meter->ask(device->unit, meter->values[i].code, &expected);
        if (expected.size != call->request.size || memcmp(expected.bytes, call->request.bytes, expected.size) != 0)
            continue;
        if (hygrometer)
            text_format(text, sizeof text, ">%.3s%+06.1f", (const char *)expected.bytes + 1, value);
        else if (meter == &mt200_meter || meter == &tonava_meter)
            text_format(text, sizeof text, meter == &mt200_meter ? "%.4f" : "%.2f ", value);
        else
            text_format(text, sizeof text, "%07.0f ", value * fmax(1, meter->values[i].divisor));
        frame_add(&call->reply, "", meter == &mt200_meter);
        frame_add(&call->reply, text, strlen(text) + (meter == &mt200_meter));
        if (hygrometer)
            hygrometer_finish(&call->reply, meter == &hd3dp_meter);
    }
}

static int measure(const uint8_t *bytes, size_t count)
{
    const uint8_t *end = memchr(bytes, '\r', count);
    const size_t size = bytes[0] == '!' || bytes[0] == 0 ? 1 : bytes[0] == '/' ? 3 : bytes[0] == 4 ? 4 : 0;
    if (bytes[0] == '#')
        return end ? (int)(end - bytes) + 1 : count < HYGROMETER_REQUEST + 2 ? FRAME_UNFINISHED : NOT_A_FRAME;
    return !size ? mbus_measure(bytes, count) : count < size ? FRAME_UNFINISHED : (int)size;
}

static void answer(struct call *call)
{
    struct remote *remote = call->context;
    for (const struct device *device = remote->io->devices; device < remote->io->devices + remote->io->device_count;
         device++) {
        if (device->line != remote->line)
            continue;
        if (device->driver->poll == mbus_driver.poll && mbus_measure(call->request.bytes, call->request.size) > 0)
            answer_mbus(remote, device, call);
        else if (device->driver->poll == tonava_driver.poll && !call->reply.size)
            answer_text(remote, device, call);
    }
}

const struct protocol meter_devices = {
    .name = "meters", .usual = {9600, 8, 'N', 1}, .measure = measure, .answer = answer};
