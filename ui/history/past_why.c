#include "ui/history/past_why.h"

#include "regulator/daemon/front_ends/socket.h"
#include "ui/history/past.h"

#include <unistd.h>

/* The controller holds its newest decisions back, to spare the disk. Returns whether one runs. */
static bool ask_for_decisions(const char *folder)
{
    struct error ignored;
    const int socket = socket_connect(folder, &ignored);
    if (socket < 0)
        return false;
    cJSON *request = socket_request("flush");
    cJSON_AddTrueToObject(request, "decisions");
    cJSON_Delete(socket_exchange(socket, request, 3 * SECOND_MS, &ignored));
    close(socket);
    return true;
}

static void print(const struct explanation *explanation, int64_t at_s, enum language language)
{
    printf("%s\n", clock_text(at_s).text);
    explanation_print(explanation, language, stdout);
    bool marked = false;
    for (size_t i = 0; i < explanation->count; i++)
        marked |= explanation->reasons[i].as_of_s != 0;
    if (marked)
        printf("%s\n", translate(language, "(a time in brackets is when that line's numbers were noted)"));
}

static void print_json(const struct past_answer *answer, int64_t at_s)
{
    cJSON *tree = explanation_json(&answer->explanation);
    cJSON_AddNumberToObject(tree, "time", (double)at_s);
    cJSON_AddBoolToObject(tree, "recorded", answer->recorded);
    if (answer->revision)
        cJSON_AddNumberToObject(tree, "revision", (double)answer->revision);
    json_print(tree);
    cJSON_Delete(tree);
}

static enum exit_status tell(struct archive *archive, const struct arguments *arguments, bool controller_runs,
                             enum language language)
{
    const char *at = cli_option(arguments, "at");
    int64_t at_s;
    if (!when_parse(at, clock_wall_ms() / SECOND_MS, &at_s))
        return cli_misuse(arguments, "\"%s\" is not a time such as \"yesterday 6:00\", -6h or \"15.1.2026 6:00\"", at);
    struct past_answer answer;
    struct error error;
    if (!past_explain(archive, arguments->words[0], at_s, controller_runs, &answer, &error))
        return cli_fail(&error);
    if (cli_option(arguments, "json"))
        print_json(&answer, at_s);
    else
        print(&answer.explanation, at_s, language);
    explanation_free(&answer.explanation);
    return EXIT_DONE;
}

enum exit_status past_why(const struct arguments *arguments, enum language language)
{
    const bool controller_runs = ask_for_decisions(cli_folder(arguments));
    struct archive archive;
    enum exit_status status = archive_open(&archive, arguments, 0);
    if (status == EXIT_DONE)
        status = tell(&archive, arguments, controller_runs, language);
    archive_close(&archive);
    return status;
}
