#include "tests/support/parts.h"

#include "tests/support/check.h"

static void attach_nothing(struct emulator *emulator, const struct plant *plant, struct state *state,
                           struct field *field)
{
}

static void add_no_status(void *context, cJSON *out)
{
}

static int no_messages(void *context, int server)
{
    return 0;
}

void parts_start(struct parts *parts, const char *folder, const char *plant)
{
    static struct emulator emulator = {.attach = attach_nothing};
    struct error error;
    parts->store = store_open(folder, STORE_CONTROLLER, &error);
    REQUIRE(parts->store, "%s", error.text);
    parts->scanner = scanner_create(parts->store, &emulator);
    parts->logger = logger_create(parts->scanner, parts->store, true);
    parts->warm = warm_start_create(parts->scanner, parts->logger, parts->store, folder, false);
    parts->storing = storing_create(parts->scanner, parts->logger, parts->warm, parts->store, folder);
    parts->configuration = configuration_create(parts->scanner, parts->logger, parts->warm, parts->storing,
                                                parts->store, folder, NULL, plant);
    parts->panel_lock = panel_lock_create(parts->logger);
    parts->requests =
        requests_create(parts->scanner, parts->logger, parts->storing, parts->configuration, parts->panel_lock, folder,
                        (struct front_end_status){add_no_status, no_messages, NULL});
    configuration_start(parts->configuration, MODE_RUN);
    storing_save_retained(parts->storing);
}

void parts_stop(struct parts *parts)
{
    scanner_finish(parts->scanner);
    storing_close_store(parts->storing);
    requests_free(parts->requests);
    panel_lock_free(parts->panel_lock);
    configuration_free(parts->configuration);
    storing_free(parts->storing);
    warm_start_free(parts->warm);
    logger_free(parts->logger);
    scanner_free(parts->scanner);
}
