#include "ui/fit/fit.h"

#include <stdlib.h>

enum { ALL_TERMS_DAYS = 10 };
static const double least_room_movement = 0.04, least_outdoor_movement = 0.5; /* K, standard deviations */
static const double telling_room_movement = 0.25; /* K; under it the time constants are in doubt */
static const double least_heat_movement = 0.02;   /* of its mean */
static const double least_difference = 3;         /* K, indoors over outdoors */
static const double least_coverage = 0.8;         /* of the hours of the best-recorded heat input */
static const double clear_gain = 0.97;            /* another form must cut the error to this share */

const char *heat_input_name(enum heat_input input)
{
    static const char *const names[] = {"power", "flow", "mean of flow and return", "flow less return",
                                        "power and flow"};
    return names[input];
}

struct moments {
    double count, mean, square;
};

static void add(struct moments *moments, double value)
{
    const double off = value - moments->mean;
    moments->mean += off / ++moments->count;
    moments->square += off * (value - moments->mean);
}

static double deviation(const struct moments *moments)
{
    return sqrt(moments->square / moments->count);
}

struct evidence {
    struct moments room, outdoor, heat, room_steps;
};

static struct evidence evidence_of(const struct zone_log *log, enum heat_input input)
{
    struct evidence evidence = {0};
    for (size_t i = 0; i < log->past; i++) {
        const struct zone_hour *hour = &log->hours[i];
        if (!is_judged(log, i, input))
            continue;
        add(&evidence.room, hour->room);
        add(&evidence.outdoor, hour->outdoor);
        add(&evidence.heat, hour->heat[input].value);
        if (i && !isnan(hour[-1].room))
            add(&evidence.room_steps, hour->room - hour[-1].room);
    }
    return evidence;
}

/* A sensor's noise is as large from one hour to the next as it is in all, and so drops out. */
static bool room_moves(const struct evidence *evidence, double least)
{
    const double whole = pow(deviation(&evidence->room), 2);
    const double noise = evidence->room_steps.count > 0 ? pow(deviation(&evidence->room_steps), 2) / 2 : 0;
    return whole - noise > fmax(least * least, whole / 4);
}

static bool can_tell(const struct evidence *evidence, enum heat_input input, struct fit_request request,
                     struct error *error)
{
    if (evidence->room.count < FEWEST_FIT_DAYS * DAY_HOURS - 1)
        return FAIL(error,
                    "it is too short: it takes %d days of heating weather with the room, the outdoor temperature and "
                    "the flow or the power all recorded, and there are %.1f",
                    FEWEST_FIT_DAYS, floor(evidence->room.count / DAY_HOURS * 10) / 10);
    if (!request.room_may_be_still && !room_moves(evidence, least_room_movement))
        return FAIL(error,
                    "the room never moves from %.1f °C but for noise; check its sensor, or set it back for some nights",
                    evidence->room.mean);
    if (!(evidence->heat.mean > 0))
        return FAIL(error, "the %s shows no heating in that time", heat_input_name(input));
    if (deviation(&evidence->heat) < least_heat_movement * evidence->heat.mean)
        return FAIL(error, "the %s is constant, so nothing shows how the room answers it", heat_input_name(input));
    if (deviation(&evidence->outdoor) < least_outdoor_movement)
        return FAIL(error, "the outdoor temperature is constant, so the loss cannot be told from the free heat");
    if (evidence->room.mean - evidence->outdoor.mean < least_difference)
        return FAIL(error, "the room is under %g K warmer than outdoors, which is too little to show its loss",
                    least_difference);
    return true;
}

/* A month has only a few free runs, and one odd week would decide among them alone. It has many swings. */
static double score_of(struct validation validation)
{
    return cbrt(validation.error * validation.swing_error * validation.swing_error);
}

/* Choosing among forms is itself noisy, so a log that can bear all the terms starts with all. */
static struct form first_form(const struct zone_log *log, enum heat_input input, double hours)
{
    const bool all = hours >= ALL_TERMS_DAYS * DAY_HOURS;
    return (struct form){input, .emitter = true, .sun = true, .wind = log->wind_measured, .ground = all, .daily = all};
}

