#include "sim/equipment/exchanger.h"
#include "sim/equipment/heat_pump.h"
#include "sim/equipment/solar_panel.h"
#include "sim/model/model.h"
#include "tests/support/check.h"

static void a_charged_buffer_stays_in_layers(void **state)
{
    struct vessel buffer;
    vessel_init(&buffer, 1000 * 4186.0, 8, 0, 30);
    for (int second = 0; second < 400; second++) {
        stream_add(&buffer.charge, 4186, 70);
        vessel_step(&buffer, 1);
    }
    /* 400 l have gone in at the top. Stirred, all of it would be at 43 °C. */
    assert_true(vessel_top(&buffer) > 67);
    assert_true(vessel_bottom(&buffer) < 31.5);
    assert_near(vessel_stored_j(&buffer) / (1000 * 4186.0), 46, 0.2);
}

static void a_burner_purges_keeps_its_least_power_and_obeys_its_thermostat(void **state)
{
    const struct burner_settings settings = {.purge_ms = 30000, .min_modulation = 20, .limit = 95};
    struct burner burner = {0};
    for (int second = 0; second < 100; second++) {
        burner_step(&burner, &settings, true, 0.05, 60, 1);
        assert_near(burner.fire, second < 30 ? 0 : 0.2, 1e-9);
    }
    assert_int_equal(burner.starts, 1);
    assert_near(burner.running_s, 70, 1e-9);
    burner_step(&burner, &settings, true, 1, 96, 1);
    assert_near(burner.fire, 0, 0);
}

/* The trade's figures, on the gross value: 88 % above the dew point, and about 97 % with a return of 30 °C. */
static void efficiency_falls_with_the_return(void **state)
{
    assert_near(burner_efficiency(true, 55), 0.88, 0.01);
    assert_near(burner_efficiency(true, 30), 0.97, 0.01);
    assert_true(burner_efficiency(false, 30) < 0.86);
}

/* Data sheets give about 4.5 at A7/W35, and about 2 at A-7/W55. */
static void the_cop_follows_both_temperatures(void **state)
{
    assert_near(heat_pump_cop(0.5, 7, 35), 4.5, 0.5);
    assert_near(heat_pump_cop(0.5, -7, 55), 2, 0.4);
}

/* Counterflow tables: NTU 1 gives 0.5 with equal flows, 0.565 at a ratio of 0.5, and 0.632 at 0. */
static void an_exchanger_has_the_tabled_effectiveness(void **state)
{
    assert_near(exchanger_transfer_w_k(1000, 1000, 1000), 500, 1);
    assert_near(exchanger_transfer_w_k(1000, 2000, 1000), 565, 1);
    assert_near(exchanger_transfer_w_k(1000, 1000, 1e9), 632, 1);
    assert_near(exchanger_transfer_w_k(1000, 0, 1000), 0, 0);
}

static void a_flat_collector_stagnates_between_150_and_200_degrees(void **state)
{
    assert_true(panel_gain_w_m2(1000, 150, 30) > 0);
    assert_true(panel_gain_w_m2(1000, 200, 30) < 0);
}

enum { BOILER = 1, HEAT_PUMP, HEADER, WOOD, BUFFER, EXCHANGER, BUFFER_PANEL, TANK_PANEL, ROOM_SOURCES = TANK_PANEL };

static void add_source(struct model_settings *settings, enum source_kind kind, int feeds)
{
    const int index = settings->room.count++;
    settings->room.sources[index] = (struct source_settings){
        .wiring = {.kind = kind, .feeds = feeds, .enable = point_at(POINT_O, index), .travel_ms = MINUTE_MS},
        .power = 20000,
        .volume = 200,
        .layers = kind == SOURCE_BUFFER ? 8 : 1,
        .burner = {30000, 20, 90},
        .carnot_share = 0.5,
        .burn_ms = HOUR_MS,
        .drawn_w_k = 5000};
}

static void add_collector(struct model_settings *settings, int feeds, int tank)
{
    const int index = settings->room.count++;
    settings->room.sources[index] = (struct source_settings){
        .wiring = {.kind = SOURCE_COLLECTOR, .feeds = feeds, .tank = tank, .pumps = {POINT_O + 3}},
        .area = 6,
        .tilt = 45,
        .azimuth = 180};
}

/* What the collectors' plates absorb from sun and air, at the temperatures with which they began a step. */
static double absorbed_w(const struct model *model, const double *fluid)
{
    double sum = 0;
    for (int i = 0; i < 2; i++)
        sum += 6 * panel_gain_w_m2(model->sources[BUFFER_PANEL - 1 + i].irradiance, fluid[i],
                                   model->conditions.value[WEATHER_TEMPERATURE]);
    return sum;
}

