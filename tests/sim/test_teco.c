/* The emulated PCIO-31S against section 1.6 of its manual, in simulated time. */
#include "sim/devices/teco.h"
#include "tests/support/fixture.h"

static struct teco teco;
static double terminals[PHYSICAL_END];

static void hold(double level, int ms)
{
    terminals[POINT_I] = level;
    while (ms--)
        teco_tick(&teco, teco.now_ms + 1);
}

static void inputs_are_filtered_counted_and_timed_and_outputs_drop_in_silence(void **state)
{
    struct fixture *fixture =
        fixture_create("[device p]\ndriver = pcio-31s\nlink = udp://127.0.0.1:1\n"
                       "[i1]\ndevice = p\naddress = input 1\n[o1]\ndevice = p\naddress = output 2\n");
    uint8_t *block = teco.memory[2];
    teco.io = &fixture->plant->io;
    teco.device = teco.io->devices;
    teco.terminals = terminals;
    teco_power_on(&teco);
    block[4] = 4;
    hold(1, 4);
    assert_true(block[0] == 2 && block[2] == 0);
    for (int i = 0; i < 3; i++) {
        hold(0, 30);
        hold(1, 10);
    }
    assert_true(block[2] == 2 && block[8] == 3 && block[72] == 40);
    hold(1, 100);
    assert_int_equal(block[72], 104);
    hold(0, 153000 - (int)teco.now_ms);
    assert_true(terminals[POINT_O] == 1);
    hold(0, 1);
    assert_true(terminals[POINT_O] == 0);
    fixture_free(fixture);
}

RUN_TESTS(TEST(inputs_are_filtered_counted_and_timed_and_outputs_drop_in_silence))
