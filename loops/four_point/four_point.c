#include "loops/four_point/four_point.h"

#include "core/polyline.h"
#include "loops/weather/outdoor.h"

enum {
    FOUR_POINT_LOOPS = 4,
    POINT_TEKV = POINT_AT_SLOT(3200),
    POINT_VEKV = POINT_AT_SLOT(3210),
    POINT_POSKR = POINT_AT_SLOT(3220),
    POINT_DTEKV = POINT_AT_SLOT(3230),
    POINT_MAXUT = POINT_AT_SLOT(3240),
    POINT_MINUT = POINT_AT_SLOT(3250),
    POINT_TUT = POINT_AT_SLOT(3260), /* by the curve's point, then loop */
    TUT_STEP = 10,
};

struct four_point_settings {
    struct outdoor_settings weather;
    double outdoor_points[4]; /* shared by all four loops */
    double flow_points[4];
    double min, max, ramp, shift;
};

struct four_point {
    bool started;
    struct outdoor weather;
    double outdoor, curve, shift, min, max; /* at the last whole minute */
};

#define CURVE_POINT(number)                                                                                            \
    {                                                                                                                  \
        "TUT" #number, POINT_TUT + ((number)-1) * TUT_STEP, FOUR_POINT_LOOPS, TRAITS_OF_PARAMETER,                     \
            "point " #number " of the curve", "°C", -1e6, 1e6, 0, "rs4b", "flow_points"                                \
    }

static const struct family points[] = {
    {"TEKV", POINT_TEKV, FOUR_POINT_LOOPS, TRAIT_RETAINED | TRAIT_NEEDS_LOOP, "four-point curve value", .unit = "°C"},
    {"VEKV", POINT_VEKV, FOUR_POINT_LOOPS, TRAIT_RETAINED | TRAIT_NEEDS_LOOP, "ramped curve value", .unit = "°C"},
    {"POSKR", POINT_POSKR, FOUR_POINT_LOOPS, TRAIT_WRITABLE, "curve shift", "K", -100, 100, 0, "rs4b", "shift"},
    {"DTEKV", POINT_DTEKV, FOUR_POINT_LOOPS, TRAIT_WRITABLE, "curve ramp", "K/min", 0, 1000, 0, "rs4b", "ramp"},
    {"MAXUT", POINT_MAXUT, FOUR_POINT_LOOPS, TRAITS_OF_PARAMETER, "curve maximum", "°C", -1e6, 1e6, 130, "rs4b", "max"},
    {"MINUT", POINT_MINUT, FOUR_POINT_LOOPS, TRAITS_OF_PARAMETER, "curve minimum", "°C", -1e6, 1e6, 0, "rs4b", "min"},
    CURVE_POINT(1),
    CURVE_POINT(2),
    CURVE_POINT(3),
    CURVE_POINT(4),
    {0},
};

static const struct retained_field retained[] = {
    OUTDOOR_RETAINED(struct four_point),
    {0},
};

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

static void read_shared(void *shared, struct reader *reader)
{
    struct section *section = document_section(reader->document, "rs4b");
    const double *x = ((const struct four_point_settings *)shared)->outdoor_points;
    if (settings_read(reader, section, shared_settings, shared) && !(x[0] < x[1] && x[1] < x[2] && x[2] < x[3]))
        settings_error(reader, section, "outdoor_points", "they must rise from left to right");
}

static void read_loop(struct loop *loop, struct reader *reader, bool sound)
{
    struct four_point_settings *settings = loop->settings;
    if (sound) {
        settings_check_limits(reader, loop->section, settings->min, settings->max);
        give_role(settings, reader);
    }
    loop->result = loop_point(loop, POINT_VEKV);
    reader->dictionary->info[loop_point(loop, POINT_POSKR)].initial = settings->shift;
    reader->dictionary->info[loop_point(loop, POINT_DTEKV)].initial = settings->ramp;
    reader->dictionary->info[loop_point(loop, POINT_MAXUT)].initial = settings->max;
    reader->dictionary->info[loop_point(loop, POINT_MINUT)].initial = settings->min;
    for (int i = 0; i < 4; i++)
        reader->dictionary->info[loop_point(loop, POINT_TUT + i * TUT_STEP)].initial = settings->flow_points[i];
}

