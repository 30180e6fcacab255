#include "core/file.h"
#include "core/random.h"
#include "core/settings/edit.h"
#include "loops/hot_water/hot_water.h"
#include "loops/reduction/reduction.h"
#include "regulator/config/edit.h"
#include "tests/support/fixture.h"
#include "ui/panel/menu/menu.h"
#include "ui/panel/menu/screens.h"

static struct menu menu;
static struct view view;
static struct action sent; /* the last request */
static struct plant *plant;

static void set_up(const char *text, enum access access)
{
    struct error error;
    char *school = text ? NULL : file_read_text("examples/school.ini", DOCUMENT_LIMIT, &error);
    plant_free(plant);
    plant = fixture_plant(text ? text : school);
    free(school);
    menu = (struct menu){0};
    view = (struct view){.plant = plant, .access = access, .now_ms = 1, .local = {1998, 12, 16, 9, 15, 19, 3}};
    for (int point = 1; point < POINT_COUNT; point++)
        view.value[point] = plant->dictionary.info[point].initial;
    menu_update(&menu, &view);
}

/* E is ENTER, X ESC, I INS, S SHIFT, and ^ v < > the arrows. */
static void press(const char *keys)
{
    static const char letters[] = "^v<>EXIS";
    for (sent.kind = ACTION_NONE; *keys; keys++) {
        struct action action;
        menu_press(&menu, &view, strchr(letters, *keys) ? PAD_UP + (int)(strchr(letters, *keys) - letters) : *keys,
                   &action);
        sent = action.kind ? action : sent;
    }
}

static struct display display;

static const char *row(int number)
{
    menu_update(&menu, &view);
    menu_render(&menu, &view, &display);
    return display.rows[number];
}

#define assert_row(number, text) assert_string_equal(row(number), text)
#define assert_key(section_, key_, value_)                                                                             \
    REQUIRE(sent.kind == ACTION_SET_KEY && !strcmp(sent.section, section_) && !strcmp(sent.key, key_) &&               \
                !strcmp(sent.text, value_),                                                                            \
            "sent [%s] %s = %s", sent.section, sent.key, sent.text)
#define assert_sent(kind_, point_, value_)                                                                             \
    assert_true(sent.kind == (kind_) && sent.point == point_by_name(point_) && sent.value == (value_))

static void numbers_are_cut_as_the_manual_shows(void **state)
{
    const struct {
        double value;
        int before, after;
        const char *text;
    } cases[] = {
        {0, 4, 1, "  +0.0"},     {0.12345, 4, 1, "  +0.1"}, {-0.099, 4, 1, "   0.0"},    {21.3, 4, 1, " +21.3"},
        {-2.99, 4, 1, "  -2.9"}, {9999.99, 4, 1, "9999.9"}, {10000, 4, 1, "> 9999"},     {-999.9, 4, 1, "-999.9"},
        {-1000, 4, 1, "< -999"}, {3.14159, 2, 3, "+3.141"}, {123456.7, 7, 0, "+123456"}, {12, 2, 0, "    12"},
        {BAD, 4, 1, "  ----"},   {-1.5, 1, 1, "  -1.5"},    {-15, 1, 1, "  < -9"},       {-12.5, 2, 1, " -12.5"},
        {0.5, 0, 1, "   0.5"},   {-7, 1, 0, "    -7"},      {-1.5, 1, 4, "   < 0"}};
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_string_equal(display_field(cases[i].value, cases[i].before, cases[i].after).text, cases[i].text);
}

static void the_exponential_form_has_six_digits_and_is_cut_too(void **state)
{
    assert_string_equal(display_exponential(0.12345).text, "+1.23450E-01");
    assert_string_equal(display_exponential(-0.0999999999).text, "-9.99999E-02");
    assert_string_equal(display_exponential(21.3).text, "+2.13000E+01");
    assert_string_equal(display_exponential(-0.0).text, "+0.00000E+00");
    assert_string_equal(display_exponential(BAD).text, "        ----");
    set_up(
        "[AD1]\ninitial = 0.004\n[R1]\ninitial = 1234567\n[page1]\nline1 = #e01 bar\nline2 = #E{R1}\nline3 = #a01e\n",
        ACCESS_LOCKED);
    assert_row(1, "PROMOS              ");
    view.now_ms += 4000;
    assert_row(0, "+4.00000E-03 bar    ");
    assert_row(1, "+1.23456E+06        ");
    assert_row(2, "   0.0e             ");
}

