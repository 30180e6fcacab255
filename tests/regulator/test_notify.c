/* Who is told what and when, in simulated time. */
#include "comms/notify/mail.h"
#include "core/text.h"
#include "regulator/notify/stored.h"
#include "tests/support/fixture.h"

#define ALARMS "[h1]\ninput = P1\n[h2]\ninput = P2\nname = flood\n[h3]\ninput = P3\n"
#define OFFICE "[notify office]\nurl = http://127.0.0.1:1\n"
#define CHIEF "[notify chief]\nurl = http://127.0.0.1:1\nescalate_after = 15m\n"

enum { NOON_S = 1768478400 };

/* A station whose attempts end at once. */
struct station {
    struct plant *plant;
    struct dispatch dispatch;
    struct dispatch_time time;
    struct alarm_report standing;
    bool down;
    bool refusing;  /* with an answer that may also mean "too long" */
    size_t longest; /* bundle that the targets take; 0 for any */
    struct received {
        int attempts, messages, notices[NOTICE_KINDS];
        int64_t attempt_ms, dropped;
        struct notice last;
    } at[2];
};

static void start(struct station *station, const char *stored)
{
    bool stopped;
    station->dispatch.started_ms = station->time.now_ms;
    assert_true(!stored || dispatch_decode(&station->dispatch, stored, &stopped, station->time));
    dispatch_add_targets(&station->dispatch, &station->plant->notify, station->time.now_ms);
}

static struct station station_of(const char *text)
{
    struct station station = {.plant = fixture_plant(text), .time = {0, NOON_S}};
    start(&station, NULL);
    return station;
}

static void reboot(struct station *station, int64_t off_s)
{
    char *stored = dispatch_encode(&station->dispatch, false, station->time);
    dispatch_free(&station->dispatch);
    station->time = (struct dispatch_time){0, station->time.wall_s + off_s};
    start(station, stored);
    free(stored);
}

static void finish(struct station *station)
{
    dispatch_free(&station->dispatch);
    plant_free(station->plant);
}

static void attempt(struct station *station, size_t place)
{
    const struct target_settings *target = &station->plant->notify.targets[place];
    struct queue *queue = &station->dispatch.targets[place].queue;
    struct received *received = &station->at[place];
    if (!queue_begin(queue, target, station->time.now_ms))
        return;
    received->attempts++;
    received->attempt_ms = station->time.now_ms;
    enum attempt_result result = station->down ? ATTEMPT_FAILED : ATTEMPT_DELIVERED;
    if (station->refusing || (station->longest && queue->bundled > station->longest))
        result = ATTEMPT_TOO_LARGE;
    if (result == ATTEMPT_DELIVERED) {
        received->messages++;
        received->dropped += queue->dropped_told;
        received->notices[NOTICE_HEARTBEAT] += queue->sending == SENDING_HEARTBEAT;
        for (size_t i = 0; i < queue->bundled; i++) {
            received->last = queue->notices[i];
            received->notices[received->last.kind]++;
        }
    }
    queue_end(queue, target, result, station->time.now_ms);
}

static void pass(struct station *station, int seconds)
{
    for (int i = 0; i < seconds; i++) {
        dispatch_follow(&station->dispatch, &station->plant->notify, &station->standing,
                        *station->standing.name != '\0', station->time);
        for (size_t place = 0; place < station->plant->notify.count; place++)
            attempt(station, place);
        station->time.now_ms += SECOND_MS;
        station->time.wall_s++;
    }
}

static void log_event(struct station *station, enum event_kind kind, const char *point, const char *text)
{
    struct logged_event event = {.time_s = station->time.wall_s, .kind = kind, .point = point_by_name(point)};
    struct notice notice;
    text_copy(event.text, sizeof event.text, text);
    if (notice_from_event(&notice, &event))
        dispatch_notice(&station->dispatch, &station->plant->notify, notice, station->time.now_ms);
}

static const struct alarm_report h1 = {"h1", "h1", "Flood", .active = true, .since_s = NOON_S};

static void raise_h1(struct station *station)
{
    station->standing = h1;
    log_event(station, EVENT_ALARM, "h1", "h1: Flood");
}

static void clear_h1(struct station *station)
{
    station->standing = (struct alarm_report){0};
    log_event(station, EVENT_CLEAR, "h1", "h1 cleared: Flood");
}