/* Keeps the form if it is the first, or predicts the days that are left out better by a margin. */
static void try_form(struct fit *fit, const struct zone_log *log, struct form form)
{
    const struct estimate estimate = estimate_make(log, form);
    const struct validation validation = estimate_validate(&estimate, log);
    if (fit->hours && !(score_of(validation) < clear_gain * score_of(fit->validation)))
        return;
    const struct evidence evidence = evidence_of(log, form.input);
    *fit = (struct fit){estimate, estimate_network(&estimate), validation, (size_t)evidence.room.count,
                        room_moves(&evidence, telling_room_movement)};
}

static void try_other_terms(struct fit *fit, const struct zone_log *log)
{
    struct form form = fit->estimate.form;
    form.ground = !form.ground;
    try_form(fit, log, form);
    form = fit->estimate.form;
    form.daily = !form.daily;
    try_form(fit, log, form);
    form = fit->estimate.form;
    form.sun = false;
    try_form(fit, log, form);
    form = fit->estimate.form;
    form.emitter = false;
    try_form(fit, log, form);
}

bool fit_zone(struct fit *fit, const struct zone_log *log, struct fit_request request, struct error *error)
{
    struct evidence evidence[HEAT_INPUTS] = {0};
    enum heat_input fullest = INPUT_POWER;
    *fit = (struct fit){0};
    for (enum heat_input input = 0; input < HEAT_INPUTS; input++) {
        if (!(request.barred_inputs & 1U << input))
            evidence[input] = evidence_of(log, input);
        if (evidence[input].room.count > evidence[fullest].room.count)
            fullest = input;
    }
    double most = 0;
    bool usable[HEAT_INPUTS];
    for (enum heat_input input = 0; input < HEAT_INPUTS; input++) {
        usable[input] = can_tell(&evidence[input], input, request, error);
        most = usable[input] ? fmax(most, evidence[input].room.count) : most;
    }
    for (enum heat_input input = 0; input < HEAT_INPUTS; input++)
        if (usable[input] && evidence[input].room.count >= least_coverage * most)
            try_form(fit, log, first_form(log, input, evidence[input].room.count));
    if (!fit->hours)
        return can_tell(&evidence[fullest], fullest, request, error);
    try_other_terms(fit, log);
    if (!fit->room_moved)
        estimate_doubt_capacities(&fit->estimate);
    return true;
}

bool fit_heat_matters(const struct fit *fit, const struct zone_log *log)
{
    const struct form form = fit->estimate.form;
    const double mean = evidence_of(log, form.input).heat.mean;
    struct zone_log steady = *log;
    steady.hours = allocate(log->count, sizeof *steady.hours);
    for (size_t i = 0; i < log->count; i++) {
        steady.hours[i] = log->hours[i];
        if (is_driven(&log->hours[i], form.input))
            steady.hours[i].heat[form.input].value = mean;
    }
    const struct estimate estimate = estimate_make(&steady, form);
    const struct validation validation = estimate_validate(&estimate, &steady);
    free(steady.hours);
    return score_of(fit->validation) < clear_gain * score_of(validation);
}

static double heat_at_room(const struct zone_log *log, const struct zone_hour *hour, enum heat_input input)
{
    return hour->heat[input].value - hour->heat[input].slope * (hour->room - log->mean_room);
}

/* Over the same hours, both inputs stand for the same heat. */
static double loss_in(const struct network *network, const struct zone_log *log, enum heat_input unit)
{
    double measured = 0, kelvins = 0;
    int count = 0;
    for (size_t i = 0; i < log->past; i++) {
        if (is_judged(log, i, network->input) && is_driven(&log->hours[i], unit)) {
            measured += heat_at_room(log, &log->hours[i], unit);
            kelvins += heat_at_room(log, &log->hours[i], network->input) * network->value[PARAMETER_HEAT];
            count++;
        }
    }
    return count >= DAY_HOURS && measured > 0 && kelvins > 0 ? measured / kelvins : BAD;
}

double fit_loss_power(const struct network *network, const struct zone_log *log)
{
    return loss_in(network, log, INPUT_POWER);
}

double fit_loss_load(const struct network *network, const struct zone_log *log)
{
    return loss_in(network, log, INPUT_FLOW);
}