static void locked_it_cycles_through_station_loops_and_pages(void **state)
{
    set_up("[station]\nname = Škola\n[tuv2]\nname = Kuchyň\nsensor = AD1\nvalve = DA1\n[AD1]\ninitial = "
           "54.96\n[P3]\ninitial = 1\n"
           "[page3]\nline1 = \" #a01 ###a0122\"\nline4 = #i01#o01#P03 #{TUP2}\n",
           ACCESS_LOCKED);
    menu.language = LANGUAGE_CZECH;
    assert_row(0, "16.12.98 St 09:15:19");
    assert_row(1, "Škola               ");
    view.now_ms += 4000;
    view.loops[view.plant->loops.all[0].id].wanted = 55;
    assert_row(2, "+54.9°C   žád. +55.0");
    view.now_ms += 4000;
    assert_row(0, "  +54.9 # 54.96     ");
    assert_row(3, "001  +55.0          ");
    view.now_ms += 4000;
    assert_row(1, "Škola               ");
}

static void a_loops_page_shows_what_it_does_and_only_what_it_has(void **state)
{
    set_up("[tuv1]\nsensor = AD1\npump = o1\nsource = boiler1\n[boiler1]\nenable = o2\nsensor = AD2\n", ACCESS_LOCKED);
    view.value[point_by_name("TUV_STATE1")] = 4;
    view.value[point_by_name("o1")] = 1;
    view.value[point_by_name("AD2")] = 60;
    view.value[point_by_name("BOILER_POWER1")] = 40;
    press("v");
    assert_row(3, "legionella   pump on");
    press("v");
    assert_row(2, "+60.0°C             ");
    assert_row(3, "                 40%");
}

static void an_alarm_comes_to_the_front_beeps_and_is_acknowledged(void **state)
{
    set_up(NULL, ACCESS_LOCKED);
    view.value[POINT_AD] = -3.25;
    press("3");
    assert_row(1, ">outdoor      -3.2°C");
    view.alarms[view.alarm_count++] = (struct view_alarm){.name = "h3", .text = "Boiler room flooded \033[2J"};
    assert_row(0, "ALARM h3         1/1");
    assert_row(2, "?[2J                ");
    assert_true(display.beeping && display.lamps[LAMP_ERROR] == LIGHT_BLINKING);
    press("E");
    assert_true(sent.kind == ACTION_ACK && !strcmp(sent.text, "h3"));
    view.alarms[0].acknowledged = true;
    assert_row(3, "Alarms: 1           ");
    assert_true(!display.beeping && display.lamps[LAMP_ERROR] == LIGHT_ON);
}

static void lamps_follow_the_loops_until_gates_take_them(void **state)
{
    set_up("[tuv1]\nsensor = AD1\nvalve = DA1\n[red1]\nsensor = AD2\nsetpoint = 3\nvalve = DA2\n", ACCESS_LOCKED);
    const enum lamp lamps[] = {LAMP_HOT_WATER, LAMP_HEATING, LAMP_ERROR, LAMP_RUN};
    row(0);
    assert_true(display.lamps[LAMP_HOT_WATER] == LIGHT_ON && display.lamps[LAMP_HEATING] == LIGHT_OFF &&
                !display.backlight);
    view.value[POINT_REGRED] = 0;
    view.message_came[1] = true;
    view.value[FLAG_POINT(52)] = view.value[FLAG_POINT(56)] = 1;
    press("S");
    row(0);
    assert_true(display.lamps[LAMP_HOT_WATER] == LIGHT_BLINKING && display.lamps[LAMP_HEATING] == LIGHT_ON);
    assert_true(display.backlight && display.beeping && display.lamps[LAMP_SHIFT] == LIGHT_ON);
    for (int i = 0; i < 8; i++) {
        view.value[FLAG_POINT(89 + i / 2)] = 1;
        view.value[FLAG_POINT(93 + i / 2)] = i % 2;
        row(0);
        assert_int_equal(display.lamps[lamps[i / 2]], i % 2 ? LIGHT_ON : LIGHT_OFF);
    }
}

