#include "ui/simulation/project.h"

#include "core/file.h"
#include "regulator/plant/build.h"
#include "sim/weather/parse.h"
#include "ui/simulation/wiring.h"

#include <stdlib.h>
#include <string.h>

static void read_model(struct reader *reader, const struct plant *plant, void *context)
{
    struct model_settings *model = context;
    wire_model(model, plant);
    model->heat_meter = plant->station.heat_meter;
    model->hot_water_meter = plant->station.hot_water_meter;
    model->hot_water_unit_j = plant->station.hot_water_unit_kwh * 3.6e6;
    model->heat_unit_j = plant->station.heat_unit_kwh * 3.6e6;
    model_read(model, reader);
}

bool project_build(struct project *project, const char *text, struct problems *problems)
{
    memset(project, 0, sizeof *project);
    project->plant = plant_build(text, problems, read_model, &project->model);
    return project->plant != NULL;
}

/* The error begins with the file's name, which the list of problems adds itself. */
static char *read_text(const char *path, size_t limit, struct problems *problems)
{
    struct error error;
    char *text = file_read_text(path, limit, &error);
    const size_t prefix = strlen(path) + 2;
    if (!text)
        problem_error(problems, 0, "%s", strlen(error.text) > prefix ? error.text + prefix : error.text);
    return text;
}

bool project_read(struct project *project, const char *path, struct problems *problems)
{
    project->plant = NULL;
    char *text = read_text(path, DOCUMENT_LIMIT, problems);
    const bool built = text && project_build(project, text, problems);
    free(text);
    return built;
}

bool project_load(struct project *project, const char *path)
{
    struct problems problems = {.file = path};
    const bool read = project_read(project, path, &problems);
    if (read)
        clock_use_zone(project->plant->station.timezone);
    else
        problems_print(&problems, stderr);
    problems_free(&problems);
    return read;
}

void project_free(struct project *project)
{
    plant_free(project->plant);
    project->plant = NULL;
}

bool project_weather(const struct project *project, const char *path, const char *column, struct weather *weather)
{
    const struct station_settings *station = &project->plant->station;
    *weather = (struct weather){0};
    if (!path) {
        weather_invent(weather, station->latitude, station->longitude);
        return true;
    }
    struct problems problems = {.file = path};
    char *text = read_text(path, WEATHER_FILE_LIMIT, &problems);
    const bool read = text && weather_parse(weather, text, column, &problems);
    problems_print(&problems, stderr);
    problems_free(&problems);
    free(text);
    if (isnan(weather->latitude)) {
        weather->latitude = station->latitude;
        weather->longitude = station->longitude;
    }
    return read;
}
