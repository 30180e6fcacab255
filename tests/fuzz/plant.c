/* Whatever the reader accepts must also run, explain itself, and take back what it retains. */
#include "regulator/reload.h"
#include "regulator/retained.h"
#include "tests/fuzz/lines.h"
#include "tests/fuzz/plants.h"
#include "ui/simulation/simulation.h"

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed)
{
    return mutate_lines(data, size, room, seed);
}

static void play(struct project *project)
{
    static struct weather weather;
    if (!weather.yearly)
        weather_invent(&weather, 50, 15);
    struct simulation *simulation = simulation_create(project->plant, &project->model, &weather, 1768478395);
    for (int scan = 0; scan < 16; scan++)
        simulation_step(simulation);
    ask_every_loop_why(simulation->state, project->plant);
    char *retained = retained_export(simulation->state, project->plant);
    state_reload(simulation->state, project->plant, project->plant);
    retained_import(simulation->state, project->plant, retained);
    simulation_step(simulation);
    free(retained);
    simulation_free(simulation);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct error error;
    struct problems problems = {.file = "fuzz"};
    struct project project = {0};
    char *text = file_decode((const char *)data, size, &error);
    if (text && project_build(&project, text, &problems))
        play(&project);
    project_free(&project);
    problems_free(&problems);
    free(text);
    return 0;
}
