/* Counts what the C library allocates, for anyone, while the school runs for a day with a sensor breaking. */
#include "ui/simulation/simulation.h"

#include <stdlib.h>

/* NOLINTBEGIN(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name): glibc's own */
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *memory, size_t size);

static volatile long allocations;

void *malloc(size_t size)
{
    allocations++;
    return __libc_malloc(size);
}

void *calloc(size_t count, size_t size)
{
    allocations++;
    return __libc_calloc(count, size);
}

void *realloc(void *memory, size_t size)
{
    allocations++;
    return __libc_realloc(memory, size);
}
/* NOLINTEND(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name) */

int main(void)
{
    struct project project;
    struct weather weather;
    if (!project_load(&project, "examples/school.ini") || !project_weather(&project, NULL, NULL, &weather))
        return 1;
    struct simulation *simulation = simulation_create(project.plant, &project.model, &weather, 1768478400);
    const long before = allocations;
    for (int scan = 0; scan < 2 * DAY_S; scan++) {
        simulation->rig.broken[POINT_AD + scan / 7200 % 4] = scan % 7200 < 600;
        simulation_step(simulation);
    }
    const long during = allocations - before;
    printf("{\"allocations\": %ld}\n", during);
    simulation_free(simulation);
    /* Setting up must have been counted, or the count means nothing. */
    return before > 0 ? 0 : 1;
}