static void the_pin_opens_what_was_asked_for_and_a_lock_closes_it(void **state)
{
    set_up(NULL, ACCESS_LOCKED);
    press("I125X34");
    assert_row(2, "PIN: ****_          ");
    press("E");
    assert_true(sent.kind == ACTION_UNLOCK && !strcmp(sent.text, "1234"));
    view.access = ACCESS_OPERATOR;
    menu_answered(&menu, &view, &sent, NULL);
    assert_row(0, "INS MENU            ");
    press("XE9");
    assert_row(1, "Technician only     ");
    press("X-");
    assert_int_equal(sent.kind, ACTION_LOCK);
    view.access = ACCESS_LOCKED;
    assert_row(1, "School              ");
}

static void the_operator_changes_loops_setpoints_and_the_curve(void **state)
{
    set_up(NULL, ACCESS_OPERATOR);
    press("E1v-");
    assert_sent(ACTION_SET, "UT_ON2", 0);
    press("v-");
    assert_sent(ACTION_SET, "REGTV", 0);
    press("vE22.5E");
    assert_sent(ACTION_SET, "UT_ROOM1", 22.5);
    press("vvE^E");
    assert_key("U1", "value", "4");
    press("vvE>E");
    assert_key("ut1", "design_flow", "80");
    press("vvE12-E");
    assert_key("ut1", "design_outdoor", "-12");
    press("vvvv-");
    assert_key("ut1", "heating_limit", "off");
    press("XX2E90E");
    assert_int_equal(sent.kind, ACTION_NONE);
    assert_row(2, "40 .. 70 °C         ");
    press("XXXXI2100E");
    assert_sent(ACTION_SET, "K1", 100);
}

static void valves_by_hand(void **state)
{
    set_up(NULL, ACCESS_OPERATOR);
    menu.language = LANGUAGE_CZECH;
    press("I0>-");
    assert_sent(ACTION_HAND, "o18", 1);
    view.value[sent.point] = view.by_hand[sent.point] = true;
    assert_row(3, "Ručně       ~0% ZAV.");
    press("0");
    assert_sent(ACTION_HAND, "o17", 0);
    view.value[POINT_DA] = 34;
    press(">+");
    assert_sent(ACTION_HAND, "DA1", 44);
    press("X");
    assert_int_equal(sent.kind, ACTION_RELEASE);
}

static void an_unknown_position_shows_and_the_valve_still_moves(void **state)
{
    set_up("[tuv1]\nsensor = AD1\nvalve = o1 o2\n[tuv2]\nsensor = AD1\nvalve = DA1\n[DA1]\nmax = 50\n",
           ACCESS_OPERATOR);
    view.value[POINT_TUV_VALVE] = view.value[POINT_TUV_VALVE + 1] = BAD;
    view.value[POINT_DA] = 44;
    press("v");
    assert_contains(row(3), "valve ?");
    strcpy(view.loops[view.plant->loops.all[0].id].state, "output lost");
    assert_row(3, "Output lost        ?");
    press("I0");
    assert_row(3, "Auto          ? STOP");
    press(">");
    assert_row(3, "Auto         ? →44 %");
    press("-");
    assert_sent(ACTION_HAND, "DA1", 34);
    press("+");
    assert_sent(ACTION_HAND, "DA1", 50);
}

static void a_setback_has_a_range_and_another_schedule_has_none(void **state)
{
    set_up("[ut1]\noutdoor = AD1\nflow = AD2\nvalve = DA1\nsetback = U1\n[U1]\nperiods = sun\n[U2]\nperiods = sun\n",
           ACCESS_OPERATOR);
    press("I1E300E");
    assert_int_equal(sent.kind, ACTION_NONE);
    assert_contains(row(2), "-5 .. 20");
    press("XXvEvvv300E");
    assert_contains(row(2), "-5 .. 20");
    press("XXXXvE3000E");
    assert_key("U2", "value", "3000");
}

