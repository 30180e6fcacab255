/* Seeds: examples/school.ini tests/acceptance/?*.ini */
#include "core/file.h"
#include "tests/fuzz/fuzz.h"
#include "ui/simulation/simulation.h"

/* Whatever the reader accepts must also run. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct weather weather;
    if (!weather.yearly)
        weather_invent(&weather, 50, 15);
    struct error error;
    struct problems problems = {.file = "fuzz"};
    struct project project = {0};
    char *text = file_decode((const char *)data, size, &error);
    if (text && project_build(&project, text, &problems)) {
        struct simulation *simulation = simulation_create(project.plant, &project.model, &weather, 1768478395);
        for (int scan = 0; scan < 16; scan++)
            simulation_step(simulation);
        simulation_free(simulation);
    }
    project_free(&project);
    problems_free(&problems);
    free(text);
    return 0;
}
