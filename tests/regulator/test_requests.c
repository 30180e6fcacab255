/* Rights and outcomes, on the daemon's own parts with no front end and no scan. */
#include "tests/support/check.h"
#include "tests/support/folder.h"
#include "tests/support/parts.h"

static const char school[] = "[K1]\nvalue = 1\n[U1]\nperiods = mon-thu 22:00-05:00\nvalue = 3\n"
                             "[ut1]\noutdoor = AD1\nflow = AD2\nvalve = o1 o2\ntravel = 120s\npump = o3\n";

static struct folder folder;

static void start(struct parts *parts, const char *plant)
{
    folder = folder_create();
    parts_start(parts, folder.path, plant);
    assert_int_equal(scanner_in_first_start(parts->scanner), plant != school);
}

static void stop(struct parts *parts)
{
    parts_stop(parts);
    folder_remove(&folder);
}

/* The JSON is written with single quotes. */
static enum request_outcome ask(struct parts *parts, struct caller caller, const char *json)
{
    char *text = duplicate(json);
    for (char *quote = strchr(text, '\''); quote; quote = strchr(quote, '\''))
        *quote = '"';
    cJSON *in = cJSON_Parse(text);
    const struct answer answer = requests_serve(parts->requests, &caller, in);
    assert_int_equal(*json_text(answer.json, "error") == '\0', answer.outcome == REQUEST_DONE);
    cJSON_Delete(answer.json);
    cJSON_Delete(in);
    free(text);
    return answer.outcome;
}

static const struct row {
    const char *request;
    enum access lowest;
    bool with_list; /* allowed to a caller that may write K1 */
} rows[] = {
    {"{'do': 'get', 'points': ['K1']}", ACCESS_LOCKED, true},
    {"{'do': 'status'}", ACCESS_LOCKED, true},
    {"{'do': 'why', 'point': 'o3'}", ACCESS_LOCKED, true},
    {"{'do': 'ack'}", ACCESS_LOCKED},
    {"{'do': 'panel'}", ACCESS_LOCKED},
    {"{'do': 'unlock', 'pin': ''}", ACCESS_LOCKED},
    {"{'do': 'lock'}", ACCESS_LOCKED},
    {"{'do': 'release'}", ACCESS_LOCKED},
    {"{'do': 'set', 'point': 'K1', 'value': 2}", ACCESS_OPERATOR, true},
    {"{'do': 'set', 'point': 'R1', 'value': 2}", ACCESS_TECHNICIAN},
    {"{'do': 'hand', 'point': 'o1', 'value': 1}", ACCESS_OPERATOR},
    {"{'do': 'hand', 'point': 'o3', 'value': 1}", ACCESS_TECHNICIAN},
    {"{'do': 'set_key', 'section': 'ut1', 'key': 'exponent', 'value': '1.2'}", ACCESS_OPERATOR},
    {"{'do': 'set_key', 'section': 'U1', 'key': 'periods', 'value': 'sat 10:00-11:00'}", ACCESS_OPERATOR},
    {"{'do': 'set_key', 'section': 'ut1', 'key': 'travel', 'value': '90s'}", ACCESS_TECHNICIAN},
    {"{'do': 'restore', 'revision': 1}", ACCESS_TECHNICIAN},
    {"{'do': 'backup'}", ACCESS_TECHNICIAN},
    {"{'do': 'first_start'}", ACCESS_TECHNICIAN},
    {"{'do': 'mode', 'mode': 'halt'}", ACCESS_TECHNICIAN},
    {"{'do': 'recent'}", ACCESS_TECHNICIAN},
    {"{'do': 'apply'}", ACCESS_COMMAND_LINE},
    {"{'do': 'flush'}", ACCESS_COMMAND_LINE},
};