static void all_four_kinds_of_schedule_can_be_entered(void **state)
{
    set_up("[U2]\nperiods = fri 16:00-mon 04:00\n", ACCESS_OPERATOR);
    press("I1E");
    assert_row(2, " Fr→Mo   16:00-04:00");
    press("vEvv530EvvE");
    assert_key("U2", "periods", "fri 16:00-mon 05:30");
    press("E^E");
    assert_int_equal(sent.kind, ACTION_NONE);
    assert_row(0, "Delete this period? ");
    assert_row(1, "Fr→Mo 16:00-04:00   ");
    press("E");
    assert_int_equal(sent.kind, ACTION_NONE);
    press("E+");
    assert_key("U2", "periods", "never");
    press("vE21.15EvvvE");
    assert_key("U2", "periods", "fri 16:00-mon 04:00 | 21:15-05:00");
    press("vE1235E^E");
    assert_key("U2", "periods", "fri 16:00-mon 04:00 | mon-wed fri 00:00-24:00");
    press("vEv2E^30E^E");
    assert_key("U2", "periods", "fri 16:00-mon 04:00 | day 1-2 30-31 00:00-24:00");
    press("vE30.2E");
    assert_row(2, "1.1 .. 31.12        ");
    press("X1.7Ev3108Evvv6EvE");
    assert_key("U2", "periods", "fri 16:00-mon 04:00 | 1.7.-31.8. 00:00-24:00 = 6");
}

static void one_off_periods_exceptions_easter_and_holidays_can_be_entered(void **state)
{
    set_up("[station]\nholidays = cz\n[U2]\nperiods = sat sun\n", ACCESS_OPERATOR);
    press("I1E^^^^^E");
    assert_row(0, "ONE-OFF PERIOD     ↓");
    assert_row(1, ">First    16.12.1998");
    press("29.2.2027E");
    assert_contains(row(1), "out of range");
    press("X28.12.26Ev1.12.2026E");
    assert_contains(row(0), "The last day is");
    press("X3.1E^^E");
    assert_key("U2", "periods", "sat sun | 28.12.2026-3.1.2027 00:00-24:00");
    press("vE29.2E^E");
    assert_key("U2", "periods", "sat sun | except 29.2.2000-29.2.2000 00:00-24:00");
    press("vE3-E^E");
    assert_key("U2", "periods", "sat sun | easter-3..easter+1 00:00-24:00");
    press("vE^E");
    assert_key("U2", "periods", "sat sun | holidays 00:00-24:00");
    press("vE^^");
    assert_row(2, "                  sk");
    press("E");
    assert_key("U2", "holidays", "sk");
    press("vvvvvEvv15.0EvvE");
    assert_key("U2", "periods", "sat sun | day last 15 00:00-24:00");
    press("^^Evv0EvE");
    assert_contains(row(0), "No effect");
}