static void add_circuit(struct model_settings *settings, enum circuit_kind kind, int source)
{
    const int index = settings->count++;
    settings->circuits[index] = (struct circuit_settings){
        .wiring = {.kind = kind, .source = source, .valve = {point_at(POINT_DA, index)}, .setpoint = POINT_R},
        .zone = {.heat_loss = 30000,
                 .design_outdoor = -15,
                 .design_flow = 75,
                 .design_return = 60,
                 .exponent = 1.3,
                 .oversize = 1},
        .tank = {.volume = 300, .power = 20000, .draw = 500},
        .travel_ms = MINUTE_MS};
}

/* What is stored, and what has left, less what sun and people gave. */
static double accounted_j(const struct model *model)
{
    const struct zone *zone = &model->circuits[0].zone;
    const struct tank *tank = &model->circuits[1].tank;
    double sum = zone_stored_j(zone) + zone->lost_j - zone->free_j + tank->water * 300 * 4186 + tank->lost_j;
    for (int i = 0; i < ROOM_SOURCES; i++)
        sum += vessel_stored_j(&model->sources[i].vessel) + model->sources[i].vessel.lost_j;
    return sum;
}

static void a_boiler_room_conserves_energy_whatever_is_switched(void **state)
{
    static struct model_settings settings = {.boiler = 85};
    static struct model model;
    static double wires[POINT_COUNT], values[POINT_COUNT] = {[POINT_R] = 21};
    add_source(&settings, SOURCE_BOILER, HEADER);
    add_source(&settings, SOURCE_HEAT_PUMP, HEADER);
    add_source(&settings, SOURCE_HEADER, BUFFER);
    add_source(&settings, SOURCE_SOLID_FUEL, BUFFER);
    add_source(&settings, SOURCE_BUFFER, 0);
    add_source(&settings, SOURCE_EXCHANGER, 0);
    settings.room.sources[EXCHANGER - 1].wiring.upstream = BUFFER;
    settings.room.sources[WOOD - 1].wiring.dump = POINT_O + 2;
    add_collector(&settings, BUFFER, 0);
    add_collector(&settings, 0, 2);
    add_circuit(&settings, CIRCUIT_ZONE, EXCHANGER);
    add_circuit(&settings, CIRCUIT_TANK, BUFFER);
    add_circuit(&settings, CIRCUIT_EXCHANGER, EXCHANGER);
    struct weather weather;
    weather_invent(&weather, 50, 15);
    struct moment now = {0};
    struct random random = {7};
    moment_advance(&now, 0, 1768478400000);
    model_init(&model, &settings, &weather, values, now.wall_ms / SECOND_MS);
    source_stoke(model.sources, &settings.room, WOOD - 1);
    const double before_j = accounted_j(&model);
    double absorbed_j = 0;
    model.clear_sky = true;
    for (int step = 0; step < DAY_S / 2; step++) {
        if (step % 100 == 0) {
            wires[POINT_O + random_below(&random, 4)] = random_below(&random, 2);
            wires[POINT_DA + random_below(&random, 3)] = random_between(&random, 0, 100);
        }
        moment_advance(&now, 2000, now.wall_ms + 2000);
        const double fluid[] = {vessel_top(&model.sources[BUFFER_PANEL - 1].vessel),
                                vessel_top(&model.sources[TANK_PANEL - 1].vessel)};
        model_step(&model, wires, values, &now);
        absorbed_j += 2 * absorbed_w(&model, fluid);
    }
    const struct source *sources = model.sources;
    const double made_j = sources[BOILER - 1].heat_j + sources[HEAT_PUMP - 1].heat_j + sources[WOOD - 1].heat_j;
    assert_true(sources[WOOD - 1].heat_j > 5e7 && sources[EXCHANGER - 1].heat_j > 1e8);
    assert_true(sources[BOILER - 1].fuel_j > sources[BOILER - 1].heat_j);
    assert_true(sources[HEAT_PUMP - 1].electricity_j < sources[HEAT_PUMP - 1].heat_j);
    assert_near(accounted_j(&model) - before_j, made_j + absorbed_j, 1e-8 * made_j);
    assert_true(fabs(sources[BUFFER_PANEL - 1].heat_j) > 1e6 && fabs(sources[TANK_PANEL - 1].heat_j) > 1e6);
    weather_free(&weather);
}

RUN_TESTS(TEST(a_charged_buffer_stays_in_layers), TEST(a_burner_purges_keeps_its_least_power_and_obeys_its_thermostat),
          TEST(efficiency_falls_with_the_return), TEST(the_cop_follows_both_temperatures),
          TEST(an_exchanger_has_the_tabled_effectiveness), TEST(a_flat_collector_stagnates_between_150_and_200_degrees),
          TEST(a_boiler_room_conserves_energy_whatever_is_switched))
