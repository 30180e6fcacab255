#include "sim/equipment/valve_body.h"
#include "sim/model/daily.h"
#include "sim/model/plate.h"
#include "sim/model/score.h"
#include "sim/model/zone.h"
#include "tests/support/check.h"

static const struct zone_settings hall = {.building = BUILDING_LIGHT,
                                          .heat_loss = 36000,
                                          .design_outdoor = -15,
                                          .design_flow = 75,
                                          .design_return = 60,
                                          .exponent = 1.3,
                                          .oversize = 1};

static const struct zone_settings heated_floor = {.building = BUILDING_LIGHT,
                                                  .heat_loss = 36000,
                                                  .design_outdoor = -15,
                                                  .design_flow = 40,
                                                  .design_return = 32,
                                                  .exponent = 1.1,
                                                  .oversize = 1,
                                                  .slab = 7,
                                                  .pipe_delay_ms = 40000};

static const struct plate_settings station = {.power = 60000, .volume = 5, .draw = 1000, .tap_flow = {3, 9}};

static void shake_zone(const struct zone_settings *settings)
{
    struct zone zone;
    struct random random = {4};
    zone_init(&zone, settings, 21, 0);
    const double before_j = zone_stored_j(&zone);
    for (int minute = 0; minute < 3000; minute++) {
        const struct exposure exposure = {random_between(&random, -20, 15), 4, random_between(&random, 0, 9000),
                                          minute % 50 < 5};
        const double valve = random_between(&random, 0, 0.5);
        zone_update_radiators(&zone);
        for (int step = 0; step < 120; step++)
            zone_step(&zone, &exposure, 85, valve, minute % 100 < 80, 20, 0.5);
    }
    assert_true(zone.heat_j > 1e9);
    assert_near(zone.heat_j + zone.free_j - zone.lost_j, zone_stored_j(&zone) - before_j, 1e-8 * zone.heat_j);
}

static void a_zone_conserves_energy_whatever_is_done_to_it(void **state)
{
    shake_zone(&hall);
    shake_zone(&heated_floor);
}

static void settle_at_design(struct zone *zone, const struct zone_settings *settings)
{
    double power_w = 0;
    zone_init(zone, settings, 15, -15);
    for (int step = 0; step < 15 * DAY_S / 2; step++) {
        zone_update_radiators(zone);
        power_w = zone_step(zone, &(struct exposure){.outdoor = -15, .wind = 4}, settings->design_flow, 1, true, 21, 2);
    }
    assert_near(zone->fabric.air, 21, 0.01);
    assert_near(zone_return(zone), settings->design_return, 0.01);
    assert_near(power_w, 36000, 10);
}

static void design_flow_at_design_outdoor_gives_the_design_room_and_return(void **state)
{
    struct zone zone;
    settle_at_design(&zone, &hall);
    settle_at_design(&zone, &heated_floor);
    /* 7 cm of screed hold 140 kJ/m²K, and give 70 W/m²: an hour with no pump takes 1.8 K at most. */
    const double slab = zone.slab;
    for (int step = 0; step < 1800; step++)
        zone_step(&zone, &(struct exposure){.outdoor = -15, .wind = 4}, 40, 0, false, 21, 2);
    assert_near(slab - zone.slab, 1.55, 0.25);
}

static void a_pipe_delays_a_step_and_keeps_it_sharp(void **state)
{
    struct pipe pipe;
    pipe_fill(&pipe, 30);
    for (int scan = 0; scan < 100; scan++) {
        const double leaving = pipe_pass(&pipe, 50, 0.5 / 40);
        if (scan != 80)
            assert_near(leaving, scan < 80 ? 30 : 50, 1e-6);
    }
}

static double opening_at(struct valve_body_settings settings, double motor)
{
    struct valve_body body = {0};
    valve_body_follow(&body, &settings, motor);
    return body.opening;
}

static void a_valve_has_its_characteristic_and_its_play(void **state)
{
    assert_near(opening_at((struct valve_body_settings){VALVE_LINEAR, 1, 0}, 0.3), 0.3, 0);
    assert_near(opening_at((struct valve_body_settings){VALVE_LINEAR, 4, 0}, 0.01), 0.04, 1e-4);
    /* An authority of a quarter: 1 / √(0.75 + 0.25 / 0.5²). */
    assert_near(opening_at((struct valve_body_settings){VALVE_LINEAR, 2, 0}, 0.5), 0.756, 1e-3);
    assert_near(opening_at((struct valve_body_settings){VALVE_EQUAL_PERCENTAGE, 1, 0}, 0.5), 0.154, 1e-3);
    for (enum characteristic kind = VALVE_LINEAR; kind <= VALVE_QUICK_OPENING; kind++) {
        const struct valve_body_settings settings = {kind, 3, 5};
        struct valve_body body = {0};
        valve_body_follow(&body, &settings, 1);
        assert_near(body.opening, 1, 1e-9);
        valve_body_follow(&body, &settings, 0.5);
        const double half = body.opening;
        valve_body_follow(&body, &settings, 0.549);
        assert_near(body.opening, half, 0);
        valve_body_follow(&body, &settings, 0.551);
        assert_true(body.opening > half);
        valve_body_follow(&body, &settings, 0);
        assert_near(body.opening, 0, 0);
    }
}

