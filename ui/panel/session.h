/* The panel's connection to the controller. It comes and goes; the view says which. */
#pragma once

#include "core/json.h"
#include "ui/panel/menu/menu.h"

/* How the simulated plant stands, when the controller is the demo. */
struct demo_view {
    bool running;
    int speed;
    int weather; /* enum demo_weather */
    char broken[48];
};

/* Start from {.folder = …, .socket = -1}. */
struct session {
    const char *folder;
    const char *demo_lines;
    int socket;
    struct plant *plant;
    uint32_t crc;
    int messages[2];
    bool at_valves; /* told to the controller with each refresh */
    struct view view;
    struct demo_view demo;
};

/* Takes a snapshot, connecting first if need be. `demo` is a word for the simulated plant, or NULL. */
void session_refresh(struct session *session, bool key_pressed, const char *demo);

/* False, with the reason, if the controller refuses. */
bool session_act(struct session *session, const struct action *action, struct error *refusal);

void session_close(struct session *session);
