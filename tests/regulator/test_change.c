/* Changes to a configuration: the design room temperature, the ranges of what is entered, and FIRST START. */
#include "core/text.h"
#include "loops/heating/heating.h"
#include "regulator/config/change.h"
#include "regulator/config/merge.h"
#include "regulator/plant/ranges.h"
#include "tests/support/fixture.h"

#define HEATING "[ut1]\noutdoor = AD1\nflow = AD2\nvalve = DA1\n"

static struct error error;

static void set_key(struct plant **plant, const char *title, const char *key, const char *value)
{
    struct plant *changed = config_set_key(*plant, title, key, value, &error);
    REQUIRE(changed, "%s", error.text);
    plant_free(*plant);
    *plant = changed;
}

static void assert_rooms(const struct plant *plant, double room, double design_room)
{
    assert_near(plant->dictionary.info[POINT_UT_ROOM].initial, room, 0);
    assert_near(heating_settings_of(plant->loops.all)->curve.room, design_room, 0);
}

static void the_first_change_of_the_setpoint_pins_the_design_room(void **state)
{
    struct plant *plant = fixture_plant(HEATING);
    set_key(&plant, "UT1", "Room", "24");
    assert_rooms(plant, 24, 21);
    set_key(&plant, "ut1", "room", "18");
    assert_rooms(plant, 18, 21);
    plant_free(plant);
}

static void the_pin_goes_through_an_edit_of_the_file(void **state)
{
    static const struct {
        const char *source, *running, *file;
        double room, design_room;
        size_t notes;
    } cases[] = {
        {"room = 20\n", "room = 24\ndesign_room = 20\n", "room = 20\nmax = 80\n", 24, 20, 0},
        {"room = 20\n", "room = 24\ndesign_room = 20\n", "room = 22\n", 22, 22, 2},
        {"room = 20\n", "room = 24\ndesign_room = 20\n", "room = 20\ndesign_room = 19\n", 24, 19, 1},
        {"room = 20\n", "room = 24\ndesign_room = 20\n", "room = 22\ndesign_room = 20\n", 22, 20, 1},
        {"room = 20\ndesign_room = 19\n", "room = 24\ndesign_room = 19\n", "room = 20\n", 24, 20, 0},
        /* As a version with no design_room stored it. */
        {"room = 20\n", "room = 24\n", "room = 20\nmax = 80\n", 24, 24, 0},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        struct revision current = {.text = allocate_text(HEATING "%s", cases[i].running),
                                   .source = allocate_text(HEATING "%s", cases[i].source)};
        struct events *notes = allocate(1, sizeof *notes);
        char *file = allocate_text(HEATING "%s", cases[i].file), *merged = config_merge(&current, file, notes);
        struct plant *plant = fixture_plant(merged);
        assert_rooms(plant, cases[i].room, cases[i].design_room);
        assert_int_equal(notes->count, cases[i].notes);
        plant_free(plant);
        free(merged);
        free(file);
        free(notes);
        revision_free(&current);
    }
}

static const char setbacks[] =
    HEATING "setback = U1\n[U1]\nperiods = sat = 99\n[U2]\nperiods = sun\n[U3]\nperiods = sun\n"
            "[tuv1]\nsensor = AD3\nvalve = DA2\nsetback = U2\n[K1]\nvalue = 1\n[AD4]\nmax = 16\n"
            "[red1]\nsensor = AD4\nvalve = DA3\nsetpoint = 4\nsetback = K1\n";

static void what_is_entered_is_judged_by_the_loop_that_uses_it(void **state)
{
    static const char *const refused[][4] = {
        {"U1", "value", "300", "-5 to 20, as the setback of [ut1]"},
        {"u1", "VALUE", "-30", "-5 to 20"},
        {"U1", "periods", "sat = 99 | sun = 21", "21 is outside"},
        {"U2", "value", "56", "to 55, as the setback of [tuv1]"},
        {"K1", "value", "5", "-12 to 4, as the setback of [red1]"},
        {"red1", "setpoint", "17", "0 to 16, as the setpoint of [red1]"},
    };
    struct plant *plant = fixture_plant(setbacks);
    for (size_t i = 0; i < COUNT(refused); i++) {
        assert_null(config_set_key(plant, refused[i][0], refused[i][1], refused[i][2], &error));
        assert_contains(error.text, refused[i][3]);
    }
    set_key(&plant, "U1", "value", "20");
    set_key(&plant, "U1", "periods", "sun = 99 | mon = 8");
    set_key(&plant, "U2", "value", "40");
    set_key(&plant, "U3", "value", "30000");
    plant_free(plant);
}

static void a_file_with_such_a_value_loads_with_a_warning(void **state)
{
    struct plant *plant = fixture_plant(setbacks);
    struct problems problems = {.file = ""};
    entry_advise(plant, &problems);
    assert_int_equal(problems.warnings, 1);
    assert_int_equal(problems.items[0].line, 7);
    assert_contains(problems.items[0].text, "99 is outside the range of U1");
    problems_free(&problems);
    plant_free(plant);
}

#define SERVER "[server a]\nprotocol = promos\n"

static void first_start_keeps_the_address_and_line_unless_the_file_has_new_ones(void **state)
{
    static const char source[] = SERVER "listen = serial:///dev/ttyS0?baud=9600\n";
    struct revision current = {.file_crc = text_crc(source)};
    revision_set_texts(&current, SERVER "listen = serial:///dev/ttyS0?baud=2400\naddress = 7\nmax_clients = 3\n",
                       source);
    char *text = config_first_start(&current, source);
    assert_string_equal(text, SERVER "listen = serial:///dev/ttyS0?baud=2400\naddress = 7\n");
    free(text);
    text = config_first_start(&current, SERVER "listen = serial:///dev/ttyS0?baud=9600\naddress = 9\n");
    assert_string_equal(text, SERVER "listen = serial:///dev/ttyS0?baud=2400\naddress = 9\n");
    free(text);
    revision_free(&current);
}

static void a_setback_keeps_its_range_through_gates_that_do_not_scale_it(void **state)
{
    struct plant *plant = fixture_plant(
        HEATING "setback = R1\n[U1]\nperiods = sat\n[U2]\nperiods = sun\n[K1]\nvalue = 1\n[K2]\nvalue = 1\n"
                "[K3]\nvalue = 1\n[K4]\nvalue = 1\n[gates]\nL1 = max(U1, U2) -> R1 when i1\nL2 = U1 + K4\n"
                "L3 = if(K1, L2, if(i2, K2, K3 / 100)) -> R1 when not i1\n");
    static const char *const setbacks_in_kelvins[] = {"U1", "U2", "K2", "K4"};
    for (size_t i = 0; i < COUNT(setbacks_in_kelvins); i++)
        assert_null(config_set_key(plant, setbacks_in_kelvins[i], "value", "300", &error));
    set_key(&plant, "U2", "value", "8");
    set_key(&plant, "K1", "value", "300");
    set_key(&plant, "K3", "value", "300");
    plant_free(plant);
}

RUN_TESTS(TEST(a_setback_keeps_its_range_through_gates_that_do_not_scale_it),
          TEST(the_first_change_of_the_setpoint_pins_the_design_room), TEST(the_pin_goes_through_an_edit_of_the_file),
          TEST(what_is_entered_is_judged_by_the_loop_that_uses_it), TEST(a_file_with_such_a_value_loads_with_a_warning),
          TEST(first_start_keeps_the_address_and_line_unless_the_file_has_new_ones))
