/* Joins the daemon's parts, and sets the order of the start, the periodic work and the stop. */
#include "regulator/daemon/daemon.h"

#include "regulator/alarms.h"
#include "regulator/daemon/front_ends/added.h"
#include "regulator/daemon/front_ends/control.h"
#include "regulator/daemon/front_ends/mqtt/publisher.h"
#include "regulator/daemon/front_ends/notify/notifications.h"
#include "regulator/daemon/front_ends/protocol_servers.h"
#include "regulator/daemon/front_ends/socket.h"
#include "regulator/daemon/front_ends/systemd.h"
#include "regulator/daemon/storing/daily_diagnosis.h"
#include "regulator/daemon/storing/driven_file.h"

#include <event2/event.h>
#include <malloc.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

/* Each part may depend only on those above it. */
struct daemon {
    struct event_base *base;
    struct store *store;
    struct scanner *scanner;
    struct logger *logger;
    struct warm_start *warm;
    struct storing *storing;
    struct driven_file *driven;
    struct daily_diagnosis *diagnosis;
    struct configuration *configuration;
    struct panel_lock *panel_lock;
    struct requests *requests;
    struct protocol_servers *servers;
    const struct added_front_end *added;
    void *added_self;
    struct publisher *publisher;
    struct notifications *notifications;
    struct systemd_notifier *notifier;
};

static void on_stop(int number, short what, void *context)
{
    (void)number, (void)what;
    event_base_loopbreak(((struct daemon *)context)->base);
}

static void verify_and_store(const struct daemon *daemon)
{
    const int64_t now_ms = clock_monotonic_ms();
    configuration_tick(daemon->configuration, now_ms);
    scanner_record_decisions(daemon->scanner, false);
    storing_tick(daemon->storing, now_ms);
    driven_file_update(daemon->driven);
    const char *added_trouble = daemon->added->tick(daemon->added_self);
    const char *server_trouble = protocol_servers_watch(daemon->servers);
    struct state *state = scanner_lock(daemon->scanner);
    faults_report(state, FAULT_SERVER, server_trouble ? server_trouble : added_trouble);
    storing_report_faults(daemon->storing, state);
    faults_report(state, FAULT_PLANT_FILE, configuration_file_trouble(daemon->configuration));
    scanner_unlock(daemon->scanner);
    storing_answer_waiters(daemon->storing);
}

static void on_reload(int number, short what, void *context)
{
    (void)number, (void)what;
    const struct daemon *daemon = context;
    struct error error;
    if (!configuration_reload(daemon->configuration, "SIGHUP", &error))
        event_log(logger_notes(daemon->logger), EVENT_CONFIG, POINT_NONE, "SIGHUP", "the plant file is not used: %s",
                  error.text);
    verify_and_store(daemon);
}

static void on_tick(int descriptor, short what, void *context)
{
    (void)descriptor, (void)what;
    const struct daemon *daemon = context;
    const char *broker_trouble = publisher_tick(daemon->publisher);
    struct state *state = scanner_lock(daemon->scanner);
    faults_report(state, FAULT_BROKER, broker_trouble);
    scanner_unlock(daemon->scanner);
    if (!store_is_starting(daemon->store))
        daily_diagnosis_tick(daemon->diagnosis, clock_monotonic_ms());
    verify_and_store(daemon);
    notifications_tick(daemon->notifications);
    systemd_notify_progress(daemon->notifier);
}

static void on_swap(void *context)
{
    const struct daemon *daemon = context;
    protocol_servers_update(daemon->servers);
    daemon->added->plant_changed(daemon->added_self);
}

static void add_front_end_status(void *context, cJSON *out)
{
    const struct daemon *daemon = context;
    protocol_servers_add_status(daemon->servers, out);
    daemon->added->add_servers(daemon->added_self, cJSON_GetObjectItem(out, "servers"));
    publisher_add_status(daemon->publisher, out);
    notifications_add_status(daemon->notifications, out);
}

static int server_messages(void *context, int server)
{
    return protocol_servers_messages(((struct daemon *)context)->servers, server);
}

/* None of them does anything yet. */
static void create_parts(struct daemon *daemon, const struct daemon_options *options)
{
    const char *folder = options->folder;
    daemon->base = event_base_new();
    daemon->scanner = scanner_create(daemon->store, options->emulator);
    daemon->logger = logger_create(daemon->scanner, daemon->store, options->quiet);
    daemon->warm = warm_start_create(daemon->scanner, daemon->logger, daemon->store, folder, options->cold);
    daemon->storing = storing_create(daemon->scanner, daemon->logger, daemon->warm, daemon->store, folder);
    daemon->configuration = configuration_create(daemon->scanner, daemon->logger, daemon->warm, daemon->storing,
                                                 daemon->store, folder, options->plant_path, options->plant_text);
    daemon->panel_lock = panel_lock_create(daemon->logger);
    daemon->requests =
        requests_create(daemon->scanner, daemon->logger, daemon->storing, daemon->configuration, daemon->panel_lock,
                        folder, (struct front_end_status){add_front_end_status, server_messages, daemon});
}

