#include "sim/equipment/vessel.h"

static const double cellar = 18; /* °C */

void vessel_init(struct vessel *vessel, double capacity_j_k, int layers, double loss_w_k, double temperature)
{
    *vessel = (struct vessel){.count = layers, .layer_j_k = capacity_j_k / layers, .layer_loss_w_k = loss_w_k / layers};
    for (int i = 0; i < layers; i++)
        vessel->layers[i] = temperature;
}

/* Warmer water under colder rises and mixes with it. */
static void mix_inversions(struct vessel *vessel)
{
    for (int i = vessel->count - 1; i > 0; i--)
        if (vessel->layers[i] > vessel->layers[i - 1])
            vessel->layers[i] = vessel->layers[i - 1] = (vessel->layers[i] + vessel->layers[i - 1]) / 2;
}

void vessel_step(struct vessel *vessel, double step_s)
{
    double *layers = vessel->layers;
    const int last = vessel->count - 1;
    const double down_w_k = vessel->charge.flow_w_k - vessel->returned.flow_w_k;
    const double from_below_w = vessel->returned.carried_w - vessel->charge.flow_w_k * layers[last] + vessel->heating_w;
    double from_above_w = vessel->charge.carried_w - vessel->returned.flow_w_k * layers[0];
    for (int i = 0; i <= last; i++) {
        const double passed_down_w = i == last ? -from_below_w : down_w_k * layers[i + (down_w_k < 0)];
        const double lost_w = vessel->layer_loss_w_k * (layers[i] - cellar);
        layers[i] += (from_above_w - passed_down_w - lost_w) * (step_s / vessel->layer_j_k);
        vessel->lost_j += lost_w * step_s;
        from_above_w = passed_down_w;
    }
    mix_inversions(vessel);
    vessel->charge = vessel->returned = (struct stream){0};
    vessel->heating_w = 0;
}

double vessel_stored_j(const struct vessel *vessel)
{
    double sum = 0;
    for (int i = 0; i < vessel->count; i++)
        sum += vessel->layers[i];
    return sum * vessel->layer_j_k;
}
