/* The GPIO driver against a stand-in for the kernel's ioctls, written from linux/gpio.h. A chip is a file that holds
 * its label. A requested line is a pipe, so that its release can be seen. */
#include "core/file.h"
#include "core/text.h"
#include "io/links/wire.h"
#include "io/local/gpio_lines.h"
#include "tests/support/fixture.h"
#include "tests/support/folder.h"

#include <errno.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LINES = 8, TAKEN_BY_SPI = 7 };

static struct pin {
    int far_end;
    ino_t pipe;
    uint64_t flags;
    bool level;
    int requests, edges;
} pins[LINES];
static bool plugged;
static struct folder folder;
static struct fixture *fixtures[2];
static struct wire *wire;
static int64_t now_ms;

static bool is_held(int line)
{
    struct pollfd end = {.fd = pins[line].far_end};
    return pins[line].requests && poll(&end, 1, 0) == 0;
}

static void drive(struct pin *pin, bool level)
{
    pin->edges += pin->level != level;
    pin->level = level;
}

static int describe_chip(int descriptor, struct gpiochip_info *info)
{
    *info = (struct gpiochip_info){.lines = LINES};
    assert_true(pread(descriptor, info->label, sizeof info->label - 1, 0) > 0);
    text_copy(info->name, sizeof info->name, strcmp(info->label, "pinctrl-rp1") ? "gpiochip0" : "gpiochip2");
    return 0;
}

static int request_line(struct gpio_v2_line_request *request)
{
    const int line = (int)request->offsets[0];
    const struct gpio_v2_line_config_attribute *first = request->config.attrs;
    if (line >= LINES || request->num_lines != 1)
        return EINVAL;
    if (line == TAKEN_BY_SPI || is_held(line))
        return EBUSY;
    int ends[2];
    struct stat about;
    REQUIRE(pipe(ends) == 0 && fstat(ends[0], &about) == 0, "no pipe");
    struct pin *pin = &pins[line];
    if (pin->requests++)
        close(pin->far_end);
    pin->far_end = ends[0];
    pin->pipe = about.st_ino;
    pin->flags = request->config.flags;
    request->fd = ends[1];
    if (pin->flags & GPIO_V2_LINE_FLAG_OUTPUT)
        drive(pin, request->config.num_attrs && first->attr.id == GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES &&
                       first->mask & first->attr.values & 1);
    return 0;
}

static int transfer(int descriptor, bool writing, struct gpio_v2_line_values *values)
{
    struct stat about;
    assert_int_equal(fstat(descriptor, &about), 0);
    for (struct pin *pin = pins; pin < pins + LINES; pin++) {
        if (pin->pipe != about.st_ino || values->mask != 1)
            continue;
        if (writing && !(pin->flags & GPIO_V2_LINE_FLAG_OUTPUT))
            return EPERM;
        if (writing)
            drive(pin, values->bits & 1);
        else
            values->bits = pin->level;
        return 0;
    }
    return EINVAL;
}

static int answer(int descriptor, unsigned long request, void *argument)
{
    switch (request) {
    case GPIO_GET_CHIPINFO_IOCTL:
        return describe_chip(descriptor, argument);
    case GPIO_V2_GET_LINE_IOCTL:
        return request_line(argument);
    case GPIO_V2_GET_LINEINFO_IOCTL:
        text_copy(((struct gpio_v2_line_info *)argument)->consumer, GPIO_MAX_NAME_SIZE, "spi0 CS1");
        return 0;
    case GPIO_V2_LINE_SET_VALUES_IOCTL:
    case GPIO_V2_LINE_GET_VALUES_IOCTL:
        return transfer(descriptor, request == GPIO_V2_LINE_SET_VALUES_IOCTL, argument);
    default:
        return ENOTTY;
    }
}

/* The linker prefers this to the C library's. */
/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): its names are reserved */
int ioctl(int descriptor, unsigned long request, ...)
{
    va_list arguments;
    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    errno = plugged ? answer(descriptor, request, argument) : ENODEV;
    return errno ? -1 : 0;
}
ALSO_FOR_LONG_TIME(ioctl);

static int set_up(void **state)
{
    static const char *const chips[][2] = {{"gpiochip0", "brcmstb"}, {"gpiochip2", "pinctrl-rp1"}};
    folder = folder_create();
    gpio_chip_folder = folder.path;
    for (size_t i = 0; i < COUNT(chips); i++) {
        char path[100];
        text_format(path, sizeof path, "%s/%s", folder.path, chips[i][0]);
        assert_true(file_replace(path, chips[i][1], strlen(chips[i][1]), &(struct error){""}));
    }
    memset(pins, 0, sizeof pins);
    plugged = true;
    return 0;
}

static void stop(void)
{
    wire_free(wire);
    wire = NULL;
    for (size_t i = 0; i < COUNT(fixtures); i++) {
        if (fixtures[i])
            fixture_free(fixtures[i]);
        fixtures[i] = NULL;
        gpio_lines_release_unused(now_ms += MINUTE_MS);
    }
}

static int tear_down(void **state)
{
    if (wire)
        stop();
    folder_remove(&folder);
    return 0;
}

