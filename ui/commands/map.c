#include "comms/map.h"
#include "comms/protocols.h"
#include "core/json.h"
#include "core/text.h"
#include "ui/cli.h"
#include "ui/simulation/project.h"
#include "ui/table.h"

#include <string.h>

static const char *const titles[] = {"server", "point", "name", "address", "format", "unit", "access"};

struct listing {
    struct table table;
    cJSON *rows;
};

static void list_point(struct listing *listing, const struct plant *plant, const struct server_settings *server,
                       point_id point)
{
    const struct point_info *info = &plant->dictionary.info[point];
    struct map_row rows[4];
    const int count = server->protocol->map(point, rows);
    for (int i = 0; i < count; i++) {
        const struct label name = point_name(point);
        const char *const cells[] = {server->name,
                                     name.text,
                                     info->alias ? info->alias : "",
                                     rows[i].place,
                                     rows[i].format,
                                     info->unit,
                                     point_set_has(&server->writable, point) ? "write" : "read"};
        cJSON *row = listing->rows ? json_append_object(listing->rows) : NULL;
        for (size_t j = 0; j < COUNT(cells); j++) {
            if (row)
                cJSON_AddStringToObject(row, titles[j], cells[j]);
            else
                table_cell(&listing->table, "%s", cells[j]);
        }
    }
}

/* What the file describes, what the history records, and each loop's state and alarms. */
static struct point_set used_points(const struct plant *plant)
{
    struct point_set used = plant->history.points;
    for (point_id point = 1; point < POINT_COUNT; point++)
        if (plant->dictionary.info[point].line)
            point_set_add(&used, point);
    for (int i = 0; i < plant->loops.count; i++)
        point_set_add(&used, plant->loops.all[i].activity);
    for (int i = 0; i < plant->loops.alarm_count; i++)
        point_set_add(&used, plant->loops.alarms[i].point);
    return used;
}

static void print_map(const struct arguments *arguments, const struct plant *plant,
                      const struct server_settings *servers, int count)
{
    const struct point_set used = used_points(plant);
    cJSON *result = cJSON_CreateObject();
    struct listing listing = {{.layout = "lllllll"},
                              cli_option(arguments, "json") ? cJSON_AddArrayToObject(result, "map") : NULL};
    for (size_t i = 0; i < COUNT(titles) && !listing.rows; i++)
        table_cell(&listing.table, "%s", titles[i]);
    for (const struct server_settings *server = servers; server < servers + count; server++) {
        for (int slot = 0; slot < MAP_SLOTS; slot++) {
            const point_id point = map_point(slot);
            if (point && (!cli_option(arguments, "used") || point_set_has(&used, point)))
                list_point(&listing, plant, server, point);
        }
    }
    if (listing.rows)
        json_print(result);
    else
        (cli_option(arguments, "csv") ? table_print_csv : table_print)(&listing.table);
    cJSON_Delete(result);
}

static enum exit_status run(const struct arguments *arguments)
{
    const char *name = cli_option(arguments, "protocol");
    struct error error;
    struct server_settings plain = {.protocol = protocol_find(name ? name : "modbus", &error)};
    struct project project;
    if (!plain.protocol)
        return cli_misuse(arguments, "--protocol: %s", error.text);
    text_copy(plain.name, sizeof plain.name, plain.protocol->name);
    struct problems none = {.file = ""};
    const bool loaded =
        arguments->count ? project_load(&project, arguments->words[0]) : project_build(&project, "[station]", &none);
    problems_free(&none);
    if (!loaded)
        return EXIT_FAILED;
    struct server_settings chosen[SERVERS];
    int count = 0;
    for (int i = 0; i < project.plant->server_count; i++)
        if (!name || project.plant->servers[i].protocol == plain.protocol)
            chosen[count++] = project.plant->servers[i];
    print_map(arguments, project.plant, count ? chosen : &plain, count ? count : 1);
    project_free(&project);
    return EXIT_DONE;
}

const struct command map_command = {
    .name = "map",
    .usage = "[PLANT]",
    .summary = "print the addresses at which the servers offer the points",
    .details = "Addresses count from 0, as on the wire. They are the same for every plant.",
    .words_max = 1,
    .options = {{"protocol", "NAME", "only modbus, epsnet or promos (default: the plant's servers, or modbus)"},
                {"used", NULL, "only the points that the plant uses"},
                CSV_OPTION,
                JSON_OPTION},
    .run = run,
};