static void expect_right(struct parts *parts, struct caller caller, const char *request, bool allowed)
{
    const enum request_outcome outcome = ask(parts, caller, request);
    REQUIRE(outcome != REQUEST_UNKNOWN && (outcome != REQUEST_NOT_ALLOWED) == allowed, "%s at level %d gave %d",
            request, (int)caller.access, (int)outcome);
}

static void each_request_is_allowed_from_its_level_up(void **state)
{
    struct parts parts;
    start(&parts, school);
    for (const struct row *row = rows; row < rows + COUNT(rows); row++)
        for (enum access level = ACCESS_LOCKED; level <= ACCESS_COMMAND_LINE; level++)
            expect_right(&parts, caller_with_level("test", level), row->request, level >= row->lowest);
    stop(&parts);
}

static void a_caller_with_a_list_only_reads_and_sets_what_is_listed(void **state)
{
    struct parts parts;
    struct error error;
    struct point_set writable = {0};
    const point_id listed = point_by_name("K1"), other = point_by_name("R1");
    point_set_add(&writable, listed);
    const struct caller caller = caller_with_points("test", &writable);
    start(&parts, school);
    for (const struct row *row = rows; row < rows + COUNT(rows); row++)
        expect_right(&parts, caller, row->request, row->with_list);
    assert_int_equal(requests_set(parts.requests, &caller, listed, 7, &error), REQUEST_DONE);
    assert_int_equal(requests_check_set(parts.requests, &caller, listed, BAD, &error), REQUEST_WRONG_VALUE);
    assert_int_equal(requests_set(parts.requests, &caller, other, 7, &error), REQUEST_NOT_ALLOWED);
    assert_string_equal(error.text, "it is not listed in writable");
    assert_near(scanner_values(parts.scanner)[listed], 7, 0);
    assert_near(scanner_values(parts.scanner)[other], 0, 0);
    assert_string_equal(configuration_revision(parts.configuration)->author, "test");
    stop(&parts);
}

static void a_failure_tells_its_kind(void **state)
{
    struct parts parts;
    const struct caller caller = caller_with_level("test", ACCESS_COMMAND_LINE);
    start(&parts, school);
    assert_int_equal(ask(&parts, caller, "not JSON"), REQUEST_UNKNOWN);
    assert_int_equal(ask(&parts, caller, "{'do': 'dance'}"), REQUEST_UNKNOWN);
    assert_int_equal(ask(&parts, caller, "{'do': 'get', 'points': ['K1', 'nothing']}"), REQUEST_UNKNOWN);
    assert_int_equal(ask(&parts, caller, "{'do': 'set', 'point': 'nothing', 'value': 1}"), REQUEST_UNKNOWN);
    assert_int_equal(ask(&parts, caller, "{'do': 'set', 'point': 'o4', 'value': 7}"), REQUEST_WRONG_VALUE);
    assert_int_equal(ask(&parts, caller, "{'do': 'mode', 'mode': 'fast'}"), REQUEST_WRONG_VALUE);
    assert_int_equal(ask(&parts, caller, "{'do': 'apply', 'text': '[nothing]'}"), REQUEST_WRONG_VALUE);
    stop(&parts);
}

static void without_a_configuration_a_locked_panel_may_ask_for_first_start(void **state)
{
    struct parts parts;
    const struct caller locked = caller_with_level("test", ACCESS_LOCKED);
    start(&parts, "[nothing]\n");
    expect_right(&parts, locked, "{'do': 'first_start'}", true);
    expect_right(&parts, locked, "{'do': 'backup'}", false);
    assert_int_equal(ask(&parts, caller_with_level("test", ACCESS_TECHNICIAN), "{'do': 'backup'}"), REQUEST_FAILED);
    stop(&parts);
}

RUN_TESTS(TEST(each_request_is_allowed_from_its_level_up),
          TEST(a_caller_with_a_list_only_reads_and_sets_what_is_listed), TEST(a_failure_tells_its_kind),
          TEST(without_a_configuration_a_locked_panel_may_ask_for_first_start))
