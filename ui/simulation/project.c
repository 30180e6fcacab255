#include "ui/simulation/project.h"

#include "core/file.h"
#include "core/text.h"
#include "loops/heating/heating.h"
#include "loops/hot_water/hot_water.h"
#include "loops/reduction/reduction.h"
#include "regulator/plant/build.h"
#include "sim/weather/parse.h"

#include <stdlib.h>
#include <string.h>

static void wire_zone(struct wiring *wiring, const struct heating_settings *loop)
{
    wiring->kind = CIRCUIT_ZONE;
    wiring->outdoor = loop->outdoor;
    wiring->room = loop->room.room_sensor;
    wiring->return_water = loop->limits.return_water.sensor;
    wiring->power = loop->limits.power.sensor;
    wiring->wind = loop->wind.wind_sensor;
    wiring->irradiance = loop->sun.irradiance;
    wiring->c12 = loop->sun.c12;
    memcpy(wiring->solarimeter, loop->sun.solarimeter, sizeof wiring->solarimeter);
    for (int i = 0; i < WINDOW_TYPES; i++) {
        wiring->window_m2_per_w[i] =
            is_bad(loop->sun.rated_power) ? 0 : loop->sun.windows[i].area / loop->sun.rated_power;
        wiring->window_azimuth[i] = loop->sun.windows[i].azimuth;
    }
}

/* Returns false for a kind of loop that the model has no circuit for. */
static bool wire_circuit(struct wiring *wiring, const struct loop *loop)
{
    *wiring = (struct wiring){.valve = {loop->servo->valve[0], loop->servo->valve[1]},
                              .pump = loop->servo->pump,
                              .sensor = loop->sensor,
                              .travel_ms = loop->servo->motor.travel_ms,
                              .setpoint = loop->setpoint,
                              .setback = loop->setback,
                              .on = loop->on,
                              .all_on = loop->all_on};
    text_copy(wiring->title, sizeof wiring->title, loop->section->title);
    if (loop->kind == &heating_kind)
        wire_zone(wiring, loop->settings);
    else if (loop->kind == &hot_water_kind)
        wiring->kind = CIRCUIT_TANK;
    else if (loop->kind == &reduction_kind)
        wiring->kind = CIRCUIT_PRESSURE;
    else
        return false;
    return true;
}

static void read_model(struct reader *reader, const struct plant *plant, void *context)
{
    struct model_settings *model = context;
    const struct loop_list *valves = &plant->loops.valves;
    model->count = 0;
    for (int i = 0; i < valves->count && model->count < CIRCUITS; i++)
        model->count += wire_circuit(&model->circuits[model->count].wiring, valves->item[i]);
    model->heat_meter = plant->station.heat_meter;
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
