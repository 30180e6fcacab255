#include "loops/heating/sun.h"

#include "core/process/sensor.h"
#include "core/text.h"

static const double area_scale = 120; /* the original's constant in PL */

#define WINDOW_KEY(number, field, ...)                                                                                 \
    SETTING("window" #number "_" #field, SETTING_NUMBERS, struct sun_settings, windows[(number)-1].field, __VA_ARGS__)
#define WINDOW(number)                                                                                                 \
    WINDOW_KEY(number, area, .fallback = "0", .high = 1e4, .unit = "m²"),                                              \
        WINDOW_KEY(number, azimuth, .fallback = "180", .high = 360, .unit = "°"),                                      \
        WINDOW_KEY(number, sector, .high = 360, .unit = "°"),                                                          \
        WINDOW_KEY(number, horizon, .fallback = "0.1 0 0", .low = -10, .high = 10)

static const struct setting sun_settings[] = {
    POINT(struct sun_settings, solarimeter, .use = USE_READ_NUMBER),
    POINT(struct sun_settings, irradiance, .use = USE_READ_NUMBER),
    NUMBER(struct sun_settings, c12, .fallback = "14.8", .low = 0.1, .high = 1000),
    NUMBER(struct sun_settings, glazing, .fallback = "0.6", .high = 1),
    NUMBER(struct sun_settings, rated_power, .low = 10, .high = 1e7, .unit = "W"),
    DURATION(struct sun_settings, sun_lag, .fallback = "20m", .high = DAY_MS),
    WINDOW(1),
    WINDOW(2),
    WINDOW(3),
    {0},
};

static void place_window(struct window_settings *settings, double rated_power)
{
    const double azimuth = settings->azimuth * DEGREE;
    const bool outright = !is_bad(settings->sector[0]);
    settings->relative_area = is_bad(rated_power) ? 0 : area_scale * settings->area / rated_power;
    settings->window =
        (struct window){azimuth,
                        angle_from_north(outright ? settings->sector[0] * DEGREE : azimuth - WINDOW_HALF_SECTOR),
                        angle_from_north(outright ? settings->sector[1] * DEGREE : azimuth + WINDOW_HALF_SECTOR),
                        {settings->horizon[0], settings->horizon[1], settings->horizon[2]}};
}

void sun_gain_read(struct sun_settings *settings, struct reader *reader, struct section *section, int zone)
{
    const bool read = settings_read(reader, section, sun_settings, settings);
    sensor_give_role(reader, settings->irradiance, ROLE_IRRADIANCE);
    for (size_t i = 0; i < COUNT(settings->solarimeter); i++)
        sensor_give_role(reader, settings->solarimeter[i], ROLE_SOLARIMETER);
    settings->zone = zone;
    double area = 0;
    for (int i = 0; i < WINDOW_TYPES; i++) {
        struct window_settings *window = &settings->windows[i];
        struct point_info *info = reader->dictionary->info + i * HEATING_LOOPS + zone;
        place_window(window, settings->rated_power);
        area += window->area;
        info[POINT_PL].initial = window->relative_area;
        info[POINT_TAL].initial = window->area > 0 ? window->window.left : 0;
        info[POINT_TAP].initial = window->area > 0 ? window->window.right : 0;
        for (int j = 0; j < 3; j++)
            reader->dictionary->info[POINT_UC_OF(i, j) + zone].initial = window->horizon[j];
    }
    if (!read)
        return;
    if (settings->solarimeter[0] && (!settings->solarimeter[1] || settings->irradiance))
        settings_error(reader, section, "solarimeter",
                       "it takes a cold and a warm chamber (AD6 AD7); for one sensor in W/m², give irradiance instead");
    else if (sun_gain_is_on(settings) && (area == 0 || is_bad(settings->rated_power)))
        problem_warning(reader->problems, section->line,
                        "[%s] measures the sun, but without window1_area and rated_power it takes no account of it",
                        section->title);
}

static void aim(struct sun_gain *state, const struct sun_settings *settings, const struct scan *scan)
{
    const int64_t minute = scan->now->wall_ms / MINUTE_MS;
    if (minute == state->aimed_minute)
        return;
    state->aimed_minute = minute;
    const struct sun sun = sun_position(minute * 60, scan->latitude, scan->longitude);
    for (int i = 0; i < WINDOW_TYPES; i++) {
        struct window window = settings->windows[i].window;
        for (int j = 0; j < 3; j++)
            window.horizon[j] = scan->image->value[POINT_UC_OF(i, j) + settings->zone];
        state->shares[i] =
            settings->windows[i].area > 0 ? window_share(&window, sun, settings->windows[0].window.azimuth) : 0;
    }
}

static double gain_through(const struct sun_gain *state, const struct sun_settings *settings, int window)
{
    return state->irradiance * state->shares[window] * settings->glazing * settings->windows[window].relative_area *
           (1 / area_scale);
}

/* Feed-forward of the power through the windows, through a first-order lag for the building's mass. */
double sun_gain_step(struct sun_gain *state, const struct sun_settings *settings, const struct scan *scan)
{
    if (!sun_gain_is_on(settings) || !is_on(scan->image->value[POINT_JESLUN])) {
        state->gain = 0;
        return 0;
    }
    aim(state, settings, scan);
    const double measured = settings->irradiance ? sensor_read(scan, settings->irradiance)
                                                 : settings->c12 * (sensor_read(scan, settings->solarimeter[1]) -
                                                                    sensor_read(scan, settings->solarimeter[0]));
    state->irradiance = clamp(measured, 0, 1400); /* no more reaches the top of the atmosphere */
    if (is_bad(measured)) {
        state->gain = 0;
        return 0;
    }
    double gain = 0;
    for (int i = 0; i < WINDOW_TYPES; i++)
        gain += gain_through(state, settings, i);
    state->gain = lag_toward(state->gain, gain, scan->step_ms, (double)settings->sun_lag_ms);
    if (state->gain < 1e-9)
        state->gain = 0;
    return state->gain;
}

void sun_gain_explain(const struct sun_gain *state, const struct sun_settings *settings, struct branch at)
{
    if (!sun_gain_is_on(settings))
        return;
    if (!is_on(at.explanation->image->value[POINT_JESLUN])) {
        explain_point(at, false, "no sun gain, as it is switched off by", POINT_JESLUN);
        return;
    }
    const bool failed = is_bad(state->irradiance);
    const struct branch under =
        failed ? explain(at, false, "no sun gain, as its sensor is bad")
               : explain(at, state->gain > 0.005, "less %.0f %% for the sun: %.0f W/m², smoothed over %s",
                         100 * state->gain, state->irradiance, duration_text(settings->sun_lag_ms).text);
    for (int i = 0; i < WINDOW_TYPES && !failed; i++) {
        if (settings->windows[i].area > 0 && state->shares[i] > 0)
            explain(under, true, "window %d lets in %.0f %%", i + 1, 100 * gain_through(state, settings, i));
        else if (settings->windows[i].area > 0)
            explain(under, false, "window %d is in shade", i + 1);
    }
    if (settings->irradiance) {
        explain_point(under, true, "", settings->irradiance);
    } else {
        explain_point(under, true, "cold chamber", settings->solarimeter[0]);
        explain_point(under, true, "warm chamber", settings->solarimeter[1]);
    }
}
