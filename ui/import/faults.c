/* The values that loggers write when they have none. */
#include "ui/import/import.h"

#include "core/process/sensor.h"
#include "ui/import/steps.h"

/* The ends of converters' ranges. They can also be true, but then the reading before was near. */
static const double marks[] = {-39.9, -49.9, -99.9, -127, -327.68, -999.9, -3276.8};
static const double temperature_marks[] = {-40, -50, -99, 327.67, 850, 999, 999.9, 3276.7, 6553.5};
static const double near_k = 3;

/* Water does not cool by this much to exactly 0 °C, and in two pipes at once. */
static const double leap_to_zero_k = 10;

static bool is_among(double value, const double *list, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (value == list[i])
            return true;
    return false;
}

static bool is_room(const struct import_column *column)
{
    const struct range room = sensor_role_range(ROLE_ROOM), own = column->info->plausible;
    return own.low == room.low && own.high == room.high;
}

bool import_is_fault(const struct import *import, const struct import_column *column, double value, enum zeros zeros,
                     double last_good)
{
    if (isnan(value) || zeros == ZEROS_WHOLE_ROW || is_among(value, import->marks, import->mark_count))
        return true;
    if (column->binary)
        return value != 0 && value != 1;
    if (point_is_analog(column->point) ? !sensor_is_plausible(column->info, value) : fabs(value) >= ABSURD)
        return true;
    if (column->temperature && (value <= ABSOLUTE_ZERO || value > 2000))
        return true;
    if (column->temperature && value == 0 && zeros == ZEROS_SEVERAL_TEMPERATURES)
        return !(fabs(last_good) <= leap_to_zero_k);
    /* One pipe at 0 may be a logger's way to say that the heating is off. */
    if (value == 0 && is_room(column))
        return fabs(last_good) > leap_to_zero_k;
    if (fabs(value - last_good) <= near_k)
        return false;
    return is_among(value, marks, COUNT(marks)) ||
           (column->temperature && is_among(value, temperature_marks, COUNT(temperature_marks)));
}

bool import_is_spike(const double *values, size_t count, size_t index)
{
    static const double lowest = 1e6, ratio = 1e4;
    if (!(fabs(values[index]) >= lowest) || index + 1 == count)
        return false;
    double largest = 0;
    for (size_t i = index > STEPS_SIDE ? index - STEPS_SIDE : 0; i < count && i <= index + STEPS_SIDE; i++)
        if (i != index)
            largest = fmax(largest, fabs(values[i]));
    return largest > 0 && fabs(values[index]) > ratio * largest;
}
