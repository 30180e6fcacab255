#include "ui/fit/estimate.h"

#include <cminpack-1/cminpack.h>
#include <stdlib.h>

enum { LONGEST_STRETCH_H = 5 * DAY_HOURS, MOST_ITERATIONS = 40 };
static const double warmest_heating = 18; /* °C outdoors */
static const double bound_deviations = 2.5;
static const double origin = 10; /* added for the solver, whose steps are relative and would vanish near 0 */
static const double outlier = 1; /* K; a larger error counts by its size, not its square */

/* People, doors and radiator valves make a room drift from any model for days. Most of that drift is taken out of the
 * errors, so that it does not bend the parameters, and a prediction starts with it and lets it fade. */
static const double drift_lag_h = 6, drift_share = 0.85, drift_fade_h = 240, quick_fade_h = 6;

/* The prior lies midway between the bounds: on a scale of ratios, unless the lower one is negative. */
static const struct range bounds[PARAMETERS] = {
    [PARAMETER_HEAT] = {0.2, 3.2}, /* times the usual */
    [PARAMETER_GAINS] = {0.3, 20},       [PARAMETER_AIR_H] = {0.5, 120},   [PARAMETER_MASS_H] = {10, 600},
    [PARAMETER_COUPLING] = {1, 40},      [PARAMETER_DRAUGHT] = {0.2, 0.9}, [PARAMETER_FIRST_MASS] = {-5, 5},
    [PARAMETER_EMITTER_H] = {0.05, 12},  [PARAMETER_SUN] = {0.05, 30},     [PARAMETER_WIND] = {0.002, 0.2},
    [PARAMETER_SHELTERED] = {0.25, 0.8}, [PARAMETER_DAY_COS] = {-8, 8},    [PARAMETER_DAY_SIN] = {-8, 8},
    [PARAMETER_WORKING] = {-15, 15},
};

static bool has(struct form form, int parameter)
{
    switch (parameter) {
    case PARAMETER_EMITTER_H:
        return form.emitter;
    case PARAMETER_SUN:
        return form.sun;
    case PARAMETER_WIND:
        return form.wind;
    case PARAMETER_SHELTERED:
        return form.ground;
    case PARAMETER_WORKING:
    case PARAMETER_DAY_COS:
    case PARAMETER_DAY_SIN:
        return form.daily;
    default:
        return true;
    }
}

struct network estimate_network(const struct estimate *estimate)
{
    struct network network = {.input = estimate->form.input, .ground = estimate->ground};
    for (int i = 0; i < PARAMETERS; i++) {
        const double share = (1 + tanh(estimate->scaled[i] / bound_deviations)) / 2;
        const double low = bounds[i].low, high = bounds[i].high;
        if (has(estimate->form, i))
            network.value[i] = low < 0 ? low + (high - low) * share : low * pow(high / low, share);
    }
    network.value[PARAMETER_HEAT] *= estimate->usual_heat;
    return network;
}

struct network estimate_varied(const struct estimate *estimate, enum parameter parameter, double deviations)
{
    struct estimate varied = *estimate;
    const double *row = estimate->covariance[parameter];
    for (int i = 0; i < PARAMETERS && row[parameter] > 0; i++)
        varied.scaled[i] += deviations * row[i] / sqrt(row[parameter]);
    return estimate_network(&varied);
}

void estimate_doubt_capacities(struct estimate *estimate)
{
    static const enum parameter capacities[] = {PARAMETER_AIR_H, PARAMETER_MASS_H, PARAMETER_EMITTER_H};
    for (const enum parameter *at = capacities; at < capacities + COUNT(capacities); at++)
        estimate->covariance[*at][*at] += 1 + pow(estimate->scaled[*at], 2);
}

bool is_judged(const struct zone_log *log, size_t hour, enum heat_input input)
{
    const struct zone_hour *at = &log->hours[hour];
    return !isnan(at->room) && is_driven(at, input) && at->outdoor < warmest_heating;
}

