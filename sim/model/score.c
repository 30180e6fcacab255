#include "sim/model/score.h"

static const double comfort_band = 0.5, draw_band = 3, swing_band = 1; /* K either side */

void score_init(struct score *score)
{
    *score = (struct score){.lowest = HUGE_VAL, .highest = -HUGE_VAL, .coldest = HUGE_VAL, .draw_peak = NAN};
}

void score_start(struct score *score, int direction)
{
    score->moves++;
    score->reversals += direction == -score->direction;
    score->direction = direction;
}

void score_comfort(struct score *score, double found, double setpoint, double step_s)
{
    const double over = found - setpoint;
    score->cold_kh += over < -comfort_band ? (-over - comfort_band) * step_s * (1.0 / 3600) : 0;
    score->warm_kh += over > comfort_band ? (over - comfort_band) * step_s * (1.0 / 3600) : 0;
    score->lowest = found < score->lowest ? found : score->lowest;
    score->highest = found > score->highest ? found : score->highest;
    score->mean_sum += found * step_s;
    score->error_sum += over * step_s;
    score->judged_s += step_s;
}

void score_draw(struct score *score, double water, double aim, double step_s)
{
    score->draw_s += step_s;
    score->good_draw_s += fabs(water - aim) <= draw_band ? step_s : 0;
    score->draw_peak = fmax(score->draw_peak, water);
}

void score_swing(struct score *score, double error, double excused)
{
    const int side = error > 0 ? 1 : -1;
    if (fabs(error) <= swing_band + excused || side == score->side)
        return;
    score->swings[score->hour] += score->side && score->reversals > score->reversals_at_swing;
    score->reversals_at_swing = score->reversals;
    score->side = side;
}

void score_follow_hour(struct score *score, int64_t hour)
{
    if (hour % SCORE_HOURS == score->hour)
        return;
    score->hour = (int)(hour % SCORE_HOURS);
    score->swings[score->hour] = 0;
}

int score_last_day_swings(const struct score *score)
{
    int sum = 0;
    for (int i = 0; i < SCORE_HOURS; i++)
        sum += score->swings[i];
    return sum;
}
