#include "regulator/plant/plant.h"

#include "io/settings.h"

#include <stdlib.h>

struct plant *plant_hold(struct plant *plant)
{
    ++*plant->holders;
    return plant;
}

void plant_free(struct plant *plant)
{
    if (!plant || --*plant->holders)
        return;
    free(plant->holders);
    free(plant->notify.targets);
    io_free(&plant->io);
    program_free(&plant->program);
    document_free(&plant->document);
    free(plant);
}