static void every_form_of_period_is_stated_truly(void **state)
{
    static const struct {
        const char *period, *listed, *title;
    } cases[] = {
        {"day 15 last", ">15.,last           ", "MONTHLY"},
        {"day last", ">last               ", "MONTHLY"},
        {"day 1-5 20", ">1.-5.,20.          ", "MONTHLY"},
        {"17.1.2026", ">17.1.2026          ", "ONE-OFF"},
        {"9.2.2026-15.2.2026", ">9.2.-15.2.2026     ", "ONE-OFF"},
        {"1.2.2026-1.3.2027", ">1.2.2026-1.3.2027  ", "ONE-OFF"},
        {"23.12.-2.1. = 8", ">23.12.-2.1.      =8", "YEARLY"},
        {"1.9.-30.6. mon-fri 15:00-06:00", ">1.9.-30.6. Mo-F ...", "YEARLY"},
        {"mon-wed fri 22:00-05:30", ">Mo-We,Fr    22-5:30", "WEEKLY"},
        {"except 17.1.2026", ">Not 17.1.2026      ", "EXCEPTION"},
        {"easter-2..easter+1", ">Easter-2..+1       ", "EASTER"},
        {"holidays sat", ">Holidays Sa        ", "HOLIDAY"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        char text[200];
        text_format(text, sizeof text, "[U1]\nholidays = cz\nperiods = %s\n", cases[i].period);
        set_up(text, ACCESS_OPERATOR);
        press("I1Ev");
        assert_row(2, cases[i].listed);
        press("E");
        assert_contains(row(0), cases[i].title);
    }
}

static void take_plant(struct plant *changed)
{
    plant_free(plant);
    view.plant = plant = changed;
}

static void a_deletion_hits_its_own_period_though_the_list_has_changed(void **state)
{
    set_up("[U1]\nperiods = mon | tue | wed\n", ACCESS_OPERATOR);
    press("I1EvvE^E");
    take_plant(fixture_plant("[U1]\nperiods = tue | wed\n"));
    press("+");
    assert_key("U1", "periods", "wed");
    press("E^E");
    take_plant(fixture_plant("[U1]\nperiods = tue | thu\n"));
    press("+");
    assert_int_equal(sent.kind, ACTION_NONE);
}

/* Does what the controller would. */
static void carry_out(enum config_edit_kind kind)
{
    struct error error;
    struct plant *changed =
        config_edit(plant, &(struct config_edit){config_edit_names[kind], sent.section, sent.text}, &error);
    REQUIRE(changed, "%s: %s", sent.text, error.text);
    take_plant(changed);
    menu_answered(&menu, &view, &sent, NULL);
}

/* Types 1 for whatever is asked, or as many rising numbers as it takes. */
static void fill_in_required_keys(void)
{
    for (press("E"); menu.field.kind != FIELD_CONFIRM; press("EvE")) {
        const size_t count = menu.field.kind == FIELD_NUMBERS ? menu.field.setting->size / sizeof(double) : 1;
        const bool pair = text_is(menu.field.key, "pumps"), members = menu.field.kind == FIELD_LOOPS;
        if (pair || members)
            press(pair ? "1.2" : "1.1+2.1");
        for (size_t i = 0; !pair && !members && i < count; i++)
            press((char[]){(char)('1' + i + (size_t)menu_top(&menu)->cursor), count > 1 ? '+' : '\0', '\0'});
        REQUIRE(menu_top(&menu)->cursor < 8, "[%s] cannot be filled in", menu.section.title.text);
    }
}

#define MEMBERS "[station]\n[boiler1]\nenable = o1\npower = 20\n[heatpump1]\nenable = o2\npower = 10\n"

static void every_kind_of_loop_a_schedule_and_a_constant_are_created_and_removed(void **state)
{
    int kinds = 2;
    for (int i = 0; loop_kinds[i]; i++)
        kinds++;
    for (int kind = 0; kind < kinds; kind++) {
        const bool has_members = kind < kinds - 2 && text_is(loop_kinds[kind]->section, "cascade");
        const int members = has_members ? 2 : 0;
        set_up(has_members ? MEMBERS : "[station]\n", ACCESS_TECHNICIAN);
        press("E96");
        for (int i = 0; i < kind; i++)
            press("v");
        press("EE");
        fill_in_required_keys();
        press("+");
        assert_int_equal(sent.kind, ACTION_ADD_SECTION);
        carry_out(EDIT_ADD_SECTION);
        assert_int_equal(plant->document.count, members + 2);
        assert_int_equal(plant->loops.count, members + (kind < kinds - 2));
        if (has_members)
            assert_string_equal(document_value(&plant->document, "cascade1", "sources"), "boiler1 heatpump1");
        press("XEE");
        assert_int_equal(sent.kind, ACTION_NONE);
        press("+");
        assert_int_equal(sent.kind, ACTION_REMOVE_SECTION);
        carry_out(EDIT_REMOVE_SECTION);
        assert_int_equal(plant->document.count, members + 1);
    }
}

static void a_key_can_read_any_family_of_points(void **state)
{
    set_up("[ut1]\noutdoor = AD1\nflow = AD2\nvalve = DA1\n", ACCESS_TECHNICIAN);
    press("E1E^EvEv7E");
    assert_key("ut1", "outdoor", "R7");
}

static void the_technician_configures_tests_corrects_and_inverts(void **state)
{
    set_up(NULL, ACCESS_TECHNICIAN);
    press("E2E^E");
    while (!strstr(row(1 + menu_top(&menu)->cursor % 3), ">valve"))
        press("v");
    press("6.7E");
    assert_key("tuv1", "valve", "o6 o7");
    press("XXX912vv+");
    assert_sent(ACTION_HAND, "o3", 1);
    view.value[POINT_AD] = 1.5;
    press("X60");
    assert_key("AD1", "correction", "-1.5");
    press("6");
    assert_key("AD1", "correction", "58.5");
    press("0E");
    assert_int_equal(sent.kind, ACTION_NONE);
    press("65E");
    assert_key("AD1", "correction", "63.5");
    press("0.5E");
    assert_key("AD1", "correction", "-1");
    press("E6E");
    assert_key("AD1", "correction", "4.5");
    press("SI2-40E");
    assert_key("AD1", "low", "-40");
    press("XXX5v+");
    assert_key("i2", "invert", "yes");
    press("X9E");
    assert_int_equal(sent.kind, ACTION_NONE);
    press("9+");
    assert_int_equal(sent.kind, ACTION_FIRST_START);
}

static void random_keys_never_break_the_display_nor_change_anything_while_locked(void **state)
{
    static const char keys[] = "0123456789.+-^v<>EEEEXXXIS";
    struct random random = {9};
    bool visited[SCREENS] = {false};
    for (int round = 0; round < 240; round++) {
        set_up(round % 8 == 7 ? "[station]" : NULL, round % 3 ? ACCESS_TECHNICIAN : ACCESS_LOCKED);
        menu.language = round % 2;
        /* Chance alone seldom gets deep. */
        press((const char *[]){"", "", "E9", "E91", "E916SI", "I1E", "E1E", "E2E^E", "E932", "I1EvE", "E96", "E96^EE",
                               "E96vvEvE", "E96vEE", "I1E^^^E"}[round / 3 % 15]);
        for (int i = 0; i < 100; i++) {
            view.now_ms += random_below(&random, 2000);
            view.value[1 + random_below(&random, 12)] =
                random_below(&random, 4) ? random_between(&random, -1e6, 1e6) : BAD;
            view.alarm_count = random_below(&random, 30) ? view.alarm_count : random_below(&random, 3);
            press((char[]){keys[random_below(&random, sizeof keys - 1)], '\0'});
            visited[menu_top(&menu)->screen] = true;
            assert_true(view.access != ACCESS_LOCKED || sent.kind == ACTION_NONE || sent.kind == ACTION_UNLOCK ||
                        sent.kind == ACTION_ACK);
            row(0);
            for (int line = 0; line < DISPLAY_ROWS; line++)
                assert_int_equal(text_width(display.rows[line]), DISPLAY_COLUMNS);
            assert_true(text_width(display.hint) < 79);
        }
    }
    for (int screen = 0; screen < SCREENS; screen++)
        REQUIRE(visited[screen], "screen %d was never reached", screen);
}

RUN_TESTS(TEST(numbers_are_cut_as_the_manual_shows), TEST(the_exponential_form_has_six_digits_and_is_cut_too),
          TEST(locked_it_cycles_through_station_loops_and_pages),
          TEST(a_loops_page_shows_what_it_does_and_only_what_it_has),
          TEST(an_alarm_comes_to_the_front_beeps_and_is_acknowledged),
          TEST(lamps_follow_the_loops_until_gates_take_them),
          TEST(the_pin_opens_what_was_asked_for_and_a_lock_closes_it),
          TEST(the_operator_changes_loops_setpoints_and_the_curve), TEST(valves_by_hand),
          TEST(an_unknown_position_shows_and_the_valve_still_moves),
          TEST(a_setback_has_a_range_and_another_schedule_has_none), TEST(all_four_kinds_of_schedule_can_be_entered),
          TEST(one_off_periods_exceptions_easter_and_holidays_can_be_entered),
          TEST(every_form_of_period_is_stated_truly), TEST(a_deletion_hits_its_own_period_though_the_list_has_changed),
          TEST(every_kind_of_loop_a_schedule_and_a_constant_are_created_and_removed),
          TEST(a_key_can_read_any_family_of_points), TEST(the_technician_configures_tests_corrects_and_inverts),
          TEST(random_keys_never_break_the_display_nor_change_anything_while_locked))