/* The first day belongs to no fold, as every run needs a start. */
static bool is_left_out(const struct zone_log *log, size_t hour, int fold)
{
    const size_t first = log->first_room + DAY_HOURS;
    if (fold == NO_FOLD || hour < first)
        return false;
    const size_t even = (log->end_room - first + FOLDS - 1) / FOLDS;
    return (hour - first) / (even < LONGEST_STRETCH_H ? even : LONGEST_STRETCH_H) % FOLDS == (size_t)fold;
}

/* Runs the network. Hours that it may not see get the fading drift added in `room`; the others get their `errors`. */
static void compare(const struct estimate *estimate, const struct zone_log *log, size_t count, int fold, double *room,
                    double *errors)
{
    const struct network network = estimate_network(estimate);
    double drift = 0, quick = 0;
    network_run(&network, log, count, room);
    for (size_t i = 0; i < count; i++) {
        const double error = log->hours[i].room - room[i];
        errors[i] = 0;
        if (isnan(room[i])) {
            drift = quick = 0;
        } else if (isnan(error) || is_left_out(log, i, fold)) {
            drift *= 1 - 1 / drift_fade_h;
            quick *= 1 - 1 / quick_fade_h;
            room[i] += drift + quick;
        } else {
            errors[i] = is_judged(log, i, network.input) ? error - drift_share * drift : 0;
            drift += (error - drift) * (1 / drift_lag_h);
            quick = clamp(error - drift, -2 * outlier, 2 * outlier);
        }
    }
}

struct least_squares {
    struct estimate *estimate;
    const struct zone_log *log;
    int fold;
    int free[PARAMETERS];
    double *room;
};

/* The weighted errors, and then each parameter's distance from its prior. */
static int residuals(void *context, int rows, int count, const double *scaled, double *out, int flag)
{
    const struct least_squares *problem = context;
    const int hours = rows - count;
    (void)flag;
    for (int i = 0; i < count; i++)
        problem->estimate->scaled[problem->free[i]] = out[hours + i] = scaled[i] - origin;
    compare(problem->estimate, problem->log, (size_t)hours, problem->fold, problem->room, out);
    for (int i = 0; i < hours; i++) {
        const double size = fabs(out[i]);
        out[i] = problem->estimate->weight *
                 (size > outlier ? copysign(sqrt(outlier * (2 * size - outlier)), out[i]) : out[i]);
    }
    return 0;
}

/* Levenberg-Marquardt, from where the estimate stands. Returns the norm of the residuals. */
static double solve(struct estimate *estimate, const struct zone_log *log, int fold)
{
    struct least_squares problem = {estimate, log, fold, .room = allocate(log->past, sizeof(double))};
    double scaled[PARAMETERS], scales[PARAMETERS], work[4][PARAMETERS];
    int count = 0, pivots[PARAMETERS], calls;
    for (int i = 0; i < PARAMETERS; i++) {
        scales[i] = 1;
        if (has(estimate->form, i)) {
            scaled[count] = estimate->scaled[i] + origin;
            problem.free[count++] = i;
        }
    }
    const int rows = (int)log->past + count;
    double *out = allocate((size_t)rows * (size_t)(count + 2), sizeof *out);
    double *spare = out + rows, *jacobian = spare + rows;
    lmdif(residuals, &problem, rows, count, scaled, out, 1e-4, 1e-5, 0, MOST_ITERATIONS * (count + 1), 1e-10, scales, 2,
          0.1, 0, &calls, jacobian, rows, pivots, work[0], work[1], work[2], work[3], spare);
    covar(count, jacobian, rows, pivots, 1e-12, work[0]);
    for (int i = 0; i < count; i++) {
        estimate->scaled[problem.free[i]] = scaled[i] - origin;
        for (int j = 0; j < count; j++)
            estimate->covariance[problem.free[i]][problem.free[j]] = jacobian[j * rows + i];
    }
    const double norm = enorm(rows, out);
    free(out);
    free(problem.room);
    return norm;
}

