#include "ui/fit/room_faults.h"

#include "core/base.h"

#include <stdlib.h>
#include <string.h>

enum { STUCK_HOURS = 24, LEAP_HOURS = 3, LEAP_WINDOW = 2 * LEAP_HOURS + 1 };
static const double same = 1e-6, least_leap = 1.5; /* K */

static int by_size(const void *a, const void *b)
{
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

double quantile_of(double *values, size_t count, double share)
{
    qsort(values, count, sizeof *values, by_size);
    return values[(size_t)(share * (double)count)];
}

static size_t run_length(const double *rooms, size_t count, size_t first)
{
    size_t end = first + 1;
    while (end < count && fabs(rooms[end] - rooms[first]) < same)
        end++;
    return end - first;
}

/* A coarse sensor also stands still for a day, so this takes one that otherwise changes in most hours. */
static void drop_stuck(double *rooms, size_t count)
{
    size_t runs = 0, hours = 0;
    for (size_t i = 0, length; i < count; i += length) {
        length = run_length(rooms, count, i);
        if (!isnan(rooms[i]) && length < STUCK_HOURS) {
            runs++;
            hours += length;
        }
    }
    if (runs < STUCK_HOURS || 2 * runs < hours)
        return;
    for (size_t i = 0, length; i < count; i += length) {
        length = run_length(rooms, count, i);
        for (size_t j = 0; length >= STUCK_HOURS && j < length; j++)
            rooms[i + j] = NAN;
    }
}

/* Two of the quickest steps that this room usually makes; a true peak stands out less from the median around it. */
static double usual_reach(const double *rooms, size_t count)
{
    double *steps = allocate(count, sizeof *steps);
    size_t known = 0;
    for (size_t i = 1; i < count; i++)
        if (!isnan(rooms[i] - rooms[i - 1]))
            steps[known++] = fabs(rooms[i] - rooms[i - 1]);
    const double reach = known ? 2 * quantile_of(steps, known, 0.97) : HUGE_VAL;
    free(steps);
    return fmax(reach, least_leap);
}

/* A window was opened, the sun shone on the sensor, or a logger was carried in from the cold. The model starts from the
 * first reading and a prediction from the last, so the window of hours is moved inward at either end. */
static void drop_leaps(double *rooms, size_t count)
{
    const double reach = usual_reach(rooms, count);
    double *read = memcpy(allocate(count, sizeof *read), rooms, count * sizeof *read);
    for (size_t first = 0, end; first < count; first = end + 1) {
        for (end = first; end < count && !isnan(read[end]);)
            end++;
        for (size_t i = first; i < end && end - first >= LEAP_WINDOW; i++) {
            const size_t centred = i < first + LEAP_HOURS ? first : i - LEAP_HOURS;
            double near[LEAP_WINDOW];
            memcpy(near, read + (centred + LEAP_WINDOW > end ? end - LEAP_WINDOW : centred), sizeof near);
            if (fabs(read[i] - quantile_of(near, LEAP_WINDOW, 0.5)) > reach)
                rooms[i] = NAN;
        }
    }
    free(read);
}

void room_drop_faults(double *rooms, size_t count)
{
    drop_stuck(rooms, count);
    drop_leaps(rooms, count);
}
