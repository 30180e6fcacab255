#include "ui/world/stand_in.h"

#include <stdlib.h>

static bool has_emulated_device(const struct io_settings *io)
{
    for (int i = 0; i < io->device_count; i++)
        if (io->devices[i].link.transport == TRANSPORT_EMULATED)
            return true;
    return false;
}

static void attach(struct stand_in *calls, const struct plant *plant, struct state *state, struct field *field)
{
    struct model_stand_in *self = (struct model_stand_in *)calls;
    const int circuits_before = self->playing ? self->settings.count : -1;
    rig_disconnect(&self->rig);
    self->playing = self->everything || has_emulated_device(&plant->io);
    if (!self->playing)
        return;
    /* The daemon passes over the model's sections. If they are wrong, the boards have nothing behind them. */
    struct problems problems = {.file = ""};
    struct project project;
    self->settings =
        project_build(&project, plant->document.text, &problems) ? project.model : (struct model_settings){0};
    project_free(&project);
    problems_free(&problems);
    if (!self->weather.yearly)
        weather_invent(&self->weather, plant->station.latitude, plant->station.longitude);
    if (self->settings.count != circuits_before)
        model_init(&self->rig.model, &self->settings, &self->weather, state->image.value,
                   state->now.wall_ms / SECOND_MS);
    rig_connect(&self->rig, &plant->io, &plant->dictionary, &state->image, field, self->everything);
}

static void play(struct stand_in *calls, const struct moment *now)
{
    struct model_stand_in *self = (struct model_stand_in *)calls;
    if (self->playing)
        rig_step(&self->rig, now);
}

struct model_stand_in *stand_in_create(bool everything, int speed, int64_t start_ms)
{
    struct model_stand_in *self = allocate(1, sizeof *self);
    self->calls = (struct stand_in){.attach = attach, .play = play, .speed = speed, .start_ms = start_ms};
    self->everything = everything;
    return self;
}

void stand_in_free(struct model_stand_in *stand_in)
{
    rig_disconnect(&stand_in->rig);
    weather_free(&stand_in->weather);
    free(stand_in);
}
