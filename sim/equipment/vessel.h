/* Water in layers of equal size: a buffer, or with one layer a stirred header or a boiler's own water. */
#pragma once

#include "core/base.h"

enum { VESSEL_LAYERS = 12 };

/* Streams of water, mixed. A flow is a heat capacity rate: 1 l/s is 4186 W/K. */
struct stream {
    double flow_w_k;
    double carried_w; /* above 0 °C */
};

static inline void stream_add(struct stream *stream, double flow_w_k, double temperature)
{
    stream->flow_w_k += flow_w_k;
    stream->carried_w += flow_w_k * temperature;
}

static inline double stream_temperature(struct stream stream, double when_still)
{
    return stream.flow_w_k > 0 ? stream.carried_w / stream.flow_w_k : when_still;
}

struct vessel {
    double layers[VESSEL_LAYERS]; /* °C, from the top */
    int count;
    double layer_j_k, layer_loss_w_k;
    /* Gathered through a step. */
    struct stream charge;   /* enters at the top, and as much leaves at the bottom */
    struct stream returned; /* enters at the bottom, and as much leaves at the top */
    double heating_w;       /* into the bottom */
    double lost_j;
};

void vessel_init(struct vessel *vessel, double capacity_j_k, int layers, double loss_w_k, double temperature);

/* Applies what was gathered, and clears it. No more than one layer may pass in a step. */
void vessel_step(struct vessel *vessel, double step_s);

/* Above 0 °C. */
double vessel_stored_j(const struct vessel *vessel);

static inline double vessel_top(const struct vessel *vessel)
{
    return vessel->layers[0];
}

static inline double vessel_bottom(const struct vessel *vessel)
{
    return vessel->layers[vessel->count - 1];
}
