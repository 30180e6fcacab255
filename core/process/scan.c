#include "core/process/scan.h"

void image_assign(struct image *image, const struct dictionary *dictionary, point_id point, unsigned traits,
                  double value)
{
    const struct point_info *info = &dictionary->info[point];
    double *cell = image_automatic(image, point);
    if (!is_bad(value))
        *cell = traits & TRAIT_BINARY ? value != 0 : clamp(value, info->low, info->high);
    else if (traits & TRAIT_OUTPUT)
        *cell = info->safe;
    else if (traits & TRAIT_INPUT)
        *cell = BAD;
}
