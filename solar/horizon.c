#include "solar/horizon.h"

#include "core/number.h"
#include "core/rows.h"
#include "core/text.h"

#include <stdlib.h>
#include <string.h>

enum { SEARCH_STEPS = 60, ROW_NUMBERS = 5 };

static int read_numbers(char *line, double *numbers)
{
    struct row row;
    const char separator = row_separator(line);
    /* With blanks between the numbers, a comma can only be a decimal one. */
    const char *blank = strchr(line, ' ');
    row_split(&row, line,
              separator == ',' && blank && blank[-1] != ',' && blank[strspn(blank, " ")] != ',' && !strchr(line, '"')
                  ? ' '
                  : separator);
    int count = 0;
    for (int i = 0; i < row.count; i++) {
        double value;
        if (number_parse(row.field[i], &value) && count++ < ROW_NUMBERS)
            numbers[count - 1] = value;
    }
    return count;
}

static double width_of(const struct obstacle *obstacle)
{
    return obstacle->right - obstacle->left + (obstacle->right < obstacle->left ? 2 * M_PI : 0);
}

/* A flat wall fills at most the half of the view that lies around its normal, whichever way that is said to point. */
static bool is_possible_wall(const struct obstacle *obstacle)
{
    const double left = cos(obstacle->left - obstacle->normal), right = cos(obstacle->right - obstacle->normal);
    return width_of(obstacle) <= M_PI + 1e-9 && left * right > -1e-9;
}

static void add_obstacle(struct obstacles *obstacles, const double *n, int line, struct problems *problems)
{
    const struct obstacle obstacle = {n[2] * DEGREE, n[3] * DEGREE, atan2(n[0], n[1]), n[4] * DEGREE};
    if (n[1] <= 0 || n[2] < 0 || n[2] > 360 || n[3] < 0 || n[3] > 360 || n[4] < 0 || n[4] > 360)
        problem_error(problems, line, "the distance must be over 0, and azimuths from 0 to 360 degrees");
    else if (!isnan(obstacle.normal) && !is_possible_wall(&obstacle))
        problem_error(problems, line, "a wall's edges must both lie within 90 degrees of its normal, the fifth number");
    else if (obstacles->count == OBSTACLES_MOST)
        problem_error(problems, line, "more than %d obstacles", OBSTACLES_MOST);
    else
        obstacles->items[obstacles->count++] = obstacle;
}

bool obstacles_parse(struct obstacles *obstacles, char *text, struct problems *problems)
{
    int number = 0;
    obstacles->count = 0;
    for (char *line; (line = text_line(&text));) {
        double n[ROW_NUMBERS] = {[4] = (double)NAN};
        number++;
        line[strcspn(line, "#")] = '\0';
        line = text_trim(line);
        const bool blank = !line[strspn(line, ",; \t")];
        const int count = read_numbers(line, n);
        if (blank || (count < 2 && !obstacles->count))
            continue; /* titles */
        if (count < 4 || count > ROW_NUMBERS)
            problem_error(problems, number,
                          "expected four numbers: height, distance, and the azimuths of the left and right edge; a "
                          "wall's normal may follow");
        else
            add_obstacle(obstacles, n, number, problems);
    }
    if (!problems->errors && !obstacles->count)
        problem_error(problems, 0, "there is no obstacle in the file; a row is like 12 30 150 175");
    return !problems->errors;
}

static double elevation_toward(const struct obstacle *obstacle, double azimuth)
{
    if (isnan(obstacle->normal))
        return obstacle->elevation;
    /* Away from its normal, a wall is farther by 1 / cos. */
    return atan(tan(obstacle->elevation) * fabs(cos(azimuth - obstacle->normal)));
}

double obstacles_height(const struct obstacles *obstacles, double azimuth)
{
    double height = 0;
    for (const struct obstacle *obstacle = obstacles->items; obstacle < obstacles->items + obstacles->count;
         obstacle++) {
        if (angle_from_north(azimuth - obstacle->left + 1e-9) <= width_of(obstacle) + 2e-9)
            height = fmax(height, elevation_toward(obstacle, azimuth));
    }
    return height;
}

enum { EVEN_POSTS = 301, POSTS_MOST = EVEN_POSTS + 2 * OBSTACLES_MOST };

/* The heights that the parabola must clear. */
struct fit {
    double offset[POSTS_MOST], height[POSTS_MOST];
    int count;
    double horizon[3];
};

/* Sets the coefficients from `order` down to their best, and returns the mean height. The problem is convex, so each
 * can be found by narrowing an interval. */
static double lowest_mean(struct fit *fit, int order)
{
    double *horizon = fit->horizon;
    if (order == 0) {
        double lift = -HUGE_VAL;
        horizon[0] = 0;
        for (int i = 0; i < fit->count; i++)
            lift = fmax(lift, fit->height[i] - horizon_height(horizon, fit->offset[i]));
        horizon[0] = lift;
        return lift + horizon[2] * WINDOW_HALF_SECTOR * WINDOW_HALF_SECTOR / 3;
    }
    double low = -4, high = 4;
    for (int step = 0; step < SEARCH_STEPS && high - low > 1e-6; step++) {
        const double third = (high - low) / 3;
        horizon[order] = low + third;
        const double left = lowest_mean(fit, order - 1);
        horizon[order] = high - third;
        if (left < lowest_mean(fit, order - 1))
            high -= third;
        else
            low += third;
    }
    horizon[order] = round((low + high) / 2 * 1e4) / 1e4 + 0.0;
    return lowest_mean(fit, order - 1);
}

void horizon_fit(const struct obstacles *obstacles, double window_azimuth, double horizon[3])
{
    struct fit *fit = allocate(1, sizeof *fit);
    for (int i = 0; i < EVEN_POSTS + 2 * obstacles->count; i++) {
        const int edge = i - EVEN_POSTS;
        const double offset =
            edge < 0
                ? WINDOW_HALF_SECTOR * (2.0 * i / (EVEN_POSTS - 1) - 1)
                : angle_around_zero((edge % 2 ? obstacles->items[edge / 2].right : obstacles->items[edge / 2].left) -
                                    window_azimuth);
        if (fabs(offset) > WINDOW_HALF_SECTOR + 1e-9)
            continue;
        fit->offset[fit->count] = offset;
        fit->height[fit->count++] = fmax(OPEN_HORIZON, obstacles_height(obstacles, window_azimuth + offset));
    }
    lowest_mean(fit, 2);
    memcpy(horizon, fit->horizon, sizeof fit->horizon);
    horizon[0] = ceil(horizon[0] * 1e4 - 1e-6) / 1e4;
    free(fit);
}
