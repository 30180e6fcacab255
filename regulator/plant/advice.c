#include "regulator/plant/parts.h"

static void advise_on_point(const struct plant *plant, point_id point, struct problems *problems)
{
    const struct point_info *info = &plant->dictionary.info[point];
    const struct label name = dictionary_title(&plant->dictionary, point);
    const bool has_devices = plant->io.device_count > 0;
    const bool deliberate = plant->io.channel[point].masked || info->writer || info->initial != 0;
    if (has_devices && !info->device && !deliberate && info->read && point_in(point, POINT_AD, ANALOG_INPUTS))
        problem_warning(problems, info->line, "%s is read, but no device serves it, so it stays 0", name.text);
    if (has_devices && !info->device && !deliberate && !info->read && info->owner && point_has(point, TRAIT_OUTPUT))
        problem_warning(problems, info->line, "[%s] drives %s, but no device serves it", info->owner, name.text);
}

void plant_advise(const struct plant *plant, struct problems *problems)
{
    for (int point = 1; point < PHYSICAL_END; point++)
        if (plant->dictionary.info[point].line)
            advise_on_point(plant, (point_id)point, problems);
}