static void a_plate_exchanger_gives_its_rated_power(void **state)
{
    struct plate plate;
    double power_w = 0;
    plate_init(&plate, 20);
    plate.tapped = 60000 / (45 * 4186.0) * 60;
    for (int scan = 0; scan < 600; scan++)
        power_w = plate_step(&plate, &station, 70, 1, false, 0.5);
    assert_near(plate.outlet, 55, 1);
    assert_near(power_w, 60000, 1500);
}

static void a_plate_exchanger_conserves_energy_and_its_taps_draw_their_daily_volume(void **state)
{
    struct plate_settings settings = station;
    settings.circulation_flow = 3;
    settings.pipe_volume = 0.4;
    struct plate plate;
    struct random random = {6};
    plate_init(&plate, 55);
    const double before_j = plate_stored_j(&plate, &settings);
    double litres = 0;
    for (int step = 0; step < DAY_S / 2; step++) {
        plate_move_taps(&plate, &settings, 12, &random, 2);
        plate_step(&plate, &settings, 85, fmax(0, random_between(&random, -1, 1)), step % 2000 < 1000, 2);
        assert_true(plate.outlet > 10 && plate.outlet < 85);
    }
    assert_true(plate.heat_j > 1e8);
    assert_near(plate.heat_j - plate.lost_j, plate_stored_j(&plate, &settings) - before_j, 1e-8 * plate.heat_j);
    for (int step = 0; step < 100 * DAY_S / 10; step++) {
        plate_move_taps(&plate, &settings, step / 360 % 24, &random, 10);
        litres += plate.tapped / 6;
    }
    assert_near(litres / 100, 1000, 60);
}

static int swings_of(double amplitude, bool valve_moves, int hours, int hunting_hours)
{
    struct score score;
    score_init(&score);
    for (int minute = 0; minute < hours * 60; minute++) {
        const int side = minute / 5 % 2 ? 1 : -1;
        score_follow_hour(&score, minute / 60);
        if (valve_moves)
            score_start(&score, -side);
        score_swing(&score, minute < hunting_hours * 60 ? side * amplitude : 0, 0);
    }
    return score_last_day_swings(&score);
}

static void only_wide_swings_of_the_last_day_with_a_moving_valve_are_counted(void **state)
{
    assert_int_equal(swings_of(2, true, 48, 48), 24 * 12);
    assert_int_equal(swings_of(2, true, 48, 25), 12);
    assert_int_equal(swings_of(0.9, true, 48, 48), 0);
    assert_int_equal(swings_of(2, false, 48, 48), 0);
}

static void daily_times_last_past_midnight(void **state)
{
    struct daily daily = {0};
    struct error error;
    assert_true(daily_parse("7:30, 23:50", &daily, &error));
    assert_true(daily_lasts(&daily, 15 * MINUTE_MS, &(struct civil){.hour = 0, .minute = 4}));
    assert_false(daily_lasts(&daily, 15 * MINUTE_MS, &(struct civil){.hour = 0, .minute = 5}));
    assert_false(daily_lasts(&daily, 15 * MINUTE_MS, &(struct civil){.hour = 7, .minute = 29}));
    assert_false(daily_parse("7:30 noon", &daily, &error));
}

static void a_tank_conserves_energy_and_its_taps_draw_their_daily_volume(void **state)
{
    const struct tank_settings settings = {.volume = 500, .power = 30000, .draw = 1000};
    struct tank tank = {.water = 55};
    struct random random = {5};
    double litres = 0;
    for (int minute = 0; minute < 100 * 1440; minute++) {
        tank_update_taps(&tank, &settings, minute / 60 % 24, &random);
        litres += tank.tap * 60;
        tank_step(&tank, &settings, 85, tank.water < 55, 60);
    }
    assert_near(litres / 100, 1000, 30);
    assert_near(tank.heat_j - tank.lost_j, (tank.water - 55) * 500 * 4186, 1);
}

RUN_TESTS(TEST(a_pipe_delays_a_step_and_keeps_it_sharp), TEST(a_valve_has_its_characteristic_and_its_play),
          TEST(a_plate_exchanger_gives_its_rated_power),
          TEST(a_plate_exchanger_conserves_energy_and_its_taps_draw_their_daily_volume),
          TEST(only_wide_swings_of_the_last_day_with_a_moving_valve_are_counted), TEST(daily_times_last_past_midnight),
          TEST(a_zone_conserves_energy_whatever_is_done_to_it),
          TEST(design_flow_at_design_outdoor_gives_the_design_room_and_return),
          TEST(a_tank_conserves_energy_and_its_taps_draw_their_daily_volume))
