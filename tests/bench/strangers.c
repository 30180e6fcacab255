/* Buildings that the defaults must also suit, from a second model that is built otherwise than sim/model: one radiator
 * node, walls in two layers, a pipe with dead time, a curved valve with a slow motor, and sensors that lag and step. */
#include "core/file.h"
#include "core/random.h"
#include "sim/weather/parse.h"
#include "sim/weather/weather.h"
#include "solar/position.h"
#include "tests/support/fixture.h"

enum { DAYS = 28, DEAD_SCANS = 80 };

static const struct stranger {
    const char *name;
    double air_h, wall_h, coupling, sun_to_air, window_m2, radiator_min, oversize, room_sensor_min;
} strangers[] = {
    {"prefab with convectors", 1, 15, 4, 0.7, 14, 8, 1.3, 5},
    {"stone with cast iron", 4, 200, 10, 0.3, 10, 60, 1.2, 15},
    {"glass with panel radiators", 2, 50, 6, 0.5, 30, 25, 1.0, 10},
};

static const double loss = 10000.0 / 36; /* W/K */

struct rooms {
    double air, inner, outer;
};

static void warm(struct rooms *rooms, const struct stranger *building, double heating_w, double sun_w, double outdoor)
{
    const double inward = building->coupling * loss * (rooms->air - rooms->inner);
    const double through = 1.3 * loss * (rooms->inner - rooms->outer), outward = 1.3 * loss * (rooms->outer - outdoor);
    rooms->air += (heating_w + building->sun_to_air * sun_w - inward - 0.4 * loss * (rooms->air - outdoor)) /
                  (building->air_h * 7200 * loss);
    rooms->inner += (inward + (1 - building->sun_to_air) * sun_w - through) / (0.6 * building->wall_h * 7200 * loss);
    rooms->outer += (through - outward) / (0.4 * building->wall_h * 7200 * loss);
}

/* In watt-scans, as all heat here. */
static double stored(const struct rooms *rooms, const struct stranger *building)
{
    return (rooms->air * building->air_h + (0.6 * rooms->inner + 0.4 * rooms->outer) * building->wall_h) * 7200 * loss;
}

static void run(const struct stranger *building, const struct weather *weather, const char *keys)
{
    char *text = allocate_text(
        "[station]\nlatitude = %f\nlongitude = %f\n[ut1]\noutdoor = AD1\nflow = AD2\nroom_sensor = AD3\nvalve = o1 o2\n"
        "solarimeter = AD4 AD5\nrated_power = 10000\nwindow1_area = %f\n%s",
        weather->latitude, weather->longitude, building->window_m2, keys);
    struct fixture *fixture = fixture_create(text);
    const int64_t from_s = 1770681600; /* 10 February */
    double *value = fixture->state->image.value;
    moment_advance(&fixture->state->now, 0, from_s * SECOND_MS);
    struct conditions now = weather_at(weather, from_s);
    struct rooms rooms = {21, 19.8, 10 + now.value[WEATHER_TEMPERATURE] / 2}, ideal = rooms;
    struct random noise = {1};
    double pipe[DEAD_SCANS], water = 40, valve = 0.5, flow_seen = 40, room_seen = 21, wall_sun = 0;
    double heat = 0, ideal_heat = 0, cold_kh = 0, error = 0, strokes = 0, starts = 0, motion = 0;
    for (int i = 0; i < DEAD_SCANS; i++)
        pipe[i] = water;
    for (int scan = 0; scan < DAYS * DAY_S * 2; scan++) {
        if (scan % 120 == 0) {
            const struct sun sun = sun_position(from_s + scan / 2, weather->latitude, weather->longitude);
            now = weather_at(weather, from_s + scan / 2);
            wall_sun = now.value[WEATHER_DIRECT] * sun_incidence(sun, M_PI) + 0.6 * now.value[WEATHER_DIFFUSE];
        }
        const double outdoor = now.value[WEATHER_TEMPERATURE], sun_w = 0.6 * building->window_m2 * wall_sun;
        const double driven = value[POINT_O] - value[POINT_O + 1], moved = clamp(valve + driven / 260, 0, 1);
        starts += driven != 0 && driven != motion;
        strokes += fabs(moved - valve);
        motion = driven;
        valve = moved;
        const double flow = pipe[scan % DEAD_SCANS], rate = 10000 * building->oversize / 15;
        const double given_w =
            10000 * building->oversize * pow(fmax(water - rooms.air, 0) / 39, 1.3); /* `water` is the return */
        pipe[scan % DEAD_SCANS] = water + pow(valve, 1.5) * (80 - water);
        water += (rate * (flow - water) - given_w) / (building->radiator_min * 120 * 10000 / 39);
        heat += given_w;
        warm(&rooms, building, given_w, sun_w, outdoor);
        warm(&ideal, building, 0, sun_w, outdoor);
        ideal_heat += fmax(0, 21 - ideal.air) * building->air_h * 7200 * loss;
        ideal.air = fmax(ideal.air, 21);
        cold_kh += fmax(0, 20.5 - rooms.air) / 7200;
        error += (rooms.air - 21) / (DAYS * DAY_S * 2);
        flow_seen += (flow - flow_seen) / 60;
        room_seen += (rooms.air - room_seen) / (building->room_sensor_min * 120);
        value[POINT_AD] = value[POINT_AD + 3] = outdoor;
        value[POINT_AD + 1] = round(10 * flow_seen + random_between(&noise, -1.5, 1.5)) / 10;
        value[POINT_AD + 2] = round(10 * room_seen + random_between(&noise, -0.3, 0.3)) / 10;
        value[POINT_AD + 4] = outdoor + wall_sun / 14.8;
        fixture_scan(fixture, 1);
    }
    printf("%s{\"name\": \"%s\", \"ratio\": %f, \"room_error\": %f, \"cold_kh\": %f, \"strokes\": %f, \"starts\": %f}",
           building == strangers ? "[" : ",", building->name,
           (heat - stored(&rooms, building) + stored(&ideal, building)) / ideal_heat, error, cold_kh, strokes / DAYS,
           starts / DAYS);
    fixture_free(fixture);
    free(text);
}

int main(int argc, char **argv)
{
    struct error error;
    struct weather weather;
    char *text = argc >= 2 ? file_read_text(argv[1], WEATHER_FILE_LIMIT, &error) : NULL;
    REQUIRE(text && weather_parse(&weather, text, NULL, &(struct problems){.file = argv[1]}),
            "usage: strangers WEATHER.epw [KEYS]");
    for (size_t i = 0; i < COUNT(strangers); i++)
        run(&strangers[i], &weather, argc > 2 ? argv[2] : "");
    puts("]");
    free(text);
    return 0;
}
