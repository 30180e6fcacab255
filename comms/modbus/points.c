#include "comms/modbus/points.h"

#include "comms/map.h"
#include "comms/modbus/slave.h"
#include "comms/numbers.h"
#include "core/process/image.h"
#include "core/text.h"

#include <string.h>

enum { QUALITY_BITS = 10000 };

/* Each point appears three times among the registers. */
static const struct view {
    int first, width;
    enum number_format format;
    const char *name;
} views[] = {{0, 2, FORMAT_FLOAT32, "float32"},
             {10000, 1, FORMAT_INT16, "int16, tenths"},
             {20000, 4, FORMAT_FLOAT64, "float64"}};

static const struct view *view_of(const struct modbus_span *span)
{
    for (const struct view *view = views; view < views + COUNT(views); view++)
        if (span->first >= view->first && span->first + span->count <= view->first + view->width * MAP_SLOTS)
            return view;
    return NULL;
}

static double scale_of(const struct view *view, point_id point)
{
    return view->format == FORMAT_INT16 && !point_has(point, TRAIT_BINARY) ? 10 : 1;
}

static bool has_unit(struct call *call, int unit)
{
    return unit == call->settings->address ||
           (call->settings->listen.transport == TRANSPORT_TCP && (unit == 0 || unit == 255));
}

static enum modbus_exception read_bits(const double *values, struct modbus_span *span)
{
    const bool quality = span->first >= QUALITY_BITS;
    const int first = span->first - (quality ? QUALITY_BITS : 0);
    if (first + span->count > MAP_SLOTS)
        return MODBUS_NO_ADDRESS;
    for (int i = 0; i < span->count; i++) {
        const point_id point = map_point(first + i);
        span->data[i] = point && (quality ? !is_bad(values[point]) : is_on(values[point]));
    }
    return MODBUS_DONE;
}

static enum modbus_exception read_points(struct call *call, struct modbus_span *span)
{
    const double *values = call->access->values(call->access);
    const struct view *view = view_of(span);
    if (span->area < AREA_INPUT)
        return read_bits(values, span);
    if (!view)
        return MODBUS_NO_ADDRESS;
    /* A request may begin and end within a value, so whole values are laid out and the part is cut from them. */
    const int first = (span->first - view->first) / view->width, skipped = (span->first - view->first) % view->width;
    for (int i = 0; i * view->width < skipped + span->count; i++) {
        const point_id point = map_point(first + i);
        const double value = point ? values[point] * scale_of(view, point) : BAD;
        number_encode(span->data + 2 * i * view->width, view->format, ORDER_ABCD,
                      view->format == FORMAT_INT16 && value < -INT16_MAX ? -INT16_MAX : value);
    }
    memmove(span->data, span->data + 2 * skipped, 2 * (size_t)span->count);
    return MODBUS_DONE;
}

static enum modbus_exception write_points(struct call *call, const struct modbus_span *span)
{
    static const enum modbus_exception answers[] = {[WRITE_DONE] = MODBUS_DONE,
                                                    [WRITE_NOT_LISTED] = MODBUS_NO_ADDRESS,
                                                    [WRITE_OUT_OF_RANGE] = MODBUS_BAD_VALUE,
                                                    [WRITE_FAILED] = MODBUS_FAILURE};
    static const struct view bits = {0, 1, FORMAT_UINT8, ""};
    const struct view *view = span->area == AREA_COIL ? &bits : view_of(span);
    struct point_write writes[sizeof span->data];
    /* Half a value is never written. */
    if (!view || (span->first - view->first) % view->width || span->count % view->width)
        return MODBUS_NO_ADDRESS;
    const int count = span->count / view->width;
    for (int i = 0; i < count; i++) {
        const point_id point = map_point((span->first - view->first) / view->width + i);
        const double value =
            number_decode(span->data + (size_t)i * format_size(view->format), view->format, ORDER_ABCD) /
            scale_of(view, point);
        if (view == &bits && !point_has(point, TRAIT_BINARY))
            return MODBUS_NO_ADDRESS;
        writes[i] = (struct point_write){point, view->format == FORMAT_FLOAT32 ? number_from_float(value) : value};
    }
    return answers[call_write(call, writes, (size_t)count)];
}

static void answer(struct call *call)
{
    modbus_answer(call, &(struct modbus_memory){has_unit, read_points, write_points});
}

static int map(point_id point, struct map_row *rows)
{
    const bool binary = point_has(point, TRAIT_BINARY);
    for (size_t i = 0; i < COUNT(views); i++) {
        rows[i].format = binary && views[i].format == FORMAT_INT16 ? "int16" : views[i].name;
        text_format(rows[i].place, sizeof rows[i].place, "register %d",
                    views[i].first + views[i].width * map_slot(point));
    }
    rows[COUNT(views)].format = "bit";
    text_format(rows[COUNT(views)].place, sizeof rows->place, "coil %d", map_slot(point));
    return (int)COUNT(views) + binary;
}

const struct protocol modbus_protocol = {
    .name = "modbus",
    MODBUS_FRAMING,
    .lowest_address = 1,
    .highest_address = 247,
    .answer = answer,
    .refuse = modbus_refuse,
    .map = map,
};
