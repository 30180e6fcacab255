/* A reload wires a sensor whose device then says nothing. */
#include "io/links/rewire.h"
#include "regulator/reload.h"
#include "tests/support/fixture.h"

#define LOOP "[tuv1]\nsensor = AD1\nvalve = DA1\npump = o3\n"
#define HUNG                                                                                                           \
    "[device new]\ndriver = modbus\nlink = tcp://127.0.0.1:1\ntimeout = 1m\n[AD2]\ndevice = new\naddress = input 0\n"

static void reload(struct fixture *fixture, const char *after)
{
    struct plant *next = fixture_plant(after);
    state_reload(fixture->state, fixture->plant, next);
    field_rewire(&fixture->field, &fixture->plant->io, &next->io, &next->dictionary);
    plant_free(fixture->plant);
    fixture->plant = next;
    fixture->with_field = true;
}

static struct fixture *reloaded(const char *before, const char *after)
{
    struct fixture *fixture = fixture_create(before);
    VALUE("AD1") = 40;
    VALUE("AD2") = 40;
    fixture_scan(fixture, 4);
    reload(fixture, after);
    return fixture;
}

static void an_interlock_that_also_reads_the_new_sensor_trips_in_the_next_scan(void **state)
{
    struct fixture *fixture =
        reloaded(LOOP "interlock = i1\n", LOOP "interlock = L1\n" HUNG "[gates]\nL1 = i1 or AD2 > 90\n");
    fixture_scan(fixture, 2);
    assert_true(VALUE("o3") == 1 && VALUE("DA1") > 50);
    VALUE("i1") = 1;
    fixture_scan(fixture, 1);
    assert_true(VALUE("o3") == 0 && VALUE("DA1") == 0);
    fixture_free(fixture);
}

static void a_loop_whose_sensor_is_sound_goes_on(void **state)
{
    struct fixture *fixture = reloaded(LOOP, LOOP HUNG);
    VALUE("AD1") = 95;
    fixture_scan(fixture, 1);
    assert_near(VALUE("DA1"), 0, 0);
    fixture_free(fixture);
}

static void moving_both_the_sensor_and_the_contact_trips_nothing(void **state)
{
#define BOTH "[tuv1]\nsensor = AD2\nvalve = DA1\npump = o3\ninterlock = i1\n"
    struct fixture *fixture = reloaded(BOTH, BOTH HUNG "[i1]\ndevice = new\naddress = discrete 0\n");
    for (int i = 0; i < 8; i++) {
        fixture_scan(fixture, 1);
        assert_true(VALUE("o3") == 1 && VALUE("DA1") > 50);
    }
    fixture_free(fixture);
}

static void a_shorter_period_makes_no_device_silent(void **state)
{
#define POLLED(period)                                                                                                 \
    "[device m]\ndriver = modbus\nlink = tcp://127.0.0.1:1\nperiod = " period "\n[i1]\ndevice = m\naddress = coil 0\n"
    struct fixture *fixture = fixture_create(POLLED("20s"));
    fixture_sample(fixture, "i1", 0);
    fixture_scan(fixture, 30);
    reload(fixture, POLLED("1s"));
    fixture_scan(fixture, 2);
    assert_true(VALUE("i1") == 0 && VALUE("SYS_FAULTS") == 0);
    fixture_free(fixture);
}

#define READERS                                                                                                        \
    "[tuv1]\nsensor = AD2\nvalve = DA1\n[h1]\ninput = L2\non_when_bad = yes\nacknowledge = yes\n"                      \
    "[gates]\nL1 = AD2 < 50 -> o1\nL2 = AD2 > 90\nL3 = latch(bad(AD2), 0)\n"

static void what_reads_the_new_sensor_holds_for_five_seconds_and_no_longer(void **state)
{
    struct fixture *fixture = reloaded(READERS, HUNG READERS);
    const double valve = VALUE("DA1");
    fixture_scan(fixture, 9);
    assert_true(VALUE("o1") == 1 && VALUE("h1") == 0 && VALUE("L3") == 0 && VALUE("DA1") == valve && valve > 50);
    fixture_scan(fixture, 1);
    assert_true(VALUE("o1") == 0 && VALUE("h1") == 1 && VALUE("L3") == 1 && VALUE("DA1") == 0);
    fixture_free(fixture);
}

RUN_TESTS(TEST(moving_both_the_sensor_and_the_contact_trips_nothing), TEST(a_shorter_period_makes_no_device_silent),
          TEST(an_interlock_that_also_reads_the_new_sensor_trips_in_the_next_scan),
          TEST(a_loop_whose_sensor_is_sound_goes_on),
          TEST(what_reads_the_new_sensor_holds_for_five_seconds_and_no_longer))
