#include "ui/history/archive.h"

#include "core/text.h"
#include "db/history/hourly.h"
#include "regulator/config/merge.h"
#include "regulator/daemon/front_ends/socket.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

int64_t midnight_after(int64_t unix_s, int days)
{
    struct civil day = clock_local(unix_s);
    day.hour = day.minute = day.second = 0;
    day = civil_from_seconds(civil_seconds(&day) + (int64_t)days * DAY_S);
    return clock_unix(&day);
}

bool when_parse(const char *text, int64_t now_s, int64_t *unix_s)
{
    enum { UNIX_DIGITS = 10 };
    static const char *const days[] = {"yesterday", "today", "tomorrow"};
    int64_t ago_ms = 0;
    if (text_is(text, "now") || (*text == '-' && duration_parse(text + 1, &ago_ms))) {
        *unix_s = now_s - ago_ms / SECOND_MS + !ago_ms;
        return true;
    }
    if (clock_parse(text, unix_s))
        return true;
    /* Unix time, as --json gives it. */
    if (strlen(text) == UNIX_DIGITS && strspn(text, "0123456789") == UNIX_DIGITS) {
        *unix_s = strtoll(text, NULL, 10);
        return true;
    }
    const char *rest = text;
    *unix_s = midnight_after(now_s, 0);
    for (int i = 0; i < (int)COUNT(days); i++) {
        if (!strncasecmp(text, days[i], strlen(days[i]))) {
            *unix_s = midnight_after(now_s, i - 1);
            rest = text + strlen(days[i]);
        }
    }
    if (!*rest)
        return rest != text;
    struct civil time = clock_local(*unix_s);
    rest = civil_parse_time(rest + strspn(rest, " "), &time);
    *unix_s = clock_unix(&time);
    return rest && !*rest;
}

void archive_ask_for_flush(const char *folder)
{
    struct error ignored;
    const int socket = socket_connect(folder, &ignored);
    if (socket < 0)
        return;
    cJSON_Delete(socket_exchange(socket, socket_request("flush"), 3 * SECOND_MS, &ignored));
    close(socket);
}

static struct plant *newest_plant(const char *folder)
{
    struct revision revision;
    struct recovery recovery;
    struct error error;
    const bool found = revision_recover(folder, config_is_usable, &revision, &recovery);
    struct plant *plant = config_build(found ? revision.text : "[station]", "", &error);
    revision_free(&revision);
    return plant;
}

static enum exit_status choose_range(struct archive *archive, const struct arguments *arguments, int64_t usual_s)
{
    const char *from = cli_option(arguments, "from"), *to = cli_option(arguments, "to");
    const int64_t now_s = clock_wall_ms() / SECOND_MS;
    int64_t first_s, end_s;
    if (!history_span(archive->db, &first_s, &end_s))
        first_s = end_s = now_s;
    archive->to_s = end_s;
    const char *wrong = from && !when_parse(from, now_s, &archive->from_s) ? from
                        : to && !when_parse(to, now_s, &archive->to_s)     ? to
                                                                           : NULL;
    if (wrong)
        return cli_misuse(arguments, "\"%s\" is not a time such as yesterday, -6h, 06:00, 2026-01-15 or 15.1.2026",
                          wrong);
    if (!from)
        archive->from_s = usual_s && archive->to_s - usual_s > first_s ? archive->to_s - usual_s : first_s;
    /* "From yesterday to yesterday" can only mean that whole day. */
    if (from && to && archive->to_s == archive->from_s && archive->to_s == midnight_after(archive->to_s, 0))
        archive->to_s = midnight_after(archive->to_s, 1);
    if (from && to && archive->to_s < archive->from_s)
        return cli_misuse(arguments, "--to lies before --from");
    return EXIT_DONE;
}

enum exit_status archive_open(struct archive *archive, const struct arguments *arguments, int64_t usual_s)
{
    const char *folder = cli_folder(arguments);
    struct error error;
    *archive = (struct archive){.uptime = allocate(1, sizeof *archive->uptime)};
    archive_ask_for_flush(folder);
    if (database_open(folder, false, &archive->db, &error) != DATABASE_OPEN)
        return cli_fail(&error);
    archive->plant = newest_plant(folder);
    clock_use_zone(archive->plant->station.timezone);
    return choose_range(archive, arguments, usual_s);
}

void archive_close(struct archive *archive)
{
    sqlite3_close(archive->db);
    plant_free(archive->plant);
    trace_free(archive->uptime);
    free(archive->uptime);
    history_rows_free(archive->ahead);
}

static bool load_trace(const struct archive *archive, point_id point, struct trace *trace, struct error *error)
{
    if (archive->hourly)
        return hourly_load(trace, archive->db, &archive->plant->history, point, archive->from_s, archive->to_s, error);
    return trace_load_with(trace, archive->db, archive->ahead, point, archive->from_s, archive->to_s, archive->uptime,
                           error);
}

struct trace archive_trace(const struct archive *archive, point_id point)
{
    struct trace trace = {0};
    struct error error;
    if (!point || load_trace(archive, point, &trace, &error))
        return trace;
    if (archive->trouble)
        *archive->trouble = error;
    else
        cli_fail(&error);
    return trace;
}
