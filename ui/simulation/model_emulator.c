#include "ui/simulation/model_emulator.h"

#include "ui/simulation/valves.h"

#include <stdlib.h>
#include <string.h>

static bool has_emulated_device(const struct io_settings *io)
{
    for (int i = 0; i < io->device_count; i++)
        if (io->devices[i].link.transport == TRANSPORT_EMULATED)
            return true;
    return false;
}

static void attach(struct emulator *calls, const struct plant *plant, struct state *state, struct field *field)
{
    struct model_emulator *self = (struct model_emulator *)calls;
    const int circuits_before = self->playing ? self->settings.count : -1;
    const int sources_before = self->settings.room.count;
    self->dictionary = &plant->dictionary;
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
    if (self->settings.count != circuits_before || self->settings.room.count != sources_before)
        model_init(&self->rig.model, &self->settings, &self->weather, state->image.value,
                   state->now.wall_ms / SECOND_MS);
    rig_connect(&self->rig, &plant->io, &plant->dictionary, &state->image, field, self->everything);
    valves_take_as_shut(state, plant, &self->rig);
}

static void step(struct emulator *calls, const struct moment *now)
{
    struct model_emulator *self = (struct model_emulator *)calls;
    if (self->playing)
        rig_step(&self->rig, now);
}

static void change_speed(struct emulator *calls, int direction)
{
    static const int speeds[] = {1, 10, 60, 300, 1200, 3600};
    int place = 0;
    const int last = (int)COUNT(speeds) - 1;
    while (place < last && speeds[place] < calls->speed)
        place++;
    calls->speed = speeds[(int)clamp(place + direction, 0, last)];
}

/* Sound and broken take turns, and each time it is the next sensor that breaks. */
static void break_next(struct model_emulator *self)
{
    struct rig *rig = &self->rig;
    memset(rig->broken, 0, sizeof rig->broken);
    if (++self->breakages % 2 && rig->sensor_count)
        rig->broken[rig->sensors[self->breakages / 2 % rig->sensor_count] % PHYSICAL_END] = true;
}

static void request(struct emulator *calls, const cJSON *in, cJSON *out)
{
    static const double shifts[DEMO_WEATHERS] = {[DEMO_FROST] = -15, [DEMO_MILD] = 12};
    struct model_emulator *self = (struct model_emulator *)calls;
    const char *word = json_text(in, "demo");
    if (!strcmp(word, "faster") || !strcmp(word, "slower"))
        change_speed(calls, *word == 'f' ? 1 : -1);
    if (!strcmp(word, "break"))
        break_next(self);
    if (!strcmp(word, "weather")) {
        self->demo_weather = (self->demo_weather + 1) % DEMO_WEATHERS;
        self->rig.model.outdoor_shift = shifts[self->demo_weather];
        self->rig.model.clear_sky = self->demo_weather == DEMO_SUNNY;
        self->rig.model.minute = -1;
    }
    cJSON_AddNumberToObject(out, "speed", calls->speed);
    cJSON_AddNumberToObject(out, "weather", self->demo_weather);
    for (point_id point = 1; point < PHYSICAL_END; point++)
        if (self->rig.broken[point])
            cJSON_AddStringToObject(out, "broken", dictionary_name(self->dictionary, point).text);
}

struct model_emulator *model_emulator_create(bool everything, int speed, int64_t start_ms)
{
    struct model_emulator *self = allocate(1, sizeof *self);
    self->calls =
        (struct emulator){.attach = attach, .step = step, .request = request, .speed = speed, .start_ms = start_ms};
    self->everything = everything;
    return self;
}

void model_emulator_free(struct model_emulator *emulator)
{
    rig_disconnect(&emulator->rig);
    weather_free(&emulator->weather);
    free(emulator);
}