static void advise(const struct loop *loop, const struct document *document, const struct dictionary *dictionary,
                   struct problems *problems)
{
    const struct point_info *ramped = &dictionary->info[loop->result];
    const struct point_info *ramp = &dictionary->info[loop_point(loop, POINT_DTEKV)];
    (void)document;
    if (ramped->read && ramp->initial == 0 && !ramp->writer)
        problem_warning(problems, ramped->line,
                        "%s is read while its ramp is 0, so it stays put; set ramp in [rs4b%d], or read TEKV%d",
                        dictionary_title(dictionary, loop->result).text, loop->index + 1, loop->index + 1);
}

/* Straight pieces through the four points, less the shift, within the limits. */
static void work_out_curve(struct four_point *loop, const struct four_point_settings *settings, double *value)
{
    double flow_points[4];
    for (int i = 0; i < 4; i++)
        flow_points[i] = value[POINT_TUT + i * TUT_STEP];
    loop->started = true;
    loop->outdoor = loop->weather.value;
    loop->curve = polyline_at(settings->outdoor_points, flow_points, 4, loop->outdoor);
    loop->shift = value[POINT_POSKR];
    loop->max = value[POINT_MAXUT];
    loop->min = fmin(value[POINT_MINUT], loop->max); /* where gates have crossed them, the maximum holds */
    value[POINT_TEKV] = clamp(loop->curve - loop->shift, loop->min, loop->max);
}

static void step(const struct loop *configured, void *state, const struct scan *scan)
{
    const struct four_point_settings *settings = configured->settings;
    struct four_point *loop = state;
    double *value = scan->image->value + configured->index;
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

static bool explain_loop(const struct loop *configured, const void *state, point_id point, bool decides,
                         struct branch at)
{
    const struct four_point_settings *settings = configured->settings;
    const struct four_point *loop = state;
    const int index = configured->index;
    (void)decides;
    const double *value = at.explanation->image->value;
    if (point == POINT_VEKV + index) {
        const bool arrived = value[point] == value[POINT_TEKV + index];
        explain_point(at, !arrived,
                      value[POINT_DTEKV + index] > 0 ? "moves each minute by at most" : "stays put, as its ramp is 0",
                      point_at(POINT_DTEKV, index));
        explain_point(at, arrived, "toward", point_at(POINT_TEKV, index));
        return true;
    }
    if (point != POINT_TEKV + index)
        return false;
    const bool limited = loop->curve - loop->shift != value[point];
    outdoor_explain(&loop->weather, &settings->weather,
                    explain(at, !limited, "%s from the curve, for %s °C at the last whole minute",
                            number_rounded(loop->curve, 2).text, number_rounded(loop->outdoor, 2).text));
    explain_point(at, !limited && loop->shift != 0, "less the shift", point_at(POINT_POSKR, index));
    explain(at, limited, "held within %s to %s", number_text(loop->min).text, number_text(loop->max).text);
    for (int family = POINT_MAXUT; family < POINT_TUT + 4 * TUT_STEP; family += TUT_STEP)
        if (at.explanation->dictionary->info[family + index].writer)
            explain_point(at, limited == (family < POINT_TUT), "from a gate", point_at(family, index));
    return true;
}

const struct loop_kind four_point_kind = {
    .section = "rs4b",
    .count = FOUR_POINT_LOOPS,
    .listing_order = 80,
    .abbreviation = "RS4B",
    .title = TRANSLATABLE("Four-point curves"),
    .settings = four_point_settings,
    .settings_size = sizeof(struct four_point_settings),
    .state_size = sizeof(struct four_point),
    .families = points,
    .retained = retained,
    .read_shared = read_shared,
    .read = read_loop,
    .advise = advise,
    .step = step,
    .explain = explain_loop,
};
