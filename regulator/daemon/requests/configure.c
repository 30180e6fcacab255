/* The requests that change the configuration or the mode. */
#include "regulator/daemon/requests/handlers.h"

#include "regulator/config/merge.h"

/* Tells the client the revision now in force, and what the change had to drop. */
static enum request_outcome answer(const struct requests *requests, struct request *request, bool done)
{
    config_answer(request->out, configuration_revision(requests->configuration), logger_pending(requests->logger));
    request->durable = done;
    return done ? REQUEST_DONE : REQUEST_WRONG_VALUE;
}

enum request_outcome request_apply(const struct requests *requests, struct request *request)
{
    const char *text = json_text(request->in, "text"), *who = request->caller->who;
    return answer(
        requests, request,
        json_member(request->in, "text")
            ? configuration_apply(requests->configuration, text, who, json_text(request->in, "reason"), &request->error)
            : configuration_reload(requests->configuration, who, &request->error));
}

enum request_outcome request_replace(const struct requests *requests, struct request *request)
{
    return answer(requests, request,
                  configuration_replace(requests->configuration, json_text(request->in, "text"), request->caller->who,
                                        json_text(request->in, "reason"), &request->error));
}

enum request_outcome request_restore(const struct requests *requests, struct request *request)
{
    return answer(requests, request,
                  configuration_restore(requests->configuration, json_integer(request->in, "revision", 0),
                                        request->caller->who, &request->error));
}

enum request_outcome request_set_key(const struct requests *requests, struct request *request)
{
    const cJSON *in = request->in;
    const enum request_outcome outcome = answer(
        requests, request,
        configuration_set_key(requests->configuration, json_text(in, "section"), json_text(in, "key"),
                              json_text(in, "value"), request->caller->who, json_text(in, "reason"), &request->error));
    return outcome != REQUEST_DONE && scanner_in_first_start(requests->scanner) ? REQUEST_FAILED : outcome;
}

enum request_outcome request_edit(const struct requests *requests, struct request *request)
{
    const cJSON *in = request->in;
    const struct config_edit edit = {json_text(in, "edit"), json_text(in, "section"), json_text(in, "value")};
    const bool done = configuration_edit(requests->configuration, &edit, request->caller->who, json_text(in, "reason"),
                                         &request->error);
    const enum request_outcome outcome = answer(requests, request, done);
    return !done && scanner_in_first_start(requests->scanner) ? REQUEST_FAILED : outcome;
}

enum request_outcome request_first_start(const struct requests *requests, struct request *request)
{
    const bool done = configuration_first_start(requests->configuration, request->caller->who, &request->error);
    return answer(requests, request, done);
}

enum request_outcome request_flush(const struct requests *requests, struct request *request)
{
    if (json_flag(request->in, "decisions"))
        scanner_record_decisions(requests->scanner, true);
    storing_mark_changed(requests->storing);
    return answer(requests, request, true);
}

enum request_outcome request_backup(const struct requests *requests, struct request *request)
{
    if (scanner_in_first_start(requests->scanner))
        return REFUSE(request, REQUEST_FAILED, "there is no configuration to back up: FIRST START");
    configuration_back_up(requests->configuration, request->caller->who);
    return answer(requests, request, true);
}

enum request_outcome request_mode(const struct requests *requests, struct request *request)
{
    const char *const names[] = {mode_name(MODE_RUN), mode_name(MODE_BLOCKED), mode_name(MODE_HALT), NULL};
    const int mode = settings_choose(json_text(request->in, "mode"), names, &request->error);
    if (mode < 0)
        return REQUEST_WRONG_VALUE;
    if (scanner_in_first_start(requests->scanner))
        return REFUSE(request, REQUEST_FAILED,
                      "the controller waits in FIRST START; give it a plant with \"promos config apply\"");
    if (!storing_set_mode(requests->storing, (enum mode)mode, request->caller->who))
        return REFUSE(request, REQUEST_FAILED,
                      "the mode is in force, but may not survive a crash: nothing can be written");
    return REQUEST_DONE;
}
