/* The GPIO driver against a stand-in for libgpiod, which the linker prefers to the library. */
#include "io/wire.h"
#include "tests/support/fixture.h"

#include <gpiod.h>

static int levels[8], driven[8];
static bool plugged = true;

struct gpiod_chip *gpiod_chip_open_lookup(const char *descr)
{
    assert_string_equal(descr, "gpiochip2");
    return plugged ? (struct gpiod_chip *)levels : NULL;
}

void gpiod_chip_close(struct gpiod_chip *chip)
{
}

struct gpiod_line *gpiod_chip_get_line(struct gpiod_chip *chip, unsigned int offset)
{
    return (struct gpiod_line *)&levels[offset];
}

int gpiod_line_request_output(struct gpiod_line *line, const char *consumer, int default_val)
{
    driven[(int *)line - levels] = 1;
    return 0;
}

int gpiod_line_request_input_flags(struct gpiod_line *line, const char *consumer, int flags)
{
    assert_int_equal(flags, GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_UP);
    return 0;
}

int gpiod_line_get_value(struct gpiod_line *line)
{
    return plugged ? *(int *)line : -1;
}

int gpiod_line_set_value(struct gpiod_line *line, int value)
{
    *(int *)line = value;
    return 0;
}

static void an_output_is_driven_only_once_it_is_known_and_a_lost_chip_is_found_again(void **state)
{
    struct fixture *fixture = fixture_create("[device pins]\ndriver = gpio\nchip = gpiochip2\nbias = up\n"
                                             "[i1]\ndevice = pins\naddress = 3\n[o1]\ndevice = pins\naddress = 5\n");
    struct wire *wire =
        wire_create(&(struct io_config){.io = &fixture->plant->io, .dictionary = &fixture->plant->dictionary}, 0, -1);
    levels[3] = 1;
    assert_true(poller_poll(wire->poller.devices, 0));
    assert_true(wire->field.input[POINT_I].sample[0] == 1 && !driven[5]);
    wire->field.output[POINT_O] = wire->field.outputs_ready = true;
    plugged = false;
    assert_false(poller_poll(wire->poller.devices, 100));
    plugged = true;
    assert_true(poller_poll(wire->poller.devices, 200));
    assert_true(levels[5] == 1 && driven[5] && !driven[3]);
    wire_free(wire);
    fixture_free(fixture);
}

RUN_TESTS(TEST(an_output_is_driven_only_once_it_is_known_and_a_lost_chip_is_found_again))
