#include "core/scan.h"

void image_assign(struct image *image, const struct dictionary *dictionary, point_id point, unsigned traits,
                  double value)
{
    const struct point_info *info = &dictionary->info[point];
    if (!is_bad(value))
        image->value[point] = traits & TRAIT_BINARY ? value != 0 : clamp(value, info->low, info->high);
    else if (traits & TRAIT_OUTPUT)
        image->value[point] = info->safe;
    else if (traits & TRAIT_INPUT)
        image->value[point] = BAD;
}
