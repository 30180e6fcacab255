#include "sim/model/plate.h"

static const double rated_difference = 14; /* K across the plates; it gives six stirred cells their rated power */
static const double shortest_draw_s = 30, longest_draw_s = 360;
static const double standing_w_per_litre_k = 0.3;
static const double circulation_j_k = 20 * WATER_J_PER_LITRE_K;
static const double circulation_cooling = 5.0 / 32; /* 55 °C comes back at 50 °C */

static double cell_capacity(const struct plate_settings *settings)
{
    return settings->volume * WATER_J_PER_LITRE_K / PLATE_CELLS;
}

static double flow_w_k(double litres_a_minute)
{
    return litres_a_minute * (WATER_J_PER_LITRE_K / 60);
}

/* An implicit step, since a plate holds little heat against what passes it. Returns the power taken up. */
static double approach(double *water, double capacity, double other, double conductance, double step_s)
{
    const double power_w = conductance * (other - *water) * capacity / (capacity + conductance * step_s);
    *water += power_w * step_s / capacity;
    return power_w;
}

void plate_init(struct plate *plate, double water)
{
    *plate = (struct plate){.circulation = water, .outlet = water};
    pipe_fill(&plate->pipe, water);
    for (int i = 0; i < PLATE_CELLS; i++)
        plate->cells[i] = water;
}

void plate_move_taps(struct plate *plate, const struct plate_settings *settings, int hour, struct random *random,
                     double step_s)
{
    const double *flows = settings->tap_flow;
    const double busy = settings->draw / (PLATE_TAPS * (flows[0] + flows[1]) / 2 * TAP_HOURS * 60);
    const double chance = busy / fmax(1 - busy, 0.01) * step_s / ((shortest_draw_s + longest_draw_s) / 2);
    plate->tapped = 0;
    for (struct tap *tap = plate->taps; tap < plate->taps + PLATE_TAPS; tap++) {
        if (tap->left_s <= 0 && taps_are_used(hour) && random_between(random, 0, 1) < chance) {
            tap->flow = random_between(random, flows[0], flows[1]);
            tap->left_s = random_between(random, shortest_draw_s, longest_draw_s);
        }
        if (tap->left_s > 0) {
            plate->tapped += tap->flow;
            tap->left_s -= step_s;
        }
    }
}

static double pass_primary(struct plate *plate, const struct plate_settings *settings, double boiler,
                           double primary_w_k, double step_s)
{
    const double conductance = primary_w_k * -expm1(-settings->power / rated_difference / PLATE_CELLS / primary_w_k);
    double water = boiler;
    for (int i = PLATE_CELLS - 1; i >= 0; i--)
        water -= approach(&plate->cells[i], cell_capacity(settings), water, conductance, step_s) / primary_w_k;
    return primary_w_k * (boiler - water);
}

/* Returns the power that leaves by the taps. */
static double pass_secondary(struct plate *plate, const struct plate_settings *settings, double circulation_w_k,
                             double step_s)
{
    const double tapped_w_k = flow_w_k(plate->tapped), both_w_k = tapped_w_k + circulation_w_k;
    double water = (tapped_w_k * MAINS_WATER + circulation_w_k * plate->circulation) / both_w_k;
    for (int i = 0; i < PLATE_CELLS; i++) {
        approach(&plate->cells[i], cell_capacity(settings), water, both_w_k, step_s);
        water = plate->cells[i];
    }
    if (settings->pipe_volume > 0)
        water = pipe_pass(&plate->pipe, water, both_w_k * step_s / (settings->pipe_volume * WATER_J_PER_LITRE_K));
    plate->outlet = water;
    plate->circulation += circulation_w_k * (water - plate->circulation) * step_s / circulation_j_k;
    return tapped_w_k * (water - MAINS_WATER);
}

double plate_step(struct plate *plate, const struct plate_settings *settings, double boiler, double valve,
                  bool circulating, double step_s)
{
    const double primary_w_k = valve * plate_primary_flow(settings), rated_w_k = flow_w_k(settings->circulation_flow);
    const double circulation_w_k = circulating ? rated_w_k : 0;
    const double drawn_w = primary_w_k > 1e-6 ? pass_primary(plate, settings, boiler, primary_w_k, step_s) : 0;
    double lost_w = plate->tapped + circulation_w_k > 0 ? pass_secondary(plate, settings, circulation_w_k, step_s) : 0;
    lost_w -= approach(&plate->circulation, circulation_j_k, CELLAR_AIR, rated_w_k * circulation_cooling, step_s);
    for (int i = 0; i < PLATE_CELLS; i++)
        lost_w -= approach(&plate->cells[i], cell_capacity(settings), CELLAR_AIR,
                           standing_w_per_litre_k * settings->volume / PLATE_CELLS, step_s);
    if (!(settings->pipe_volume > 0))
        plate->outlet = plate->cells[PLATE_CELLS - 1];
    plate->heat_j += drawn_w * step_s;
    plate->lost_j += lost_w * step_s;
    return drawn_w;
}

double plate_stored_j(const struct plate *plate, const struct plate_settings *settings)
{
    double stored = plate->circulation * circulation_j_k;
    if (settings->pipe_volume > 0)
        stored += pipe_mean(&plate->pipe) * settings->pipe_volume * WATER_J_PER_LITRE_K;
    for (int i = 0; i < PLATE_CELLS; i++)
        stored += plate->cells[i] * cell_capacity(settings);
    return stored;
}
