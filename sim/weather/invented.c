#include "sim/weather/readers.h"

#include "core/random.h"
#include "core/text.h"
#include "solar/position.h"

double weather_clear_beam(double elevation)
{
    return elevation > 0.02 ? 1353 * pow(0.7, pow(1 / sin(elevation), 0.678)) : 0;
}

static void invent_hour(struct weather *weather, struct sun sun, int64_t time_s, double temperature, double clear)
{
    /* Cloud turns part of the beam into diffuse light. */
    const double height = sin(sun.elevation);
    const double beam = weather_clear_beam(sun.elevation);
    weather_add(weather, WEATHER_TEMPERATURE, time_s, temperature);
    weather_add(weather, WEATHER_DIRECT, time_s, beam * clear);
    weather_add(weather, WEATHER_DIFFUSE, time_s, beam * height * (0.15 + 0.25 * (1 - clear)));
}

void weather_invent(struct weather *weather, double latitude, double longitude)
{
    *weather = (struct weather){.yearly = true, .latitude = latitude, .longitude = longitude};
    text_copy(weather->name, sizeof weather->name, "synthetic");
    struct random random = {1998};
    double spell = 0, next_spell = 0; /* warm and cold spells, in kelvins */
    for (int day = 0; day < 365; day++) {
        const double season = -cos(2 * M_PI * (day - 15) / 365) * (latitude < 0 ? -1 : 1);
        const double clear = clamp(random_between(&random, -0.7, 1.2) + 0.2 * season, 0, 1);
        next_spell = 0.75 * spell + random_between(&random, -4, 4);
        weather_add(weather, WEATHER_WIND, (int64_t)day * DAY_S, random_between(&random, 1, 7));
        for (int hour = 0; hour < 24; hour++) {
            const int64_t time_s = (int64_t)day * DAY_S + hour * 3600;
            const double swing = (3.5 + 1.5 * season) * cos(2 * M_PI * (hour + longitude / 15 - 15) / 24);
            invent_hour(weather, sun_position(time_s, latitude, longitude), time_s,
                        8.5 + 10 * season + spell + (next_spell - spell) * hour / 24 + swing, clear);
        }
        spell = next_spell;
    }
}