static void an_outage_of_a_day_is_retried_soon_then_seldom_and_loses_nothing(void **state)
{
    struct station station = station_of(ALARMS OFFICE);
    const struct queue *queue = &station.dispatch.targets[0].queue;
    station.down = true;
    raise_h1(&station);
    pass(&station, 10);
    assert_int_equal(station.at[0].attempts, 2);
    assert_false(queue_has_lasting_failure(queue));
    pass(&station, DAY_S);
    assert_between(station.at[0].attempts, DAY_S / 300.0, DAY_S / 300.0 + 10);
    assert_true(queue_has_lasting_failure(queue));
    station.down = false;
    clear_h1(&station);
    pass(&station, 30);
    assert_int_equal(station.at[0].messages, 1);
    assert_int_equal(station.at[0].notices[NOTICE_ALARM], 1);
    assert_int_equal(station.at[0].notices[NOTICE_CLEAR], 1);
    finish(&station);
}

static void an_alarm_late_in_an_outage_is_retried_within_30_s(void **state)
{
    struct station station = station_of(ALARMS OFFICE "heartbeat = 1m\n");
    station.down = true;
    pass(&station, 3600);
    raise_h1(&station);
    for (const int before = station.at[0].attempts; station.at[0].attempts == before;)
        pass(&station, 1);
    station.down = false;
    pass(&station, 30);
    assert_int_equal(station.at[0].notices[NOTICE_ALARM], 1);
    finish(&station);
}

static void bundles_grow_again_after_refusals_that_were_not_for_length(void **state)
{
    struct station station = station_of(ALARMS OFFICE);
    for (int minute = 0; minute < 20; minute++) {
        station.refusing = minute < 10;
        for (int i = 0; i < 6; i++) {
            raise_h1(&station);
            pass(&station, 5);
            clear_h1(&station);
            pass(&station, 5);
        }
    }
    pass(&station, 30);
    assert_int_equal(station.at[0].notices[NOTICE_ALARM], 120);
    finish(&station);
}

static void chatter_is_bundled_and_all_of_it_arrives(void **state)
{
    struct station station = station_of(ALARMS OFFICE);
    for (int i = 0; i < 1800; i++) {
        raise_h1(&station);
        pass(&station, 1);
        clear_h1(&station);
        pass(&station, 1);
    }
    pass(&station, 30);
    assert_between(station.at[0].messages, 120, 127);
    assert_int_equal(station.at[0].notices[NOTICE_ALARM], 1800);
    assert_int_equal(station.at[0].notices[NOTICE_CLEAR], 1800);
    finish(&station);
}

static void a_full_queue_keeps_the_rare_alarm_and_tells_what_it_dropped(void **state)
{
    struct station station = station_of(ALARMS OFFICE);
    log_event(&station, EVENT_ALARM, "h3", "h3: Gas");
    for (int i = 0; i < 1000; i++) {
        raise_h1(&station);
        clear_h1(&station);
    }
    reboot(&station, 60);
    assert_string_equal(station.dispatch.targets[0].queue.notices[0].text, "h3: Gas");
    station.longest = 20;
    pass(&station, 3600);
    assert_int_equal(station.at[0].notices[NOTICE_ALARM] + station.at[0].notices[NOTICE_CLEAR], QUEUE_LIMIT);
    assert_int_equal(station.at[0].dropped, 2001 - QUEUE_LIMIT);
    assert_int_equal(station.at[0].last.kind, NOTICE_CLEAR);
    finish(&station);
}

static void an_escalation_counts_through_reboots_comes_once_and_is_followed_by_the_clearing(void **state)
{
    struct station station = station_of(ALARMS OFFICE CHIEF);
    raise_h1(&station);
    pass(&station, 600);
    reboot(&station, 200);
    pass(&station, 100);
    assert_int_equal(station.at[1].messages, 0);
    pass(&station, 2);
    assert_string_equal(station.at[1].last.text, "h1 is not acknowledged: Flood");
    reboot(&station, 10);
    pass(&station, 3600);
    clear_h1(&station);
    pass(&station, 5);
    assert_int_equal(station.at[1].notices[NOTICE_ESCALATION], 1);
    assert_int_equal(station.at[1].notices[NOTICE_CLEAR], 1);
    assert_int_equal(station.at[0].messages, 2);
    finish(&station);
}

static void what_is_acknowledged_or_gone_in_time_is_not_escalated(void **state)
{
    struct station station = station_of(ALARMS CHIEF);
    raise_h1(&station);
    pass(&station, 890);
    clear_h1(&station);
    pass(&station, 5);
    raise_h1(&station);
    pass(&station, 890);
    station.standing.acknowledged = true;
    log_event(&station, EVENT_ACK, "h1", "h1 acknowledged: Flood");
    pass(&station, 3600);
    assert_int_equal(station.at[0].attempts, 0);
    raise_h1(&station);
    pass(&station, 902);
    assert_int_equal(station.at[0].notices[NOTICE_ESCALATION], 1);
    finish(&station);
}

