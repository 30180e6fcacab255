#include "core/json.h"
#include "regulator/plant/graph.h"
#include "ui/cli.h"
#include "ui/simulation/project.h"
#include "ui/table.h"

static void print_json(const struct problems *problems)
{
    cJSON *report = cJSON_CreateObject();
    cJSON_AddStringToObject(report, "file", problems->file);
    cJSON_AddBoolToObject(report, "ok", !problems->errors);
    cJSON *lists[] = {cJSON_AddArrayToObject(report, "errors"), cJSON_AddArrayToObject(report, "warnings")};
    for (size_t i = 0; i < problems->count; i++) {
        const struct problem *problem = &problems->items[i];
        cJSON *item = json_append_object(lists[problem->warning]);
        cJSON_AddNumberToObject(item, "line", problem->line);
        cJSON_AddNumberToObject(item, "column", problem->column ? problem->column : (double)NAN);
        cJSON_AddStringToObject(item, "text", problem->text);
    }
    json_print(report);
    cJSON_Delete(report);
}

static enum exit_status run(const struct arguments *arguments)
{
    struct problems problems = {.file = arguments->words[0]};
    struct project project;
    const bool sound = project_read(&project, problems.file, &problems);
    if (cli_option(arguments, "json")) {
        print_json(&problems);
    } else {
        problems_print(&problems, stderr);
        if (sound && cli_option(arguments, "graph"))
            plant_print_graph(project.plant, stdout);
        else if (sound)
            print_line("%s is sound. Devices: %d, loops: %d, gates: %d, warnings: %d.", problems.file,
                       project.plant->io.device_count, project.plant->loops.viewed.count,
                       project.plant->program.gate_count, problems.warnings);
    }
    project_free(&project);
    problems_free(&problems);
    return sound ? EXIT_DONE : EXIT_FAILED;
}

const struct command check_command = {
    .name = "check",
    .usage = "PLANT",
    .summary = "validate a plant file, and warn of what is legal but unwise",
    .words_min = 1,
    .words_max = 1,
    .options = {{"graph", NULL, "print the logic for Graphviz: | dot -Tsvg > logic.svg"}, JSON_OPTION},
    .run = run,
};
