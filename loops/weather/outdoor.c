#include "loops/weather/outdoor.h"

#include "core/polyline.h"

static const double recent_lag_s = 900;
/* Too little heat does more harm than too much, so a warm spell is trusted for less long than a cold one. */
static const double warm_spell_s = 12 * 3600, cold_spell_s = 3 * DAY_S;
static const double year_s = 365.2425 * DAY_S, warmest_day_s = 200 * DAY_S; /* 20 July */
static const double midsummer_season = 0.85;

/* 1 on the warmest day of the year, and -1 on the coldest. */
static double season_at(int64_t unix_s, double latitude)
{
    const double northern = cos(2 * M_PI * ((double)unix_s - warmest_day_s) / year_s);
    return latitude < 0 ? -northern : northern;
}

/* Round figures for the daily mean of inland lowlands. */
static double usual_temperature(double season, double latitude)
{
    static const double latitudes[] = {10, 35, 50, 60, 70};
    static const double warmest[] = {27, 25, 20, 18, 13}, coldest[] = {25, 6, -2, -7, -13};
    const double high = polyline_at(latitudes, warmest, COUNT(latitudes), fabs(latitude));
    const double low = polyline_at(latitudes, coldest, COUNT(latitudes), fabs(latitude));
    return (high + low) / 2 + season * (high - low) / 2;
}

static double age_s(const struct outdoor *state, int64_t now_s)
{
    return state->measured_s ? fabs((double)(now_s - state->measured_s)) : HUGE_VAL;
}

static void measure(struct outdoor *state, double reading, int64_t now_s, double step_s)
{
    if (age_s(state, now_s) > DAY_S)
        state->recent = state->daily = reading;
    state->recent = lag_toward(state->recent, reading, step_s, recent_lag_s);
    state->daily = lag_toward(state->daily, reading, step_s, DAY_S);
    state->measured_s = now_s;
    state->value = reading;
    state->source = OUTDOOR_MEASURED;
}

/* How far the weather was from the usual when it was last measured is carried on, and fades. */
static void estimate(struct outdoor *state, double latitude, int64_t now_s)
{
    const double season = season_at(now_s, latitude), season_then = season_at(state->measured_s, latitude);
    /* A summer's night starts no heating, but a winter's frost counts at once. */
    const double last = season_then > 0 ? state->daily : fmin(state->daily, state->recent);
    const double unusual = last - usual_temperature(season_then, latitude);
    const double age = age_s(state, now_s);
    state->usual = usual_temperature(season, latitude);
    state->value = state->usual + unusual * exp(-age / (unusual > 0 ? warm_spell_s : cold_spell_s));
    state->outdated = age > DAY_S;
    state->midsummer = season > midsummer_season;
    state->source = OUTDOOR_ESTIMATED;
}

void outdoor_step(struct outdoor *state, const struct outdoor_settings *settings, const struct scan *scan)
{
    const double reading = sensor_read(scan, settings->sensor);
    const int64_t now_s = scan->now->wall_ms / SECOND_MS;
    if (scan_is_awaited(scan, settings->sensor))
        return;
    if (!is_bad(reading)) {
        measure(state, reading, now_s, scan->step_s);
    } else if (!is_bad(settings->fallback)) {
        state->value = settings->fallback;
        state->source = OUTDOOR_FALLBACK;
    } else {
        estimate(state, scan->latitude, now_s);
    }
}

void outdoor_explain(const struct outdoor *state, const struct outdoor_settings *settings, struct branch at)
{
    if (state->source == OUTDOOR_FALLBACK)
        at = explain(at, true, "outdoor_fallback stands in for the sensor, with %s", number_text(state->value).text);
    else if (state->source == OUTDOOR_ESTIMATED && state->measured_s)
        at = explain(at, true,
                     "an estimate of %.1f °C stands in for the sensor: the weather until %s, fading into the %.1f °C "
                     "that are usual for the season",
                     state->value, clock_text(state->measured_s).text, state->usual);
    else if (state->source == OUTDOOR_ESTIMATED)
        at = explain(at, true, "an estimate of %.1f °C stands in for the sensor: what is usual for the season",
                     state->value);
    sensor_explain(at, true, "", settings->sensor);
}
