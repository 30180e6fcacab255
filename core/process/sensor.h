/* What a sensor can plausibly read, going by what the plant uses it for. */
#pragma once

#include "core/process/explanation.h"
#include "core/process/scan.h"
#include "core/settings/settings.h"

#define ABSOLUTE_ZERO (-273.15)

enum sensor_role { ROLE_OUTDOOR, ROLE_ROOM, ROLE_WATER, ROLE_SOLARIMETER, ROLE_IRRADIANCE, ROLE_WIND };

struct range sensor_role_range(enum sensor_role role);

/* Narrows what is plausible for a point, except on a side where its section states `min` or `max`. */
void sensor_narrow(struct reader *reader, point_id point, struct range range);

/* Likewise, to the range of a role. POINT_NONE is passed over. */
void sensor_give_role(struct reader *reader, point_id point, enum sensor_role role);

enum sensor_quantity { QUANTITY_UNSTATED, QUANTITY_CELSIUS, QUANTITY_OTHER };

/* What a point's own section says that it measures, by its unit or its kind of thermometer. */
enum sensor_quantity sensor_quantity(const struct reader *reader, point_id point);

static inline bool sensor_has_role(const struct point_info *info)
{
    return info->plausible.low > -ABSURD || info->plausible.high < ABSURD;
}

/* By its role alone. A point with no role takes any number that is not absurd. */
static inline bool sensor_fits_role(const struct point_info *info, double value)
{
    return value >= info->plausible.low && value <= info->plausible.high && fabs(value) < ABSURD;
}

/* For an AD or R point: by its role, and by its own `min` and `max`. */
static inline bool sensor_is_plausible(const struct point_info *info, double value)
{
    return sensor_fits_role(info, value) && value >= info->low && value <= info->high;
}

/* A point as a loop takes it: bad if it is absent or implausible, whatever has put the value there. */
static inline double sensor_value(const struct dictionary *dictionary, const struct image *image, point_id point)
{
    return point && sensor_fits_role(&dictionary->info[point], image->value[point]) ? image->value[point] : BAD;
}

static inline double sensor_read(const struct scan *scan, point_id point)
{
    return sensor_value(scan->dictionary, scan->image, point);
}

/* As explain_point, but it also tells when the point shows a number that the loop takes as bad. */
void sensor_explain(struct branch at, bool decides, const char *role, point_id point);
