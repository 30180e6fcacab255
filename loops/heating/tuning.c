#include "loops/heating/tuning.h"

enum { FEWEST_DAYS = 5, DAY_HOURS = 24, NIGHT_BEGINS = 22, NIGHT_HOURS = 7 };
static const double night_free_heat = 1.1;
static const double least_weather_spread = 3, least_difference = 8; /* K, between daily means; indoors to outdoors */
static const double comfort_band = 0.5;
static const double cold_kh_a_day = 0.25; /* that a curve may cost */
static const double quick_coupling = 8;   /* the air answers this many times less than the mass does in the end */
static const double least_scale = 0.4, greatest_scale = 1.8;

static bool is_usable(const struct hour *hour)
{
    return !isnan(hour->outdoor + hour->flow + hour->room);
}

/* The inverse of curve_lift: the heat that the radiators give, by the present curve's own law. */
static double load_at(const struct curve *curve, double lift)
{
    double low = 0, high = 4;
    for (int step = 0; step < 24 && lift > 0; step++)
        *(curve_lift(curve, (low + high) / 2) > lift ? &high : &low) = (low + high) / 2;
    return low;
}

static double recorded_load(const struct tuning_task *task, const struct hour *hour)
{
    return hour->pumping * load_at(&task->curve, hour->flow - hour->room);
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

/* The air stands above the mass by what it passes on to it: the radiators' heat, less the half that draught takes. */
static double mass_temperature(const struct tuning_task *task, const struct hour *hour, double loss)
{
    return hour->room - (recorded_load(task, hour) / loss - (hour->room - hour->outdoor) / 2) / quick_coupling;
}

/* At night there is no sun, and little other free heat: what the radiators give is loss × difference, plus what the
 * mass takes up. Both factors are fitted by least squares, and held within what buildings do. */
static bool identify(const struct tuning_task *task, struct tuning *tuning, double rough_loss)
{
    double xx = 0, xw = 0, ww = 1e-9, xy = 0, wy = 0;
    for (size_t first = 0; first + NIGHT_HOURS <= task->count; first++) {
        const struct hour *hours = task->hours + first;
        const struct spell night =
            hours->of_day == NIGHT_BEGINS ? spell_of(task, hours, NIGHT_HOURS) : (struct spell){0};
        if (!(night.difference >= least_difference))
            continue;
        const double x = night.difference, y = night.load * night_free_heat;
        const double w =
            (mass_temperature(task, &hours[NIGHT_HOURS - 1], rough_loss) - mass_temperature(task, hours, rough_loss)) /
            (NIGHT_HOURS - 1);
        xx += x * x;
        xw += x * w;
        ww += w * w;
        xy += x * y;
        wy += w * y;
    }
    const double determinant = xx * ww - xw * xw, loss = (xy * ww - wy * xw) / determinant;
    tuning->mass_h = clamp((wy * xx - xy * xw) / determinant / loss, 20, 200);
    tuning->loss = xy / (xx + tuning->mass_h * xw);
    return tuning->loss > 0.002 && tuning->loss < 0.5;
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

/* Sun, wind and people stay as they were: only the difference that another flow makes is modelled. NULL is the record.
 */
static struct replay replay_under(const struct tuning_task *task, const struct tuning *tuning,
                                  const struct curve *curve)
{
    struct replay replay = {0};
    double outdoor = NAN, mass = NAN;
    int judged = 0;
    for (const struct hour *hour = task->hours; hour < task->hours + task->count; hour++) {
        if (!is_usable(hour))
            continue;
        const double was = recorded_load(task, hour);
        double room = hour->room, load = was;
        outdoor = isnan(outdoor) ? hour->outdoor
                                 : outdoor + (hour->outdoor - outdoor) /
                                                 (task->outdoor_lag_h + 0.5 + 0.5 * exp(-2 * task->outdoor_lag_h));
        mass = isnan(mass) ? fmin(0, hour->comfort - hour->room) : mass;
        for (int pass = 0; curve && pass < 4; pass++) {
            const double wanted = hour->comfort - hour->setback;
            const double flow =
                clamp(wanted + curve_lift(curve, curve_load(curve, wanted, outdoor, hour->sun)), task->min, task->max);
            load = outdoor > task->heating_limit ? 0 : hour->pumping * load_at(&task->curve, flow - room);
            room = hour->room + mass + (load - was) / (quick_coupling * tuning->loss);
        }
        mass += ((load - was) / tuning->loss - (room - hour->room)) / tuning->mass_h;
        score(&replay, hour, room, load, &judged);
    }
    return replay;
}

static struct curve scaled(struct curve curve, double scale)
{
    curve.design_flow = curve.room + (curve.design_flow - curve.room) * scale;
    curve.design_return = curve.room + (curve.design_return - curve.room) * scale;
    return curve;
}

static bool check_evidence(const struct tuning *tuning, struct error *error)
{
    if (tuning->days < FEWEST_DAYS)
        return FAIL(error,
                    "it takes %d whole days of heating in cold weather, with outdoor, flow and room all recorded, and "
                    "there are %d",
                    FEWEST_DAYS, tuning->days);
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
    /* The first fit starts from the loss that the present curve assumes. */
    if (!identify(task, tuning, 1 / (task->curve.room - task->curve.design_outdoor)) ||
        !identify(task, tuning, tuning->loss))
        return FAIL(error, "the nights show no link between the radiators' heat and the room");
    double low = least_scale, high = greatest_scale;
    for (int step = 0; step < 12; step++) {
        const struct curve curve = scaled(task->curve, (low + high) / 2);
        *(replay_under(task, tuning, &curve).cold_kh <= cold_kh_a_day * tuning->days ? &high : &low) = (low + high) / 2;
    }
    tuning->curve = scaled(task->curve, high);
    tuning->curve.design_flow = round(tuning->curve.design_flow * 10) / 10;
    tuning->curve.design_return = round(tuning->curve.design_return * 10) / 10;
    if (low == least_scale || high == greatest_scale || tuning->curve.design_flow > 130 ||
        tuning->curve.design_flow < 20)
        return FAIL(error,
                    "no curve explains this room: look at the room sensor's place, the radiators' valves and `max`");
    tuning->recorded = replay_under(task, tuning, NULL);
    tuning->present = replay_under(task, tuning, &task->curve);
    tuning->proposed = replay_under(task, tuning, &tuning->curve);
    return true;
}
