#include "ui/commands/scan.h"

#include "comms/meters/mbus_master.h"
#include "comms/port.h"
#include "core/json.h"
#include "core/text.h"
#include "ui/table.h"

/* A line full of noise looks like meters everywhere. 250 meters need fewer tries than this. */
enum { SELECTIONS_MOST = 20000 };

struct search {
    struct mbus_session session;
    cJSON *meters;
    bool quiet;
    int selections;
    struct error error;
};

static bool read_meter(struct search *search)
{
    struct mbus_telegram telegram;
    char id[12], detected[100];
    if (!mbus_next(&search->session, &telegram, &search->error))
        return false;
    text_format(id, sizeof id, "%08X", telegram.id);
    cJSON *item = json_append_object(search->meters);
    cJSON_AddNumberToObject(item, "address", telegram.address);
    cJSON_AddStringToObject(item, "secondary", id);
    cJSON_AddStringToObject(item, "maker", telegram.maker);
    cJSON_AddNumberToObject(item, "medium", telegram.medium);
    mbus_describe(&telegram, detected, sizeof detected);
    cJSON_AddStringToObject(item, "detected", detected);
    if (!search->quiet)
        print_line("address %d, secondary %s, maker %s, medium %d%s%s", telegram.address, id, telegram.maker,
                   telegram.medium, *detected ? "; " : "", detected);
    fflush(stdout);
    return true;
}

static void search_primary(struct search *search, int last)
{
    struct mbus_session *session = &search->session;
    for (session->address = 0; session->address <= last && session->line->port >= 0; session->address++) {
        const size_t noise = session->line->finder.skipped;
        if ((mbus_reset(session, &search->error) || session->line->finder.skipped != noise) && !read_meter(search))
            complain("promos: address %d: %s; if meters share it, try --secondary", session->address,
                     search->error.text);
    }
}

/* Where several meters answer a pattern at once, its next digit tells them apart. */
static void search_secondary(struct search *search, uint32_t pattern, int shift)
{
    const struct line *line = search->session.line;
    for (uint32_t digit = 0; digit < 10 && line->port >= 0 && search->selections++ < SELECTIONS_MOST; digit++) {
        const uint32_t id = (pattern & ~(15u << shift)) | digit << shift;
        const size_t noise = line->finder.skipped;
        if ((mbus_select(&search->session, id, &search->error) || line->finder.skipped != noise) &&
            !read_meter(search) && shift > 0)
            search_secondary(search, id, shift - 4);
    }
}

enum exit_status scan_line(const struct arguments *arguments)
{
    struct endpoint link = {0};
    struct line line;
    struct search search = {.session.line = &line, .quiet = cli_option(arguments, "json")};
    double last = MBUS_LAST_PRIMARY;
    if (!endpoint_parse(arguments->words[0], &link, &search.error) || link.transport <= TRANSPORT_EMULATED)
        return cli_misuse(arguments, "--scan takes a link, such as serial:///dev/ttyUSB0?baud=2400");
    if (!cli_number(arguments, "last", 0, MBUS_LAST_PRIMARY, &last))
        return EXIT_USAGE;
    line_init(&line, &link, -1);
    if (!line_ready(&line, &link, MBUS_FRAMING, &search.error))
        return cli_fail(&search.error);
    /* The standard gives a meter 330 bit times and 50 ms. */
    search.session.answer_ms = framing_time_ms(framing_or(link.framing, MBUS_FRAMING), 30) + 50;
    cJSON *result = cJSON_CreateObject();
    search.meters = cJSON_AddArrayToObject(result, "meters");
    if (cli_option(arguments, "secondary"))
        search_secondary(&search, UINT32_MAX, 28);
    else
        search_primary(&search, (int)last);
    const bool found = line.port >= 0 &&
                       (cJSON_GetArraySize(search.meters) || FAIL(&search.error, "no meter answered; try ?baud=300"));
    if (search.quiet)
        json_print(result);
    cJSON_Delete(result);
    line_close(&line);
    return found ? EXIT_DONE : cli_fail(&search.error);
}
