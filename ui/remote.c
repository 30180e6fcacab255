#include "ui/remote.h"

#include <unistd.h>

enum { PATIENCE_MS = 15 * SECOND_MS };

cJSON *remote_ask(const struct arguments *arguments, cJSON *request)
{
    struct error error;
    cJSON *answer = NULL;
    const int socket = socket_connect(cli_folder(arguments), &error);
    if (socket >= 0) {
        answer = socket_exchange(socket, request, PATIENCE_MS, &error);
        close(socket);
    } else {
        cJSON_Delete(request);
    }
    if (answer && !json_member(answer, "error"))
        return answer;
    if (answer)
        error_set(&error, "%s", json_text(answer, "error"));
    cJSON_Delete(answer);
    cli_fail(&error);
    return NULL;
}

enum exit_status remote_do(const struct arguments *arguments, cJSON *request)
{
    cJSON *answer = remote_ask(arguments, request);
    const enum exit_status status = answer ? EXIT_DONE : EXIT_FAILED;
    if (*json_text(answer, "note"))
        complain("promos: %s", json_text(answer, "note"));
    cJSON_Delete(answer);
    return status;
}
