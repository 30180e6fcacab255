/* The file driver. The scratchpads follow the DS18B20 and DS18S20 data sheets, in the form that w1_therm prints. */
#include "core/file.h"
#include "core/text.h"
#include "io/links/wire.h"
#include "io/local/one_wire.h"
#include "tests/support/fixture.h"
#include "tests/support/folder.h"

#include <unistd.h>

#define SLAVE(bytes, reading) bytes " : crc=00 YES\n" bytes " t=" #reading "\n"
#define POWER_ON SLAVE("50 05 4b 46 7f ff 0c 10 1c", 85000)
#define MEASURED_85 SLAVE("50 05 4b 46 7f ff 10 10 bd", 85000)
#define ZEROS SLAVE("00 00 00 00 00 00 00 00 00", 0)
#define ROOM SLAVE("72 01 4b 46 7f ff 0e 10 57", 23125)

static double parse(struct one_wire *sensor, const char *text, int64_t now_ms)
{
    char copy[100];
    text_copy(copy, sizeof copy, text);
    return one_wire_parse(sensor, copy, now_ms, &(struct error){""});
}

static void a_scratchpad_tells_a_measurement_from_a_failure(void **state)
{
    const char *const failures[] = {POWER_ON, ZEROS, SLAVE("aa 00 4b 46 ff ff 0c 10 87", 85000),
                                    SLAVE("ff 07 4b 46 7f ff 01 10 2f", 127937),
                                    "ff ff ff ff ff ff ff ff ff : crc=c9 NO\nff ff ff ff ff ff ff ff ff t=-62\n"};
    for (size_t i = 0; i < COUNT(failures); i++)
        assert_bad(parse(&(struct one_wire){0}, failures[i], 0));
    assert_near(parse(&(struct one_wire){0}, MEASURED_85, 0), 85000, 0);
    assert_near(parse(&(struct one_wire){0}, SLAVE("00 00 4b 46 7f ff 10 10 69", 0), 0), 0, 0);
    assert_near(parse(&(struct one_wire){0}, SLAVE("5e ff 4b 46 7f ff 02 10 b6", -10125), 0), -10125, 0);
}

static void where_byte_6_says_nothing_85_is_believed_for_a_while_after_a_reading_beside_it(void **state)
{
    struct one_wire genuine = {0}, clone = {0}, ds18s20 = {0};
    parse(&genuine, SLAVE("4f 05 4b 46 7f ff 01 10 00", 84937), 0);
    assert_bad(parse(&genuine, POWER_ON, 1000));
    parse(&ds18s20, SLAVE("aa 00 4b 46 ff ff 0d 10 00", 84937), 0);
    assert_near(parse(&ds18s20, SLAVE("aa 00 4b 46 ff ff 0c 10 87", 85000), 1000), 85000, 0);
    parse(&clone, SLAVE("4f 05 4b 46 7f ff 0c 10 00", 84937), 0);
    assert_near(parse(&clone, POWER_ON, 1000), 85000, 0);
    assert_bad(parse(&clone, POWER_ON, HOUR_MS));
    parse(&clone, SLAVE("72 01 4b 46 7f ff 0c 10 00", 23125), HOUR_MS);
    assert_bad(parse(&clone, POWER_ON, HOUR_MS + 1000));
}

static struct folder folder;
static struct fixture *fixture;
static struct wire *wire;
static int64_t now_ms;

/* NULL removes the file. */
static void put(const char *name, const char *text)
{
    char path[100];
    text_format(path, sizeof path, "%s/%s", folder.path, name);
    assert_true(text ? file_replace(path, text, strlen(text), &(struct error){""}) : unlink(path) == 0);
}

static void start(const char *first, const char *second)
{
    char text[400];
    folder = folder_create();
    text_format(text, sizeof text,
                "[device files]\ndriver = file\n[AD1]\ndevice = files\naddress = %s/%s\nscale = 0.001\n"
                "[AD2]\ndevice = files\naddress = %s/%s\nscale = 0.001\n",
                folder.path, first, folder.path, second);
    fixture = fixture_create(text);
    wire =
        wire_create(&(struct io_config){.io = &fixture->plant->io, .dictionary = &fixture->plant->dictionary}, 0, -1);
}

static int stop(void **state)
{
    wire_free(wire);
    fixture_free(fixture);
    folder_remove(&folder);
    return 0;
}

static void run(int seconds)
{
    for (int i = 0; i < seconds; i++) {
        poller_run(&wire->poller, now_ms += SECOND_MS);
        wire_hand_in(wire, &fixture->field);
        fixture->with_field = true;
        fixture_scan(fixture, 2);
    }
}

static void one_failed_read_is_passed_over_and_a_lasting_one_spoils_only_its_point(void **state)
{
    const char *const failures[] = {POWER_ON, ZEROS, "", NULL};
    start("w1_slave", "temp1_input");
    put("temp1_input", "85000\n");
    for (size_t i = 0; i < COUNT(failures); i++) {
        put("w1_slave", ROOM);
        run(1);
        put("w1_slave", failures[i]);
        run(1);
        assert_near(VALUE("AD1"), 23.125, 1e-9);
        assert_false(fixture->field.health->troubled);
        run(2);
        assert_bad(VALUE("AD1"));
        assert_near(VALUE("AD2"), 85, 1e-9);
        assert_true(fixture->field.health->troubled);
    }
    assert_contains(fixture->field.health->error, "w1_slave: No such file");
}

static void a_doubtful_bare_number_is_checked_against_the_scratchpad_beside_it(void **state)
{
    start("temperature", "missing");
    put("temperature", "85000\n");
    run(1);
    assert_bad(VALUE("AD1"));
    put("w1_slave", MEASURED_85);
    run(1);
    assert_near(VALUE("AD1"), 85, 1e-9);
    put("temperature", "0\n");
    put("w1_slave", ZEROS);
    run(3);
    assert_bad(VALUE("AD1"));
}

RUN_TESTS(TEST(a_scratchpad_tells_a_measurement_from_a_failure),
          TEST(where_byte_6_says_nothing_85_is_believed_for_a_while_after_a_reading_beside_it),
          cmocka_unit_test_teardown(one_failed_read_is_passed_over_and_a_lasting_one_spoils_only_its_point, stop),
          cmocka_unit_test_teardown(a_doubtful_bare_number_is_checked_against_the_scratchpad_beside_it, stop))
