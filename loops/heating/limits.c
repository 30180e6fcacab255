#include "loops/heating/limits.h"

#include "core/process/sensor.h"
#include "core/text.h"

#include <string.h>

static const double noise_lag_s = 60;
/* The return answers only after the water has been round, but the power answers at once. */
static const double return_integral_s = 1200, power_integral_s = 300;
static const double kelvins_for_double_power = 10;
static const double largest_excess = 130; /* K; more could cut no more, and would only linger */

/* A limit's keys. Its maximum is read with one of two tables, as it is a number or a point. */
struct limit_keys {
    struct setting sensor[2], number[2], point[2];
};

#define LIMIT_KEYS(name, ...)                                                                                          \
    {                                                                                                                  \
        .sensor = {SETTING(name "_sensor", SETTING_POINTS, struct limit_settings, sensor, .use = USE_READ_NUMBER)},    \
        .number = {SETTING(name "_max", SETTING_NUMBERS, struct limit_settings, max, .may_be_off = true,               \
                           __VA_ARGS__)},                                                                              \
        .point = {SETTING(name "_max", SETTING_POINTS, struct limit_settings, max_point, .use = USE_READ_NUMBER)},     \
    }

static const struct limit_keys return_keys = LIMIT_KEYS("return", .low = 20, .high = 130, .unit = "°C");
static const struct limit_keys power_keys = LIMIT_KEYS("power", .low = 0.001, .high = 1e9);

static bool names_a_point(const struct entry *entry)
{
    if (!entry || text_is(entry->value, "off"))
        return false;
    return !strchr("0123456789+-.,", *entry->value);
}

static bool is_stated(const struct limit_settings *settings)
{
    return settings->max_point || !is_bad(settings->max);
}

static void read_limit(struct limit_settings *settings, const struct limit_keys *keys, struct reader *reader,
                       struct section *section)
{
    const char *key = keys->number->key;
    settings->max = BAD;
    const bool sound = settings_read(reader, section, keys->sensor, settings);
    const struct setting *table = names_a_point(section_entry(section, key)) ? keys->point : keys->number;
    if (settings_read(reader, section, table, settings) && sound && is_stated(settings) && !settings->sensor)
        settings_error(reader, section, key, "it needs a %s", keys->sensor->key);
}

void limits_read(struct limits_settings *settings, struct reader *reader, struct section *section)
{
    read_limit(&settings->return_water, &return_keys, reader, section);
    read_limit(&settings->power, &power_keys, reader, section);
    sensor_give_role(reader, settings->return_water.sensor, ROLE_WATER);
}

/* A point with a value that the key would refuse, such as a register that was never written, is no limit. */
static double max_of(const struct limit_settings *settings, const struct limit_keys *keys, const struct image *image)
{
    if (!settings->max_point)
        return settings->max;
    const double max = image->value[settings->max_point];
    return max >= keys->number->low && max <= keys->number->high ? max : BAD;
}

static double follow(struct limit *limit, double excess, double integral_s, double step_s, double room_to_cut)
{
    if (is_bad(excess)) {
        *limit = (struct limit){0};
        return 0;
    }
    limit->excess = lag_toward(limit->excess, clamp(excess, -largest_excess, largest_excess), step_s, noise_lag_s);
    limit->integral = clamp(limit->integral + limit->excess * step_s / integral_s, 0, room_to_cut);
    limit->cut = clamp(limit->integral + limit->excess, 0, room_to_cut);
    return limit->cut;
}

/* Override control: a one-sided PI for each limit, and a high selector between them. */
double limits_step(struct limits *state, const struct limits_settings *settings, const struct scan *scan,
                   double room_to_cut)
{
    if (!settings->return_water.sensor && !settings->power.sensor) {
        *state = (struct limits){0};
        return 0;
    }
    const double return_max = max_of(&settings->return_water, &return_keys, scan->image);
    const double power_max = max_of(&settings->power, &power_keys, scan->image);
    const double by_return = follow(&state->return_water, sensor_read(scan, settings->return_water.sensor) - return_max,
                                    return_integral_s, scan->step_s, room_to_cut);
    const double by_power =
        follow(&state->power, kelvins_for_double_power * (sensor_read(scan, settings->power.sensor) / power_max - 1),
               power_integral_s, scan->step_s, room_to_cut);
    return by_return > by_power ? by_return : by_power;
}

static void explain_limit(const struct limit *limit, const struct limit_settings *settings, const char *name,
                          bool larger, struct branch at)
{
    if (settings->max_point) {
        const struct branch under =
            explain(at, larger && limit->cut > 0, "%+.2f for the %s limit", 0.0 - limit->cut, name);
        explain_point(under, true, "limit", settings->max_point);
        sensor_explain(under, true, "", settings->sensor);
    } else if (!is_bad(settings->max))
        sensor_explain(explain(at, larger && limit->cut > 0, "%+.2f for the %s limit of %s", 0.0 - limit->cut, name,
                               number_text(settings->max).text),
                       true, "", settings->sensor);
}

void limits_explain(const struct limits *state, const struct limits_settings *settings, struct branch at)
{
    explain_limit(&state->return_water, &settings->return_water, "return", state->return_water.cut >= state->power.cut,
                  at);
    explain_limit(&state->power, &settings->power, "power", state->power.cut > state->return_water.cut, at);
}
