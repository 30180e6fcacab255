#include "ui/fit/tuning.h"

#include "sim/model/zone.h"

static const double least_weather_spread = 3, least_difference = 8; /* K, between daily means; indoors to outdoors */
static const double comfort_band = 0.5;
static const double cold_kh_a_day = 0.25; /* that a curve may cost */
static const double cautious_deviations = 2;
static const double least_scale = 0.4, greatest_scale = 1.8;

static bool is_usable(const struct hour *hour)
{
    return !isnan(hour->outdoor + hour->flow + hour->room);
}

static double recorded_load(const struct tuning_task *task, const struct hour *hour)
{
    return hour->pumping * radiator_heat(&task->curve, hour->flow - hour->room).value;
}

/* Means over some hours; `difference` is NaN if any of them is unusable. */
struct spell {
    double load, outdoor, difference;
};

static struct spell spell_of(const struct tuning_task *task, const struct hour *hours, int count)
{
    struct spell spell = {0};
    for (int i = 0; i < count; i++) {
        spell.load += recorded_load(task, &hours[i]) / count;
        spell.outdoor += hours[i].outdoor / count;
        spell.difference += is_usable(&hours[i]) ? (hours[i].room - hours[i].outdoor) / count : (double)NAN;
    }
    return spell;
}

static void count_days(const struct tuning_task *task, struct tuning *tuning)
{
    for (size_t first = 0; first + DAY_HOURS <= task->count; first += DAY_HOURS) {
        const struct spell day = spell_of(task, task->hours + first, DAY_HOURS);
        if (!(day.difference >= least_difference && day.load > 0.02))
            continue;
        tuning->coldest_day = tuning->days ? fmin(tuning->coldest_day, day.outdoor) : day.outdoor;
        tuning->mildest_day = tuning->days ? fmax(tuning->mildest_day, day.outdoor) : day.outdoor;
        tuning->days++;
    }
}

static void score(struct replay *replay, const struct hour *hour, double room, double load, int *judged)
{
    replay->heat += load;
    if (hour->setback != 0 || hour->pumping < 0.5)
        return;
    replay->cold_kh += fmax(0, hour->comfort - comfort_band - room);
    replay->lowest_room = *judged ? fmin(replay->lowest_room, room) : room;
    replay->mean_room += (room - replay->mean_room) / ++*judged;
}

/* What the radiators would give under a curve, with the room so much warmer than it was. */
static struct heat heat_under(const struct tuning_task *task, const struct curve *curve, const struct hour *hour,
                              double outdoor, double warmer)
{
    if (outdoor > task->heating_limit)
        return (struct heat){0};
    const double wanted = hour->comfort - hour->setback;
    const double lift = curve_lift(curve, curve_load(curve, wanted, outdoor, hour->sun));
    const struct heat heat =
        radiator_heat(&task->curve, clamp(wanted + lift, task->min, task->max) - hour->room - warmer);
    return (struct heat){hour->pumping * heat.value, hour->pumping * heat.slope};
}

/* Sun, wind and people stay as they were: only the difference that another flow makes is modelled. NULL is the record.
 */
static struct replay replay_under(const struct tuning_task *task, const struct network *network,
                                  const struct curve *curve)
{
    struct replay replay = {0};
    struct network_state change = {0};
    const double loss = fit_loss_load(network, task->log);
    double outdoor = NAN;
    int judged = 0;
    for (const struct hour *hour = task->hours; hour < task->hours + task->count; hour++) {
        if (!is_usable(hour))
            continue;
        if (isnan(outdoor)) {
            outdoor = hour->outdoor;
            change.air = change.mass = curve ? fmin(0, hour->comfort - hour->room) : 0;
        }
        outdoor += (hour->outdoor - outdoor) / (task->outdoor_lag_h + 0.5 + 0.5 * exp(-2 * task->outdoor_lag_h));
        const double was = recorded_load(task, hour), before = change.air;
        const struct heat heat = curve ? heat_under(task, curve, hour, outdoor, before) : (struct heat){was, 0};
        const struct drive drive = {.wind = USUAL_WIND,
                                    .heat = {(heat.value + heat.slope * before - was) / loss, heat.slope / loss}};
        network_step(network, &change, &drive);
        const double warmer = (before + change.air) / 2;
        score(&replay, hour, hour->room + warmer, heat.value - heat.slope * (warmer - before), &judged);
    }
    return replay;
}

/* So the advice errs toward comfort by as much as the fit is in doubt. */
static double likely_worst_cold(const struct tuning_task *task, const struct fit *fit, const struct curve *curve)
{
    static const enum parameter doubted[] = {PARAMETER_HEAT, PARAMETER_MASS_H};
    double worst = 0;
    for (size_t i = 0; i < 2 * COUNT(doubted); i++) {
        const struct network network =
            estimate_varied(&fit->estimate, doubted[i / 2], i % 2 ? cautious_deviations : -cautious_deviations);
        worst = fmax(worst, replay_under(task, &network, curve).cold_kh);
    }
    return worst;
}

static struct curve scaled(struct curve curve, double scale)
{
    curve.design_flow = curve.room + (curve.design_flow - curve.room) * scale;
    curve.design_return = curve.room + (curve.design_return - curve.room) * scale;
    return curve;
}

static bool check_evidence(const struct tuning *tuning, struct error *error)
{
    if (tuning->days < FEWEST_FIT_DAYS)
        return FAIL(error,
                    "it takes %d whole days of heating in cold weather, with outdoor, flow and room all recorded, and "
                    "there are %d",
                    FEWEST_FIT_DAYS, tuning->days);
    if (tuning->mildest_day - tuning->coldest_day < least_weather_spread)
        return FAIL(
            error,
            "the days' mean temperatures differ by only %.1f K, and it takes %g K to see how the building answers",
            tuning->mildest_day - tuning->coldest_day, least_weather_spread);
    return true;
}

bool tuning_propose(const struct tuning_task *task, struct tuning *tuning, struct error *error)
{
    *tuning = (struct tuning){0};
    count_days(task, tuning);
    if (!check_evidence(tuning, error))
        return false;
    struct fit fit;
    if (!fit_zone(&fit, task->log, (struct fit_request){.room_may_be_still = true}, error))
        return false;
    if (isnan(fit_loss_load(&fit.network, task->log)))
        return FAIL(error, "the flow shows no heating in that time");
    double low = least_scale, high = greatest_scale;
    for (int step = 0; step < 12; step++) {
        const struct curve curve = scaled(task->curve, (low + high) / 2);
        *(likely_worst_cold(task, &fit, &curve) <= cold_kh_a_day * tuning->days ? &high : &low) = (low + high) / 2;
    }
    tuning->curve = scaled(task->curve, high);
    tuning->curve.design_flow = round(tuning->curve.design_flow * 10) / 10;
    tuning->curve.design_return = round(tuning->curve.design_return * 10) / 10;
    if (low == least_scale || high == greatest_scale || tuning->curve.design_flow > 130 ||
        tuning->curve.design_flow < 20)
        return FAIL(error,
                    "no curve explains this room: look at the room sensor's place, the radiators' valves and `max`");
    tuning->recorded = replay_under(task, &fit.network, NULL);
    tuning->present = replay_under(task, &fit.network, &task->curve);
    tuning->proposed = replay_under(task, &fit.network, &tuning->curve);
    return true;
}
