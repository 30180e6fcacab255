#include "tests/support/exchanger.h"

#include "core/random.h"
#include "tests/support/fixture.h"

enum { MOST_CELLS = 8, LONGEST_DELAY = 16, SCANS_AN_HOUR = HOUR_MS / SCAN_MS, UNCOUNTED_SCANS = SCANS_AN_HOUR / 12 };

static const double water = 4186; /* J/(kg K) */
static const double mains = 10, wanted = 55, room = 20;
static const double step_s = SCAN_MS * 0.001;
static const double standing_lag_s = 1500; /* in which standing water cools to the room */

static double log_between(struct random *random, double low, double high)
{
    return exp(random_between(random, log(low), log(high)));
}

static bool chance(struct random *random, double probability)
{
    return random_between(random, 0, 1) < probability;
}

/* W for each K between the inlets, by the effectiveness of counterflow, or of stirred cells in counterflow. */
static double conductance(int cells, double ua, double one_flow, double other_flow)
{
    const double least = water * fmin(one_flow, other_flow);
    if (least < 1e-6)
        return 0;
    const double ratio = fmin(least / (water * fmax(one_flow, other_flow)), 0.999), ntu = ua / least;
    const double cell = cells ? 1 / (cells / ntu + 1 + ratio) : 0;
    const double decay = cells ? pow((1 - cell) / (1 - cell * ratio), cells) : exp(-ntu * (1 - ratio));
    return least * (1 - decay) / (1 - ratio * decay);
}

struct exchanger exchanger_draw(uint64_t seed)
{
    struct random random = {seed * 7919};
    struct exchanger it = {.seed = seed};
    it.cells = chance(&random, 0.6) ? 0 : (int)random_between(&random, 4, MOST_CELLS + 0.99);
    it.design_flow = log_between(&random, 0.15, 1.5);
    it.primary = random_between(&random, 65, 95);
    const double power = it.design_flow * water * (wanted - mains);
    const double needed = power / (water * (it.primary - random_between(&random, 25, 45)));
    it.ua = 0.5 * water * it.design_flow;
    while (conductance(it.cells, it.ua, needed, it.design_flow) * (it.primary - mains) < power && it.ua < power)
        it.ua *= 1.05;
    it.primary_flow = needed * log_between(&random, 1.1, 3);
    it.capacity = water * it.design_flow * log_between(&random, 3, 50);
    it.fixed_lag = !it.cells && chance(&random, 0.4);
    it.circulation = chance(&random, 0.6) ? it.design_flow * random_between(&random, 0.08, 0.5) : 0;
    it.pipe_kg = chance(&random, 0.4) ? it.design_flow * random_between(&random, 0.3, 2) : 0;
    it.delay_s = log_between(&random, 0.5, 5);
    it.sensor_lag_s = log_between(&random, 1, 10);
    it.travel_s = chance(&random, 0.8) ? 15 : round(random_between(&random, 10, 35));
    it.backlash = chance(&random, 0.5) ? random_between(&random, 0, 0.015) : 0;
    it.authority = fmin(1, random_between(&random, 0.4, 1.4));
    it.equal_percentage = chance(&random, 0.5);
    it.three_point = chance(&random, 0.5);
    return it;
}

struct rig {
    const struct exchanger *is;
    struct random taps, noise;
    double tap, tap_left_s;
    double motor, stem, last_move, starts;
    double hot[MOST_CELLS], cold[MOST_CELLS]; /* the water leaves from cold[0], where the primary enters */
    double delivered, returning, sensed, metered, delayed[LONGEST_DELAY];
};

static void turn_taps(struct rig *rig)
{
    rig->tap_left_s -= step_s;
    if (rig->tap_left_s > 0)
        return;
    const bool pause = rig->tap > 0 && chance(&rig->taps, 0.6);
    rig->tap = pause ? 0 : rig->is->design_flow * random_between(&rig->taps, 0.15, 1);
    rig->tap_left_s = pause ? log_between(&rig->taps, 60, 1200) : log_between(&rig->taps, 45, 600);
}

/* Returns the primary flow. */
static double move_valve(struct rig *rig, const double *value)
{
    const struct exchanger *is = rig->is;
    const double reach = step_s / is->travel_s;
    const double move = is->three_point ? (value[POINT_O] - value[POINT_O + 1]) * reach * 0.97
                                        : clamp(value[POINT_DA] / 100 - rig->motor, -reach, reach);
    rig->starts += fabs(move) > 1e-9 && move * rig->last_move < 1e-12;
    rig->last_move = move;
    rig->motor = clamp(rig->motor + move, 0, 1);
    rig->stem = clamp(rig->stem, rig->motor - is->backlash, rig->motor);
    const double kv = is->equal_percentage ? pow(40, rig->stem - 1) * fmin(1, rig->stem / 0.05) : rig->stem;
    return is->primary_flow * kv / sqrt(is->authority + (1 - is->authority) * kv * kv);
}