static void free_parts(const struct daemon *daemon)
{
    event_base_free(daemon->base);
    requests_free(daemon->requests);
    panel_lock_free(daemon->panel_lock);
    configuration_free(daemon->configuration);
    storing_free(daemon->storing);
    warm_start_free(daemon->warm);
    logger_free(daemon->logger);
    scanner_free(daemon->scanner);
}

static void start(struct daemon *daemon, const struct daemon_options *options)
{
    event_log(logger_notes(daemon->logger), EVENT_SYSTEM, POINT_NONE, "", "started, version %s", PROMOS_VERSION);
    daemon->servers =
        protocol_servers_create(daemon->base, daemon->scanner, daemon->logger, daemon->storing, daemon->requests);
    daemon->added = options->front_end;
    daemon->added_self =
        daemon->added->create(&(struct daemon_parts){daemon->base, daemon->scanner, daemon->logger, daemon->storing,
                                                     daemon->configuration, daemon->requests, options->folder});
    daemon->publisher = publisher_create(daemon->scanner, daemon->logger, daemon->storing, daemon->configuration,
                                         daemon->requests, daemon->store, options->folder);
    daemon->notifications =
        notifications_create(daemon->scanner, daemon->logger, options->folder, options->plant_path != NULL);
    daemon->notifier = systemd_notifier_create(daemon->scanner);
    daemon->driven = driven_file_open(daemon->scanner, daemon->store, options->folder, logger_notes(daemon->logger));
    daemon->diagnosis = daily_diagnosis_create(daemon->logger, options->program, options->folder);
    configuration_on_swap(daemon->configuration, on_swap, daemon);
    configuration_start(daemon->configuration, options->mode);
    scanner_start(daemon->scanner);
    on_tick(-1, 0, daemon);
}

static void stop(const struct daemon *daemon)
{
    scanner_stop(daemon->scanner);
    daily_diagnosis_free(daemon->diagnosis);
    logger_flush(daemon->logger);
    driven_file_update(daemon->driven);
    driven_file_free(daemon->driven);
    scanner_finish(daemon->scanner);
    systemd_notify_stopping();
    systemd_notifier_free(daemon->notifier);
    notifications_free(daemon->notifications);
    publisher_free(daemon->publisher);
    daemon->added->free(daemon->added_self);
    protocol_servers_free(daemon->servers);
    storing_save_retained(daemon->storing);
    logger_flush(daemon->logger);
}

static void serve(struct daemon *daemon, const struct daemon_options *options)
{
    const struct timeval tick = {.tv_usec = 500000};
    struct event *watched[] = {
        event_new(daemon->base, -1, EV_PERSIST, on_tick, daemon),
        event_new(daemon->base, store_descriptor(daemon->store), EV_READ | EV_PERSIST, on_tick, daemon),
        evsignal_new(daemon->base, SIGTERM, on_stop, daemon),
        evsignal_new(daemon->base, SIGINT, on_stop, daemon),
        evsignal_new(daemon->base, SIGHUP, on_reload, daemon),
    };
    for (size_t i = 0; i < COUNT(watched); i++)
        event_add(watched[i], i ? NULL : &tick);
    start(daemon, options);
    event_base_dispatch(daemon->base);
    /* A second signal must not cut the stop short. */
    sigset_t stopping;
    sigemptyset(&stopping);
    for (size_t i = 0; i < COUNT(watched); i++)
        if (event_get_events(watched[i]) & EV_SIGNAL)
            sigaddset(&stopping, event_get_signal(watched[i]));
    pthread_sigmask(SIG_BLOCK, &stopping, NULL);
    stop(daemon);
    for (size_t i = 0; i < COUNT(watched); i++)
        event_free(watched[i]);
}

/* Closes the store, whether or not it could start. */
static bool run_with_store(struct store *store, const struct daemon_options *options, int folder, struct error *error)
{
    struct daemon daemon = {.store = store};
    create_parts(&daemon, options);
    struct control *control = control_open(daemon.base, daemon.requests, daemon.storing, folder, error);
    const bool started = control != NULL;
    if (started) {
        serve(&daemon, options);
        control_close(control);
        storing_close_store(daemon.storing);
    } else {
        struct error ignored;
        store_close(store, &ignored);
    }
    free_parts(&daemon);
    return started;
}

/* Or each thread's heap would keep the most that it ever held, as after one long query. The scan allocates nothing. */
static void keep_the_heap_small(void)
{
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_MMAP_THRESHOLD, 128 * 1024);
}

bool daemon_run(const struct daemon_options *options, struct error *error)
{
    const int folder = socket_lock_folder(options->folder, error);
    if (folder < 0)
        return false;
    keep_the_heap_small();
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    struct store *store = store_open(options->folder, STORE_CONTROLLER, error);
    const bool started = store && run_with_store(store, options, folder, error);
    close(folder);
    return started;
}
