#include "comms/mqtt/payload.h"
#include "io/links/rewire.h"
#include "io/reports.h"
#include "tests/support/fixture.h"

#include <stdlib.h>
#include <string.h>

#define RADIO "[device radio]\ndriver = mqtt\nlink = tcp://127.0.0.1:1883\n"
#define ROOM(point, keys) "[" point "]\ndevice = radio\naddress = zigbee2mqtt/" point "\n" keys
#define SHELLY "{\"method\":\"NotifyStatus\",\"params\":{\"ts\":1.7e9,\"temperature:0\":{\"id\":0,\"tC\":22.5}}}"
#define TASMOTA                                                                                                        \
    "{\"Time\":\"2026-01-15T12:00:00\",\"DS18B20-1\":{\"Id\":\"0417\",\"Temperature\":-3.2},\"TempUnit\":\"C\"}"

enum { NOTHING = -999, SCANS_IN_MINUTE = MINUTE_MS / SCAN_MS };

static double value_in(const char *message, const char *field)
{
    struct payload payload;
    struct error remark;
    double value;
    payload_parse(&payload, message, strlen(message));
    const bool found = payload_value(&payload, field, &value, &remark);
    payload_free(&payload);
    return found ? value : NOTHING;
}

static void messages_give_their_number_or_bad_or_nothing(void **state)
{
    static const struct {
        const char *message, *field;
        double value;
    } cases[] = {
        {"{\"temperature\":27.34,\"humidity\":44.72}", "temperature", 27.34},
        {"{\"battery\":\"100.00\",\"water_leak\":false}", "battery", 100},
        {"{\"battery\":\"100.00\",\"water_leak\":false}", "water_leak", 0},
        {"{\"POWER\":\"ON\"}", "POWER", 1},
        {SHELLY, "params.temperature:0.tC", 22.5},
        {TASMOTA, "DS18B20-1.Temperature", -3.2},
        {"{\"ENERGY\":{\"Power\":[10,20]}}", "ENERGY.Power.1", 20},
        {"{\"a\":{\"x\":1},\"a.b\":{\"pm2.5\":7}}", "a.b.pm2.5", 7},
        {" 21.50\r\n", "", 21.5},
        {"+21,5", "", 21.5},
        {"\"21.5\"", "", 21.5},
        {"OFF", "", 0},
        {"open", "", 1},
        {"null", "", NAN},
        {"nan", "", NAN},
        {"21.5.3", "", NAN},
        {"{\"temperature\":21}", "", NAN},
        {"{\"temperature\":null}", "temperature", NAN},
        {"{\"temperature\":\"\"}", "temperature", NAN},
        {"{\"temperature\":1e999}", "temperature", NAN},
        {"{\"temperature\":nan}", "temperature", NAN},
        {"{\"a\":-Infinity,\"b\":\"\\\"\",\"c\":NaN,\"info\":20}", "info", 20},
        {"{\"AM2301\":null}", "AM2301.Temperature", NAN},
        {"{\"device_temperature\":30,\"Temperature\":31}", "temperature", NOTHING},
        {"{\"temperature\":21", "temperature", NOTHING},
        {"21", "temperature", NOTHING},
        {"", "", NOTHING},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        const double value = value_in(cases[i].message, cases[i].field);
        if (!is_same(value, cases[i].value))
            fail_msg("%s of %s gave %g", cases[i].field, cases[i].message, value);
    }
    char *deep = memset(allocate(PAYLOAD_LIMIT + 2, 1), '[', PAYLOAD_LIMIT);
    assert_near(value_in(deep, "0"), NOTHING, 0);
    assert_near(value_in(memset(deep, '1', PAYLOAD_LIMIT + 1), ""), NOTHING, 0);
    free(deep);
}

static void pass_minutes(struct fixture *fixture, int minutes, bool connected)
{
    for (int i = 0; i < minutes * SCANS_IN_MINUTE; i++) {
        fixture->field.health[0].answers += connected;
        fixture->field.health[0].errors += !connected;
        fixture_scan(fixture, 1);
    }
}

static void each_point_times_out_by_itself_and_only_then_alarms(void **state)
{
    struct fixture *fixture = fixture_create(RADIO ROOM("AD1", "") ROOM("AD2", "") ROOM("i1", ""));
    fixture_sample(fixture, "AD1", 21);
    fixture_scan(fixture, 1);
    assert_true(fixture->state->settled);
    assert_bad(VALUE("AD2"));
    pass_minutes(fixture, 179, true);
    assert_near(VALUE("AD1"), 21, 0);
    assert_near(VALUE("SYS_FAULTS"), 0, 0);
    fixture_sample(fixture, "AD2", 18);
    fixture_sample(fixture, "AD2", 19);
    pass_minutes(fixture, 2, true);
    assert_bad(VALUE("AD1"));
    assert_near(VALUE("AD2"), 19, 0);
    assert_near(VALUE("SYS_FAULTS"), 2, 0);
    fixture_free(fixture);
}

static void a_lost_broker_is_one_alarm_and_its_points_hold_until_the_timeout(void **state)
{
    struct fixture *fixture = fixture_create(RADIO "timeout = 10m\n" ROOM("AD1", "") ROOM("AD2", ""));
    fixture_sample(fixture, "AD1", 21);
    pass_minutes(fixture, 9, false);
    assert_near(VALUE("AD1"), 21, 0);
    assert_near(VALUE("SYS_FAULTS"), 1, 0);
    pass_minutes(fixture, 2, false);
    assert_bad(VALUE("AD1"));
    assert_near(VALUE("SYS_FAULTS"), 1, 0);
    fixture_free(fixture);
}

static void a_stored_message_serves_once_and_a_wild_one_is_bad_at_once(void **state)
{
    struct fixture *fixture = fixture_create(RADIO "timeout = 3m\n" ROOM("AD1", "max = 50\n"));
    for (int i = 0; i < 2; i++) {
        reports_mark_stored(&fixture->field, POINT_AD);
        fixture_sample(fixture, "AD1", 21);
        fixture_scan(fixture, 1);
        assert_near(VALUE("AD1"), 21, 0);
        pass_minutes(fixture, 2, true);
    }
    assert_bad(VALUE("AD1"));
    fixture_sample(fixture, "AD1", 22);
    fixture_scan(fixture, 1);
    fixture_sample(fixture, "AD1", 327.67);
    pass_minutes(fixture, 1, true);
    assert_bad(VALUE("AD1"));
    assert_near(VALUE("SYS_FAULTS"), 1, 0);
    fixture_free(fixture);
}

static void another_field_is_another_source(void **state)
{
    struct plant *before = fixture_plant(RADIO ROOM("AD1", "field = t\n") ROOM("AD2", "field = t\n"));
    struct plant *after = fixture_plant(RADIO "timeout = 1h\n" ROOM("AD1", "field = t\n") ROOM("AD2", "field = T\n"));
    assert_true(io_same_source(&before->io, &after->io, POINT_AD));
    assert_false(io_same_source(&before->io, &after->io, POINT_AD + 1));
    plant_free(before);
    plant_free(after);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(messages_give_their_number_or_bad_or_nothing),
        cmocka_unit_test(each_point_times_out_by_itself_and_only_then_alarms),
        cmocka_unit_test(a_lost_broker_is_one_alarm_and_its_points_hold_until_the_timeout),
        cmocka_unit_test(a_stored_message_serves_once_and_a_wild_one_is_bad_at_once),
        cmocka_unit_test(another_field_is_another_source),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