/* Each cell's two balances are solved together by backward Euler, which is stable at any flow. */
static void exchange_in_cells(struct rig *rig, double primary_flow, double flow, double inlet, double time_s)
{
    const struct exchanger *is = rig->is;
    const double per_capacity = time_s * 2 * is->cells / is->capacity;
    const double across = is->ua / is->cells * per_capacity;
    const double down = water * primary_flow * per_capacity, up = water * flow * per_capacity;
    const double hot_weight = 1 + down + across, cold_weight = 1 + up + across;
    const double scale = 1 / (hot_weight * cold_weight - across * across);
    for (int i = 0; i < is->cells; i++) {
        const double hot = rig->hot[i] + down * (i ? rig->hot[i - 1] : is->primary);
        const double cold = rig->cold[i] + up * (i + 1 < is->cells ? rig->cold[i + 1] : inlet);
        rig->hot[i] = (hot * cold_weight + across * cold) * scale;
        rig->cold[i] = (cold * hot_weight + across * hot) * scale;
    }
}

static void exchange_in_one_mass(struct rig *rig, double primary_flow, double flow, double inlet)
{
    const struct exchanger *is = rig->is;
    /* Standing water is warmed towards the primary. */
    double target = is->primary, coupling = fmin(is->ua, water * primary_flow);
    if (flow > 0) {
        target = inlet + conductance(0, is->ua, primary_flow, flow) * (is->primary - inlet) / (water * flow);
        coupling = water * (is->fixed_lag ? is->design_flow : flow);
    }
    rig->cold[0] = lag_toward(rig->cold[0], target, coupling * step_s, is->capacity);
}

static void heat_water(struct rig *rig, double primary_flow)
{
    const struct exchanger *is = rig->is;
    const double flow = rig->tap + is->circulation;
    const double inlet = flow > 0 ? (rig->tap * mains + is->circulation * rig->returning) / flow : mains;
    if (!is->cells)
        exchange_in_one_mass(rig, primary_flow, flow, inlet);
    for (int half = 0; is->cells && half < 2; half++)
        exchange_in_cells(rig, primary_flow, flow, inlet, step_s / 2);
    for (int i = 0; i < MOST_CELLS; i++)
        rig->cold[i] += (room - rig->cold[i]) * (step_s / standing_lag_s);
    if (is->pipe_kg > 0)
        rig->delivered = lag_toward(lag_toward(rig->delivered, room, step_s, standing_lag_s / 2), rig->cold[0],
                                    flow * step_s, is->pipe_kg);
    else
        rig->delivered = rig->cold[0];
    rig->returning = lag_toward(rig->returning, room + 0.86 * (rig->delivered - room), step_s, 240);
}

static void sense(struct rig *rig, int scan, double *value)
{
    const int behind = (int)(rig->is->delay_s / step_s);
    rig->delayed[(scan + behind) % LONGEST_DELAY] = rig->delivered;
    rig->sensed = lag_toward(rig->sensed, rig->delayed[scan % LONGEST_DELAY], step_s, rig->is->sensor_lag_s);
    rig->metered = lag_toward(rig->metered, rig->tap, step_s, 1);
    value[POINT_AD] = 0.1 * round(10 * rig->sensed + random_between(&rig->noise, -1, 1));
    value[POINT_AD + 1] = round(3600 * rig->metered * random_between(&rig->noise, 0.98, 1.02));
    value[POINT_I] = rig->tap > 0;
}

static struct fixture *create_loop(const struct exchanger *is, enum flow_signal signal, const char *keys)
{
    static const char *const signals[] = {"", "flow_switch = i1\n", "flow_meter = AD2\n"};
    char *text = allocate_text("[tuv1]\nsensor = AD1\ntravel = %gs\nvalve = %s\n%s%s%s", is->travel_s,
                               is->three_point ? "o1 o2" : "DA1", signals[signal],
                               signal && is->circulation > 0 ? "circulation = o3\n" : "", keys);
    struct fixture *fixture = fixture_create(text);
    free(text);
    return fixture;
}

struct exchanger_trial exchanger_try(const struct exchanger *exchanger, enum flow_signal signal, const char *keys,
                                     int hours)
{
    struct fixture *fixture = create_loop(exchanger, signal, keys);
    double *value = fixture->state->image.value;
    struct rig rig = {.is = exchanger, .taps = {exchanger->seed}, .noise = {~exchanger->seed}};
    struct exchanger_trial trial = {0};
    double drawn = 0, idle = 0;
    rig.delivered = rig.returning = rig.sensed = 45;
    for (int i = 0; i < MOST_CELLS; i++)
        rig.hot[i] = rig.cold[i] = 45;
    for (int i = 0; i < LONGEST_DELAY; i++)
        rig.delayed[i] = 45;
    for (int scan = 0; scan < hours * SCANS_AN_HOUR; scan++) {
        turn_taps(&rig);
        heat_water(&rig, move_valve(&rig, value));
        sense(&rig, scan, value);
        fixture_scan(fixture, 1);
        if (scan < UNCOUNTED_SCANS)
            continue;
        if (rig.tap > 0) {
            drawn++;
            trial.share += fabs(rig.delivered - wanted) <= 3;
            trial.peak = fmax(trial.peak, rig.delivered);
        } else {
            idle++;
            trial.idle_open += rig.stem;
        }
    }
    fixture_free(fixture);
    return (struct exchanger_trial){trial.share / drawn, trial.peak, rig.starts / hours, trial.idle_open / idle};
}
