#include "io/links/poller.h"
#include "sim/boards/rack.h"
#include "tests/support/fixture.h"

#define SBPS "[device base]\ndriver = sbps-02\nlink = emulated\n"
#define PCIO                                                                                                           \
    "[device x]\ndriver = pcio-01\nlink = emulated\naddress = 3\nfirst_input = i17\nfirst_output = o17\n"              \
    "first_analog = AD9\n"

/* Bare registers, with the manual's port numbers written out: the driver is not judged by our emulation alone. */
static uint8_t ports_in[256], ports_out[256];
static uint16_t words_out[16];

static bool read_port(struct bus *bus, uint8_t port, uint8_t *value)
{
    *value = ports_in[port];
    return true;
}

static bool write_port(struct bus *bus, uint8_t port, uint8_t value)
{
    ports_out[port] = value;
    return true;
}

static bool exchange(struct bus *bus, uint8_t address, uint16_t request, uint16_t *answer)
{
    words_out[address] = request;
    *answer = 1;
    return true;
}

static struct bus registers = {read_port, write_port, exchange};
static double terminals[PHYSICAL_END];
static struct rack rack;
static struct poller poller;
static int64_t now_ms;

static struct fixture *set_up(const char *text, struct bus *bus)
{
    struct fixture *fixture = fixture_create(text);
    memset(terminals, 0, sizeof terminals);
    now_ms = 0;
    rack_init(&rack, &fixture->plant->io, 0, terminals);
    poller_init(&poller, &fixture->plant->io, 0, &fixture->field, bus, NULL);
    return fixture;
}

static void tear_down(struct fixture *fixture)
{
    poller_free(&poller);
    fixture_free(fixture);
}

static void run(struct fixture *fixture, int scans)
{
    for (int tick = 1; tick <= 5 * scans; tick++) {
        rack_tick(&rack, now_ms += 100);
        poller_run(&poller, now_ms);
        if (tick % 5 == 0)
            fixture_scan(fixture, 1);
    }
}

static void sbps02_uses_ports_74h_75h_and_70h_to_73h(void **state)
{
    struct fixture *fixture = set_up(SBPS, &registers);
    ports_in[0x74] = 0x81;
    ports_in[0x75] = 0xF8;
    VALUE("o2") = VALUE("o8") = 1;
    run(fixture, 2);
    assert_true(VALUE("i1") == 1 && VALUE("i2") == 0 && VALUE("i8") == 1 && VALUE("i12") == 1 && VALUE("i13") == 0);
    assert_int_equal(ports_out[0x74], 0x82);
    ports_in[0x73] = 7;
    run(fixture, 3);
    assert_near(VALUE("c4"), 7, 0);
    tear_down(fixture);
}

static void sbps02_with_its_da_has_16_bit_counters_and_4095_steps(void **state)
{
    struct fixture *fixture = set_up(SBPS "analog_outputs = yes\n", &registers);
    memset(ports_in, 0, sizeof ports_in);
    VALUE("DA2") = 100;
    run(fixture, 2);
    assert_int_equal(words_out[15], 0x1FFF);
    ports_in[0x70] = 0x34;
    ports_in[0x72] = 0x12;
    run(fixture, 3);
    assert_near(VALUE("c1"), 0x1234, 0);
    assert_null(fixture->plant->dictionary.info[POINT_I + 10].device);
    tear_down(fixture);
}

#define BOARD(name, driver, address) "[device " name "]\nlink = emulated\ndriver = " driver "\naddress = " address "\n"

static void an_rt_has_its_first_inputs_and_relays_at_80h(void **state)
{
    struct fixture *fixture =
        set_up("[station]\nlayout = rt\n" BOARD("a", "pbio-03", "80h") BOARD("b", "pbi-03", "81h"), &registers);
    memset(ports_in, 0, sizeof ports_in);
    ports_in[0x80] = 0x01;
    ports_in[0x81] = 0x02;
    ports_in[0x84] = 0x80;
    VALUE("o3") = 1;
    run(fixture, 2);
    assert_true(VALUE("i1") == 1 && VALUE("i9") == 0 && VALUE("i10") == 1 && VALUE("i40") == 1);
    assert_int_equal(ports_out[0x80], 0x04);
    tear_down(fixture);
}

#define TWO_PCNT02 BOARD("a", "pcnt-02", "82h") BOARD("b", "pcnt-02", "83h")

static void the_first_pcnt02_counter_is_the_fifth_the_seventh_or_the_first(void **state)
{
    const struct {
        const char *text;
        int first;
    } cases[] = {
        {TWO_PCNT02, 5}, {"[station]\nlayout = RT\n" TWO_PCNT02, 7}, {"[station]\nlayout = RT40\n" TWO_PCNT02, 1}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        struct fixture *fixture = fixture_create(cases[i].text);
        assert_int_equal(fixture->plant->io.devices[0].points[0], POINT_C + cases[i].first - 1);
        assert_int_equal(fixture->plant->io.devices[1].points[0], POINT_C + cases[i].first + 3);
        fixture_free(fixture);
    }
}

static void pcio01_measures_one_input_each_half_second_in_order(void **state)
{
    struct fixture *fixture = set_up(PCIO "[AD9]\n[AD10]\n[AD11]\n[AD12]\n[AD13]\n[AD14]\n[AD15]\n", &rack.bus);
    for (int i = 0; i < 7; i++)
        terminals[POINT_AD + 8 + i] = 409.5 * (i + 1);
    run(fixture, 1);
    for (int i = 0; i < 7; i++) {
        assert_bad(fixture->state->image.value[POINT_AD + 8 + i]);
        run(fixture, 1);
        assert_near(fixture->state->image.value[POINT_AD + 8 + i], 10 * (i + 1), 0.02);
    }
    terminals[POINT_AD + 14] = 4000;
    run(fixture, 6);
    assert_near(VALUE("AD15"), 70, 0.02);
    run(fixture, 1);
    assert_true(VALUE("AD15") > 75);
    tear_down(fixture);
}

static void pcio01_drops_its_relays_two_seconds_after_the_last_exchange(void **state)
{
    struct fixture *fixture = set_up(PCIO, &rack.bus);
    VALUE("o26") = 1;
    run(fixture, 2);
    rack_tick(&rack, now_ms + 2000);
    assert_near(terminals[POINT_O + 25], 1, 0);
    rack_tick(&rack, now_ms + 2100);
    assert_near(terminals[POINT_O + 25], 0, 0);
    tear_down(fixture);
}

static void pcio01_keeps_its_relays_still_unless_enabled(void **state)
{
    struct fixture *fixture = set_up(PCIO "enable = no\n", &rack.bus);
    VALUE("o17") = terminals[POINT_I + 19] = 1;
    run(fixture, 2);
    assert_true(terminals[POINT_O + 16] == 0 && VALUE("i20") == 1);
    tear_down(fixture);
}

RUN_TESTS(TEST(sbps02_uses_ports_74h_75h_and_70h_to_73h), TEST(sbps02_with_its_da_has_16_bit_counters_and_4095_steps),
          TEST(an_rt_has_its_first_inputs_and_relays_at_80h),
          TEST(the_first_pcnt02_counter_is_the_fifth_the_seventh_or_the_first),
          TEST(pcio01_measures_one_input_each_half_second_in_order),
          TEST(pcio01_drops_its_relays_two_seconds_after_the_last_exchange),
          TEST(pcio01_keeps_its_relays_still_unless_enabled))
