#include "loops/four_point.h"

#include "core/polyline.h"

static const struct setting shared_settings[] = {
    NUMBER(struct four_point_settings, outdoor_points, .fallback = "-15 -5 5 15", .low = -1e6, .high = 1e6),
    {0},
};

static const struct setting four_point_settings[] = {
    SETTING("outdoor", SETTING_POINTS, struct four_point_settings, weather.sensor, .use = USE_READ_NUMBER,
            .required = true),
    NUMBER(struct four_point_settings, flow_points, .required = true, .low = -1e6, .high = 1e6),
    NUMBER(struct four_point_settings, min, .fallback = "0", .low = -1e6, .high = 1e6),
    NUMBER(struct four_point_settings, max, .fallback = "130", .low = -1e6, .high = 1e6),
    NUMBER(struct four_point_settings, ramp, .fallback = "0", .high = 1000, .unit = "K/min"),
    NUMBER(struct four_point_settings, shift, .fallback = "0", .low = -100, .high = 100, .unit = "K"),
    SETTING("outdoor_fallback", SETTING_NUMBERS, struct four_point_settings, weather.fallback, .low = -1e6,
            .high = 1e6),
    {0},
};

/* The curve's input may be any quantity. Points that begin in the cold and end under 40 are the weather's. */
static bool follows_the_weather(const struct four_point_settings *loop, enum sensor_quantity quantity)
{
    const double first = loop->outdoor_points[0], last = loop->outdoor_points[3];
    if (quantity == QUANTITY_OTHER || first < -60 || last > 40)
        return false;
    return first < 0 || (quantity == QUANTITY_CELSIUS && first <= 10);
}

static bool is_outdoor_sensor(const struct point_info *info)
{
    const struct range outdoor = sensor_role_range(ROLE_OUTDOOR);
    return info->plausible.low == outdoor.low && info->plausible.high == outdoor.high;
}

static void give_role(struct four_point_settings *loop, struct reader *reader)
{
    const point_id sensor = loop->weather.sensor;
    const enum sensor_quantity quantity = sensor_quantity(reader, sensor);
    const struct range water = sensor_role_range(ROLE_WATER);
    if (follows_the_weather(loop, quantity) || is_outdoor_sensor(&reader->dictionary->info[sensor])) {
        sensor_give_role(reader, sensor, ROLE_OUTDOOR);
        return;
    }
    if (quantity == QUANTITY_CELSIUS)
        sensor_narrow(reader, sensor,
                      (struct range){fmin(water.low, 2 * loop->outdoor_points[0]),
                                     fmax(water.high, 2 * loop->outdoor_points[3])});
    /* The season says nothing of another quantity. */
    if (is_bad(loop->weather.fallback))
        loop->weather.fallback = 0;
}

int four_point_read(struct four_point_settings settings[FOUR_POINT_LOOPS], struct reader *reader)
{
    struct four_point_settings shared = {0};
    struct section *section = document_section(reader->document, "rs4b");
    const double *x = shared.outdoor_points;
    if (settings_read(reader, section, shared_settings, &shared) && !(x[0] < x[1] && x[1] < x[2] && x[2] < x[3]))
        settings_error(reader, section, "outdoor_points", "they must rise from left to right");
    int count = 0;
    for (int i = 0; i < FOUR_POINT_LOOPS; i++) {
        if (!(section = document_numbered(reader->document, "rs4b", i)))
            continue;
        struct four_point_settings *loop = &settings[count++];
        *loop = shared;
        loop->index = i;
        if (settings_read(reader, section, four_point_settings, loop)) {
            settings_check_limits(reader, section, loop->min, loop->max);
            give_role(loop, reader);
        }
        reader->dictionary->info[POINT_POSKR + i].initial = loop->shift;
        reader->dictionary->info[POINT_DTEKV + i].initial = loop->ramp;
    }
    return count;
}

static void work_out_curve(struct four_point *loop, const struct four_point_settings *settings, double *value)
{
    loop->started = true;
    loop->outdoor = loop->weather.value;
    loop->curve = polyline_at(settings->outdoor_points, settings->flow_points, 4, loop->outdoor);
    loop->shift = value[POINT_POSKR];
    value[POINT_TEKV] = clamp(loop->curve - loop->shift, settings->min, settings->max);
}

void four_point_step(struct four_point *loop, const struct four_point_settings *settings, const struct scan *scan)
{
    double *value = scan->image->value + settings->index;
    if (scan_is_awaited(scan, settings->weather.sensor)) {
        loop->started = false;
        return;
    }
    outdoor_step(&loop->weather, &settings->weather, scan);
    /* The first scan works the curve out too, so that nobody reads a 0 until the minute is up. */
    if (!loop->started || scan->new_minute)
        work_out_curve(loop, settings, value);
    if (scan->new_minute)
        value[POINT_VEKV] += clamp(value[POINT_TEKV] - value[POINT_VEKV], -value[POINT_DTEKV], value[POINT_DTEKV]);
}

void four_point_explain(const struct four_point *loop, const struct four_point_settings *settings, point_id point,
                        struct branch at)
{
    const int index = settings->index;
    const double *value = at.explanation->image->value;
    if (point == POINT_VEKV + index) {
        const bool arrived = value[point] == value[POINT_TEKV + index];
        explain_point(at, !arrived,
                      value[POINT_DTEKV + index] > 0 ? "moves each minute by at most" : "stays put, as its ramp is 0",
                      point_at(POINT_DTEKV, index));
        explain_point(at, arrived, "toward", point_at(POINT_TEKV, index));
        return;
    }
    const bool limited = loop->curve - loop->shift != value[point];
    outdoor_explain(&loop->weather, &settings->weather,
                    explain(at, !limited, "%s from the curve, for %s °C at the last whole minute",
                            number_rounded(loop->curve, 2).text, number_rounded(loop->outdoor, 2).text));
    explain_point(at, !limited && loop->shift != 0, "less the shift", point_at(POINT_POSKR, index));
    explain(at, limited, "held within %s to %s", number_text(settings->min).text, number_text(settings->max).text);
}