/* An error that lasts for hours is one piece of evidence, not one an hour. */
static double weight_of_errors(const struct estimate *estimate, const struct zone_log *log)
{
    const double finest = 0.02; /* K; no room sensor deserves more trust */
    double *room = allocate(2 * log->past, sizeof *room), *errors = room + log->past;
    double square = 1e-9, lagged = 0, count = 1;
    compare(estimate, log, log->past, NO_FOLD, room, errors);
    for (size_t i = 1; i < log->past; i++) {
        const double error = clamp(errors[i], -outlier, outlier);
        square += error * error;
        lagged += error * clamp(errors[i - 1], -outlier, outlier);
        count += is_judged(log, i, estimate->form.input);
    }
    free(room);
    const double alike = clamp(lagged / square, 0, 0.95);
    return 1 / (fmax(sqrt(square / count), finest) * sqrt((1 + alike) / (1 - alike)));
}

static double usual_heat(const struct zone_log *log, enum heat_input input)
{
    double difference = 0, heat = 0;
    for (size_t i = 0; i < log->past; i++) {
        if (is_judged(log, i, input)) {
            difference += fmax(1, log->hours[i].room - log->hours[i].outdoor);
            heat += log->hours[i].heat[input].value;
        }
    }
    return difference / heat;
}

static double mean_outdoor(const struct zone_log *log, enum heat_input input)
{
    double mean = 0, count = 0;
    for (size_t i = 0; i < log->past; i++)
        if (is_judged(log, i, input))
            mean += (log->hours[i].outdoor - mean) / ++count;
    return mean;
}

struct estimate estimate_make(const struct zone_log *log, struct form form)
{
    static const double starts[] = {0, -1.2, 1.2}; /* a usual, a light and a heavy building */
    const double heat = usual_heat(log, form.input);
    struct estimate best = {0};
    double least = 0;
    for (size_t i = 0; i < COUNT(starts); i++) {
        struct estimate estimate = {
            .form = form, .usual_heat = heat, .ground = mean_outdoor(log, form.input), .weight = 1};
        estimate.scaled[PARAMETER_AIR_H] = estimate.scaled[PARAMETER_MASS_H] = starts[i];
        estimate.scaled[PARAMETER_EMITTER_H] = starts[i];
        const double norm = solve(&estimate, log, NO_FOLD);
        if (!i || norm < least) {
            best = estimate;
            least = norm;
        }
    }
    for (int pass = 0; pass < 2; pass++) {
        best.weight = weight_of_errors(&best, log);
        solve(&best, log, NO_FOLD);
    }
    return best;
}

static double mean_room_without(const struct zone_log *log, enum heat_input input, int fold)
{
    double sum = 0, count = 0;
    for (size_t i = 0; i < log->past; i++) {
        if (is_judged(log, i, input) && !is_left_out(log, i, fold)) {
            sum += log->hours[i].room;
            count++;
        }
    }
    return count > 0 ? sum / count : log->mean_room;
}

struct validation estimate_validate(const struct estimate *estimate, const struct zone_log *log)
{
    double *room = allocate(2 * log->past, sizeof *room);
    double square = 0, constant_square = 0, swing_square = 0, count = 0;
    for (int fold = 0; fold < FOLDS; fold++) {
        const double constant = mean_room_without(log, estimate->form.input, fold);
        struct estimate rest = *estimate;
        solve(&rest, log, fold);
        compare(&rest, log, log->past, fold, room, room + log->past);
        for (size_t i = 0; i < log->past; i++) {
            if (is_left_out(log, i, fold) && is_judged(log, i, estimate->form.input)) {
                square += pow(log->hours[i].room - room[i], 2);
                constant_square += pow(log->hours[i].room - constant, 2);
                count++;
            }
        }
        compare(&rest, log, log->past, NO_FOLD, room, room + log->past);
        for (size_t i = 0; i < log->past; i++)
            swing_square += is_left_out(log, i, fold) ? pow(room[log->past + i], 2) : 0;
    }
    free(room);
    return (struct validation){sqrt(square / count), sqrt(constant_square / count), sqrt(swing_square / count)};
}

void estimate_predict(const struct estimate *estimate, const struct zone_log *log, double *room)
{
    double *errors = allocate(log->count, sizeof *errors);
    compare(estimate, log, log->count, NO_FOLD, room, errors);
    free(errors);
}
