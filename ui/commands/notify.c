#include "comms/notify/transfer.h"
#include "core/clock.h"
#include "core/text.h"
#include "regulator/notify/message.h"
#include "ui/cli.h"
#include "ui/simulation/project.h"
#include "ui/table.h"

static bool names_are_known(const struct arguments *arguments, const struct notify_settings *settings,
                            struct error *error)
{
    if (!settings->count)
        return FAIL(error, "%s has no [notify] section", arguments->words[0]);
    for (int i = 1; i < arguments->count; i++) {
        struct nearest nearest = {.word = arguments->words[i]};
        if (notify_find(settings, nearest.word))
            continue;
        for (size_t j = 0; j < settings->count; j++)
            nearest_offer(&nearest, settings->targets[j].name);
        return FAIL(error, "%s has no [notify %s]%s", arguments->words[0], nearest.word, nearest_hint(&nearest));
    }
    return true;
}

static bool is_named(const struct arguments *arguments, const char *name)
{
    bool named = arguments->count == 1;
    for (int i = 1; i < arguments->count; i++)
        named |= text_is(arguments->words[i], name);
    return named;
}

static struct transfer *start_test(const struct plant *plant, const struct target_settings *target)
{
    const struct notice notice = {.id = message_first_id(),
                                  .time_s = clock_wall_ms() / SECOND_MS,
                                  .kind = NOTICE_TEST,
                                  .text = "this is a test of notifications"};
    const struct message message = {plant->station.name, &plant->dictionary, &notice, 1, .sent_s = notice.time_s};
    return transfer_start(&target->destination, message_compose(&message, target), true);
}

static bool finish_test(struct transfer *transfer, const struct target_settings *target)
{
    struct error error;
    while (!transfer_has_ended(transfer, SECOND_MS))
        continue;
    const bool delivered = transfer_finish(transfer, &error) == ATTEMPT_DELIVERED;
    const char *place = *target->route.origin ? target->route.origin : target->destination.url_file;
    if (delivered)
        print_line("[notify %s] %s: the test was accepted", target->name, place);
    else
        complain("promos: [notify %s] %s: %s", target->name, place, error.text);
    return delivered;
}

static enum exit_status send_tests(const struct arguments *arguments, const struct plant *plant)
{
    const struct notify_settings *settings = &plant->notify;
    struct error error;
    if (!names_are_known(arguments, settings, &error))
        return cli_fail(&error);
    struct transfer *transfers[NOTIFY_TARGETS] = {NULL};
    for (size_t i = 0; i < settings->count; i++)
        if (is_named(arguments, settings->targets[i].name))
            transfers[i] = start_test(plant, &settings->targets[i]);
    enum exit_status status = EXIT_DONE;
    for (size_t i = 0; i < settings->count; i++)
        if (transfers[i] && !finish_test(transfers[i], &settings->targets[i]))
            status = EXIT_FAILED;
    return status;
}

static enum exit_status run(const struct arguments *arguments)
{
    struct project project;
    const enum exit_status status =
        project_load(&project, arguments->words[0]) ? send_tests(arguments, project.plant) : EXIT_FAILED;
    project_free(&project);
    return status;
}

const struct command notify_command = {
    .name = "notify",
    .usage = "PLANT [TARGET...]",
    .summary = "send a test to the plant's [notify] targets",
    .details = "With no target named, each gets one. It needs no running controller, and tells why a test failed.\n"
               "Run it as the controller's user, so that it reads the secrets with the same rights.",
    .words_min = 1,
    .words_max = ANY_NUMBER_OF,
    .run = run,
};
