#include "regulator/daemon/front_ends/notify/notifications.h"

#include "core/text.h"
#include "regulator/alarms.h"
#include "regulator/daemon/front_ends/notify/queue_file.h"
#include "regulator/daemon/front_ends/notify/senders.h"
#include "regulator/notify/message.h"
#include "regulator/notify/stored.h"

#include <stdlib.h>

struct notifications {
    struct scanner *scanner;
    struct logger *logger;
    const char *folder;
    bool sending;
    bool started;           /* a plant has been in force */
    struct notice *arrived; /* since the last tick */
    size_t arrived_count;
    /* These are made when they are first needed. */
    struct senders *senders;
    struct queue_file *file;
    struct dispatch dispatch;
    bool file_failing;
};

static void on_event(void *context, const struct logged_event *event)
{
    struct notifications *notifications = context;
    struct notice notice;
    if (notice_from_event(&notice, event))
        *APPEND(notifications->arrived, notifications->arrived_count) = notice;
}

struct notifications *notifications_create(struct scanner *scanner, struct logger *logger, const char *folder,
                                           bool sending)
{
    struct notifications *notifications = allocate(1, sizeof *notifications);
    *notifications = (struct notifications){.scanner = scanner, .logger = logger, .folder = folder, .sending = sending};
    if (sending)
        logger_on_event(logger, on_event, notifications);
    return notifications;
}

static struct dispatch_time computer_time(void)
{
    return (struct dispatch_time){clock_monotonic_ms(), clock_wall_ms() / SECOND_MS};
}

/* Returns how the controller came to run, going by what the last run stored. */
static const char *open_queue(struct notifications *notifications)
{
    struct dispatch *dispatch = &notifications->dispatch;
    *dispatch = (struct dispatch){.next_id = message_first_id(), .started_ms = clock_monotonic_ms(), .changed = true};
    const bool exists = queue_file_exists(notifications->folder);
    char *text = queue_file_read(notifications->folder);
    bool stopped = false;
    const bool sound = text && dispatch_decode(dispatch, text, &stopped, computer_time());
    free(text);
    if (exists && !sound)
        event_log(logger_notes(notifications->logger), EVENT_SYSTEM, POINT_NONE, "",
                  "notify-queue cannot be read; notices that waited in it are lost");
    notifications->file = queue_file_open(notifications->folder);
    notifications->senders = senders_create(dispatch, notifications->logger);
    if (!sound)
        return "started";
    return stopped ? "restarted" : "restarted after a crash or a power cut";
}

static int64_t station_time_s(struct notifications *notifications)
{
    return logger_notes(notifications->logger)->now_s;
}

static void queue_arrived(struct notifications *notifications, const struct notify_settings *settings)
{
    for (size_t i = 0; i < notifications->arrived_count && settings->count; i++)
        dispatch_notice(&notifications->dispatch, settings, notifications->arrived[i], clock_monotonic_ms());
}

/* Returns the heartbeat that tells of the station as it is now. */
static struct notice follow_alarms(struct notifications *notifications, const struct plant *plant)
{
    size_t count;
    struct state *state = scanner_lock(notifications->scanner);
    struct standing_alarm *alarms = alarms_list(state, plant, &count);
    struct alarm_report *reports = allocate(count + 1, sizeof *reports);
    for (size_t i = 0; i < count; i++) {
        const struct alarm *alarm = alarms[i].alarm;
        reports[i] = (struct alarm_report){
            .active = alarm->cause, .acknowledged = alarm->acknowledged, .since_s = alarm->since_s};
    }
    const enum mode mode = state->mode;
    scanner_unlock(notifications->scanner);
    for (size_t i = 0; i < count; i++) {
        const struct standing_alarm *alarm = &alarms[i];
        text_copy(reports[i].name, sizeof reports[i].name, alarm->name);
        text_copy(reports[i].title, sizeof reports[i].title,
                  alarm->point ? dictionary_title(&plant->dictionary, alarm->point).text : alarm->name);
        text_copy(reports[i].text, sizeof reports[i].text, alarm->text);
    }
    const struct dispatch_time time = {clock_monotonic_ms(), station_time_s(notifications)};
    dispatch_follow(&notifications->dispatch, &plant->notify, reports, count, time);
    free(alarms);
    free(reports);
    struct notice heartbeat = {.time_s = time.wall_s, .kind = NOTICE_HEARTBEAT};
    text_format(heartbeat.text, sizeof heartbeat.text, "heartbeat; mode %s, standing alarms %zu", mode_name(mode),
                count);
    return heartbeat;
}

static void store(struct notifications *notifications, bool stopped)
{
    struct dispatch *dispatch = &notifications->dispatch;
    bool any = false;
    for (int place = 0; place < NOTIFY_TARGETS; place++)
        any |= *dispatch->targets[place].name != '\0';
    if (!any)
        dispatch->alarm_count = 0;
    if (dispatch->changed || stopped)
        queue_file_write(notifications->file,
                         any ? dispatch_encode(dispatch, stopped, computer_time()) : duplicate(""));
    dispatch->changed = false;
}

static void watch_file(struct notifications *notifications)
{
    struct error error;
    const bool failing = queue_file_is_failing(notifications->file, &error);
    if (failing && !notifications->file_failing)
        event_log(logger_notes(notifications->logger), EVENT_SYSTEM, POINT_NONE, "",
                  "notices are sent, but their queue is not on the disk: %s", error.text);
    notifications->file_failing = failing;
}

static void follow_plant(struct notifications *notifications, const struct plant *plant)
{
    const struct notify_settings *settings = &plant->notify;
    const bool starting = !notifications->started;
    const char *how = NULL;
    notifications->started = true;
    if (!notifications->senders && (settings->count || (starting && queue_file_exists(notifications->folder))))
        how = open_queue(notifications);
    if (!notifications->senders)
        return;
    senders_follow(notifications->senders, settings, clock_monotonic_ms());
    if (starting && how) {
        struct notice notice = {.time_s = station_time_s(notifications), .kind = NOTICE_RESTART};
        text_format(notice.text, sizeof notice.text, "the controller has %s, version %s", how, PROMOS_VERSION);
        dispatch_notice(&notifications->dispatch, settings, notice, clock_monotonic_ms());
    }
    queue_arrived(notifications, settings);
    if (settings->count)
        senders_begin(notifications->senders, plant, follow_alarms(notifications, plant), clock_monotonic_ms());
    store(notifications, false);
    watch_file(notifications);
}

void notifications_tick(struct notifications *notifications)
{
    /* FIRST START knows no targets, which must not pass for their removal. */
    if (notifications->sending && !scanner_in_first_start(notifications->scanner))
        follow_plant(notifications, scanner_plant(notifications->scanner));
    notifications->arrived_count = 0;
}

void notifications_add_status(const struct notifications *notifications, cJSON *out)
{
    cJSON *list = cJSON_AddArrayToObject(out, "notify");
    if (notifications->senders)
        senders_add_status(notifications->senders, list);
}

void notifications_free(struct notifications *notifications)
{
    logger_on_event(notifications->logger, NULL, NULL);
    if (notifications->senders) {
        const struct notify_settings *settings = &scanner_plant(notifications->scanner)->notify;
        senders_free(notifications->senders, settings);
        queue_arrived(notifications, settings);
        store(notifications, true);
        queue_file_close(notifications->file);
    }
    dispatch_free(&notifications->dispatch);
    free(notifications->arrived);
    free(notifications);
}
