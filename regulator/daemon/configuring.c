/* The requests that change the configuration or the mode. */
#include "regulator/daemon/requests.h"

#include "core/text.h"
#include "regulator/config/merge.h"
#include "regulator/daemon/keeper.h"

#include <string.h>

/* Tells the client the revision now in force, and what the change had to drop. */
static bool answer(struct request *request, bool done)
{
    config_answer(request->out, &request->station->revision, &request->station->logged);
    request->durable = done;
    return done;
}

bool request_apply(struct request *request)
{
    const char *text = json_text(request->in, "text"), *who = request->caller->who;
    return answer(request,
                  json_member(request->in, "text")
                      ? keeper_apply(request->station, text, who, json_text(request->in, "reason"), &request->error)
                      : keeper_reload(request->station, who, &request->error));
}

bool request_restore(struct request *request)
{
    return answer(request, keeper_restore(request->station, json_integer(request->in, "revision", 0),
                                          request->caller->who, &request->error));
}

bool request_set_key(struct request *request)
{
    const cJSON *in = request->in;
    return answer(request, keeper_set_key(request->station, json_text(in, "section"), json_text(in, "key"),
                                          json_text(in, "value"), request->caller->who, json_text(in, "reason"),
                                          &request->error));
}

bool request_first_start(struct request *request)
{
    const bool done = keeper_first_start(request->station, request->caller->who, &request->error);
    if (done)
        warm_start_give_up(&request->station->warm);
    return answer(request, done);
}

bool request_flush(struct request *request)
{
    keeper_touch(request->station);
    return answer(request, true);
}

bool request_backup(struct request *request)
{
    struct station *station = request->station;
    if (station->first_start)
        return FAIL(&request->error, "there is no configuration to back up: FIRST START");
    keeper_back_up(station, request->caller->who);
    return answer(request, true);
}

bool request_mode(struct request *request)
{
    struct station *station = request->station;
    const char *const names[] = {mode_name(MODE_RUN), mode_name(MODE_BLOCKED), mode_name(MODE_HALT), NULL};
    const int mode = settings_choose(json_text(request->in, "mode"), names, &request->error);
    if (mode < 0)
        return false;
    if (station->first_start)
        return FAIL(&request->error,
                    "the controller waits in FIRST START; give it a plant with \"promos config apply\"");
    return station_set_mode(station, (enum mode)mode, request->caller->who) ||
           FAIL(&request->error, "the mode is in force, but may not survive a crash: nothing can be written");
}