static void what_a_kill_left_untold_is_told_from_the_standing_alarms(void **state)
{
    struct station station = station_of(ALARMS OFFICE);
    station.standing = h1;
    pass(&station, 60);
    assert_int_equal(station.at[0].messages, 1);
    assert_string_equal(station.at[0].last.text, "h1: Flood");
    reboot(&station, 60);
    station.standing = (struct alarm_report){0};
    pass(&station, 60);
    assert_string_equal(station.at[0].last.text, "h1 is no longer reported: Flood");
    log_event(&station, EVENT_ALARM, "h3", "an alarm that never stands");
    pass(&station, 60);
    assert_int_equal(station.at[0].messages, 3);
    finish(&station);
}

static void a_target_chooses_alarms_by_name_alias_and_range(void **state)
{
    struct station station = station_of(ALARMS OFFICE "alarms = h1-h3 Store\nexcept = flood\nevents = clear\n");
    log_event(&station, EVENT_ALARM, "h1", "h1: Flood");
    log_event(&station, EVENT_CLEAR, "h2", "h2 flood cleared: x");
    log_event(&station, EVENT_CLEAR, "", "mqtt cleared: store: x");
    pass(&station, 5);
    assert_int_equal(station.at[0].attempts, 0);
    log_event(&station, EVENT_CLEAR, "h3", "h3 cleared: x");
    log_event(&station, EVENT_CLEAR, "", "store cleared: the disk: full");
    pass(&station, 5);
    assert_int_equal(station.at[0].notices[NOTICE_CLEAR], 2);
    finish(&station);
}

static void heartbeats_keep_their_beat_and_do_not_pile_up(void **state)
{
    struct station station = station_of(ALARMS OFFICE "heartbeat = 10m\n");
    pass(&station, 3601);
    assert_int_equal(station.at[0].notices[NOTICE_HEARTBEAT], 6);
    station.down = true;
    pass(&station, 7200);
    station.down = false;
    pass(&station, 301);
    assert_int_equal(station.at[0].notices[NOTICE_HEARTBEAT], 7);
    finish(&station);
}

static void a_password_leaves_the_computer_only_under_tls(void **state)
{
    struct destination hook = {.password_file = "", .token_file = "token", .header_file = "", .ca_file = ""};
    struct destination mail = {
        .password_file = "password", .token_file = "", .header_file = "", .ca_file = "", .to.count = 1};
    struct delivery_route route;
    struct error error;
    static const char *const allowed[] = {"https://a.invalid/x", "http://127.0.0.2:80", "http://[::1]:8/?a@b",
                                          "HTTP://localhost"};
    static const char *const refused[] = {"http://a.invalid",
                                          "http://127.0.0.1.a.invalid",
                                          "http://localhost@a.invalid",
                                          "http://localhost\\.a.invalid",
                                          "http://localhost:0",
                                          "http://[",
                                          "http://"};
    for (size_t i = 0; i < COUNT(allowed); i++)
        assert_true(destination_route(&hook, allowed[i], &route, &error));
    for (size_t i = 0; i < COUNT(refused); i++)
        assert_false(destination_route(&hook, refused[i], &route, &error));
    assert_true(destination_route(&mail, "smtp://a.invalid", &route, &error));
    assert_int_equal(route.starttls, STARTTLS_REQUIRED);
    mail.starttls = STARTTLS_NEVER;
    assert_false(destination_route(&mail, "smtp://a.invalid", &route, &error));
    mail.allow_plaintext = true;
    assert_true(destination_route(&mail, "smtp://a.invalid", &route, &error));
}

static void a_mail_has_its_date_also_after_2038(void **state)
{
    const struct destination destination = {.from = "a@a.invalid"};
    char *mail = mail_compose(&destination, "id", 2224749600, "subject", "body");
    assert_non_null(strstr(mail, "Date: Sun, 01 Jul 2040 10:00:00 +0000\r\n"));
    free(mail);
}

RUN_TESTS(TEST(a_mail_has_its_date_also_after_2038),
          TEST(an_outage_of_a_day_is_retried_soon_then_seldom_and_loses_nothing),
          TEST(an_alarm_late_in_an_outage_is_retried_within_30_s),
          TEST(bundles_grow_again_after_refusals_that_were_not_for_length),
          TEST(chatter_is_bundled_and_all_of_it_arrives),
          TEST(a_full_queue_keeps_the_rare_alarm_and_tells_what_it_dropped),
          TEST(an_escalation_counts_through_reboots_comes_once_and_is_followed_by_the_clearing),
          TEST(what_is_acknowledged_or_gone_in_time_is_not_escalated),
          TEST(what_a_kill_left_untold_is_told_from_the_standing_alarms),
          TEST(a_target_chooses_alarms_by_name_alias_and_range), TEST(heartbeats_keep_their_beat_and_do_not_pile_up),
          TEST(a_password_leaves_the_computer_only_under_tls))