/* The second call is a reload. */
static void load(const char *chip, const char *rest)
{
    char text[600];
    text_format(text, sizeof text, "[device pins]\ndriver = gpio\nchip = %s\n%s", chip, rest);
    const struct plant *plant = (fixtures[wire != NULL] = fixture_create(text))->plant;
    const struct io_config config = {.io = &plant->io, .dictionary = &plant->dictionary};
    if (wire)
        wire_adopt(wire, &config, now_ms);
    else
        wire = wire_create(&config, 0, -1);
}

static void run(int for_ms)
{
    for (const int64_t end_ms = now_ms + for_ms; now_ms < end_ms; now_ms += 10) {
        int64_t wait_ms = 0;
        struct polled *device = wire_next(wire, now_ms, &wait_ms);
        if (device)
            wire_account(wire, device, poller_poll(device, now_ms), now_ms);
    }
}

static double newest(point_id point)
{
    const struct reading *reading = &wire->field.input[point];
    REQUIRE(reading->count, "no sample");
    return reading->sample[reading->count - 1];
}

static bool is_confirmed(point_id point)
{
    return wire->field.receipt[point].confirmed && !wire->field.receipt[point].failed;
}

#define AT(point, line) "[" #point "]\ndevice = pins\naddress = " #line "\n"

static void a_chip_is_found_by_name_number_label_and_path(void **state)
{
    char path[100];
    text_format(path, sizeof path, "%s/gpiochip2", folder.path);
    const char *const names[] = {"gpiochip2", "2", "pinctrl-rp1", path};
    for (size_t i = 0; i < COUNT(names); i++) {
        load(names[i], AT(i1, 3));
        run(100);
        assert_string_equal(wire->field.health->detected, "gpiochip2 [pinctrl-rp1], 8 lines");
        stop();
    }
    load("pinctrl-bcm2711", AT(i1, 3));
    run(100);
    assert_string_equal(wire->field.health->error, "pinctrl-bcm2711: No such file or directory");
}

static void an_output_is_requested_only_once_it_is_known_and_at_its_level(void **state)
{
    load("2", "bias = up\n" AT(i1, 3) AT(o1, 5));
    pins[3].level = pins[5].level = true; /* both are pulled up */
    run(200);
    assert_true(newest(POINT_I) == 1 && !pins[5].requests && !is_confirmed(POINT_O));
    assert_int_equal(pins[3].flags, GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_BIAS_PULL_UP);
    wire->field.output[POINT_O] = wire->field.outputs_ready = true;
    run(200);
    assert_true(is_held(5) && !pins[5].edges && is_confirmed(POINT_O));
    field_set_output(&wire->field, POINT_O, 0);
    run(200);
    assert_true(!pins[5].level && is_confirmed(POINT_O));
}

static void a_lost_chip_confirms_nothing_and_is_found_again(void **state)
{
    load("2", AT(o1, 5));
    wire->field.outputs_ready = true;
    run(200);
    plugged = false;
    field_set_output(&wire->field, POINT_O, 1);
    run(2000);
    assert_true(wire->field.health->errors && !is_confirmed(POINT_O));
    plugged = true;
    run(2000);
    assert_true(pins[5].level && is_confirmed(POINT_O));
}

static void a_busy_or_absent_line_spoils_only_its_own_point(void **state)
{
    load("2", AT(i1, 3) AT(i2, 9) AT(o1, 5) AT(o2, 7));
    wire->field.output[POINT_O] = wire->field.outputs_ready = true;
    run(1000);
    assert_true(newest(POINT_I) == 0 && pins[5].level && pins[5].requests == 1);
    assert_bad(newest(POINT_I + 1));
    assert_true(is_confirmed(POINT_O) && !is_confirmed(POINT_O + 1) && wire->field.health->troubled);
    assert_string_equal(wire->field.health->error,
                        "2 line 9: the chip has only 8 lines; 2 line 7: it is busy, held by \"spi0 CS1\"");
}

static void a_reload_leaves_alone_the_outputs_that_it_keeps(void **state)
{
    const char *const changes[] = {AT(i1, 2) AT(o1, 5) AT(o2, 6), "bias = down\n" AT(i1, 3) AT(o1, 5) AT(o2, 6),
                                   AT(o9, 5), AT(i1, 6) AT(o1, 5) AT(o2, 3)};
    for (size_t i = 0; i < COUNT(changes); i++) {
        load("2", AT(i1, 3) AT(o1, 5) AT(o2, 6));
        wire->field.output[POINT_O] = wire->field.output[POINT_O + 1] = wire->field.outputs_ready = true;
        run(200);
        const struct pin before = pins[5];
        load("2", changes[i]);
        run(5000);
        assert_true(is_held(5) && pins[5].level && pins[5].requests == before.requests);
        assert_int_equal(pins[5].edges, before.edges);
        assert_true(!wire->field.health->troubled && !wire->leftovers);
        assert_int_equal(pins[6].level, i < 2); /* one that has gone was made safe */
        assert_int_equal(is_held(6), i != 2);
        stop();
    }
}

#define WITH_CHIPS(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

RUN_TESTS(WITH_CHIPS(a_chip_is_found_by_name_number_label_and_path),
          WITH_CHIPS(an_output_is_requested_only_once_it_is_known_and_at_its_level),
          WITH_CHIPS(a_lost_chip_confirms_nothing_and_is_found_again),
          WITH_CHIPS(a_busy_or_absent_line_spoils_only_its_own_point),
          WITH_CHIPS(a_reload_leaves_alone_the_outputs_that_it_keeps))
