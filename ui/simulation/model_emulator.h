/* The model plant behind a running controller's `emulated` devices. */
#pragma once

#include "regulator/daemon/daemon.h"
#include "sim/rig.h"
#include "ui/simulation/project.h"

/* Those of examples/school.ini. */
#define DEMO_OPERATOR_PIN "1234"
#define DEMO_TECHNICIAN_PIN "9876"

enum demo_weather { DEMO_USUAL, DEMO_FROST, DEMO_MILD, DEMO_SUNNY, DEMO_WEATHERS };

struct model_emulator {
    struct emulator calls;
    bool everything; /* as in rig_connect */
    bool playing;
    enum demo_weather demo_weather;
    int breakages;
    const struct dictionary *dictionary;
    struct model_settings settings;
    struct weather weather;
    struct rig rig;
};

/* A speed of 0 follows the computer's clock. */
struct model_emulator *model_emulator_create(bool everything, int speed, int64_t start_ms);
void model_emulator_free(struct model_emulator *emulator);
