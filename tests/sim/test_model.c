#include "sim/model/tank.h"
#include "sim/model/zone.h"
#include "tests/support/check.h"

static const struct zone_settings hall = {.building = BUILDING_LIGHT,
                                          .heat_loss = 36000,
                                          .design_outdoor = -15,
                                          .design_flow = 75,
                                          .design_return = 60,
                                          .exponent = 1.3,
                                          .oversize = 1};

static void a_zone_conserves_energy_whatever_is_done_to_it(void **state)
{
    struct zone zone;
    struct random random = {4};
    zone_init(&zone, &hall, 21, 0);
    const double before_j = zone_stored_j(&zone);
    for (int minute = 0; minute < 3000; minute++) {
        const struct exposure exposure = {random_between(&random, -20, 15), 4, random_between(&random, 0, 9000)};
        const double valve = random_between(&random, 0, 0.5);
        zone_update_radiators(&zone);
        for (int step = 0; step < 120; step++)
            zone_step(&zone, &exposure, 85, valve, minute % 100 < 80, 20, 0.5);
    }
    assert_true(zone.heat_j > 1e9);
    assert_near(zone.heat_j + zone.free_j - zone.lost_j, zone_stored_j(&zone) - before_j, 1e-8 * zone.heat_j);
}

static void design_flow_at_design_outdoor_gives_the_design_room_and_return(void **state)
{
    struct zone zone;
    double power_w = 0;
    zone_init(&zone, &hall, 15, -15);
    for (int step = 0; step < 15 * DAY_S / 2; step++) {
        zone_update_radiators(&zone);
        power_w = zone_step(&zone, &(struct exposure){-15, 4, 0}, 75, 1, true, 21, 2);
    }
    assert_near(zone.fabric.air, 21, 0.01);
    assert_near(zone_return(&zone), 60, 0.01);
    assert_near(power_w, 36000, 10);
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

RUN_TESTS(TEST(a_zone_conserves_energy_whatever_is_done_to_it),
          TEST(design_flow_at_design_outdoor_gives_the_design_room_and_return),
          TEST(a_tank_conserves_energy_and_its_taps_draw_their_daily_volume))
