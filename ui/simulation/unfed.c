#include "ui/simulation/unfed.h"

#include "sim/rig.h"
#include "ui/simulation/keys.h"

#include <stdlib.h>

static bool names_points_to_read(const struct section *section, const struct entry *entry)
{
    const struct setting *setting = settings_find(section, entry->key);
    return setting && (setting->type == SETTING_POINTS || setting->type == SETTING_CUSTOM) &&
           (setting->use == USE_READ || setting->use == USE_READ_NUMBER);
}

static void check_key(const struct rig *rig, const struct dictionary *dictionary, const struct section *section,
                      const struct entry *entry, struct point_set *told, struct problems *problems)
{
    for (size_t place = 0; *key_word(section, entry->key, place).text; place++) {
        const point_id point = key_point(dictionary, section, entry->key, place);
        const struct point_info *info = &dictionary->info[point];
        if (!point_is_analog(point) || info->writer || info->owner || rig_feeds(rig, point) ||
            point_set_has(told, point))
            continue;
        point_set_add(told, point);
        problem_warning(problems, entry->line, "the model does not feed %s, the %s of [%s], so it never changes",
                        dictionary_title(dictionary, point).text, entry->key, section->title);
    }
}

void warn_of_unfed_sensors(const struct project *project, const char *path)
{
    const struct plant *plant = project->plant;
    struct problems problems = {.file = path};
    struct point_set told = project->model.steady;
    struct rig *rig = allocate(1, sizeof *rig);
    rig->model.settings = &project->model;
    rig_list_points(rig);
    for (const struct loop *loop = plant->loops.all; loop < plant->loops.all + plant->loops.count; loop++)
        for (size_t i = 0; loop->section && i < loop->section->count; i++)
            if (names_points_to_read(loop->section, &loop->section->entries[i]))
                check_key(rig, &plant->dictionary, loop->section, &loop->section->entries[i], &told, &problems);
    problems_print(&problems, stderr);
    problems_free(&problems);
    free(rig);
}
