#include "ui/simulation/unfed.h"

#include "core/text.h"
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

/* In the model a source has one outlet to another source. */
static void check_charging(const struct boiler_room_settings *room, const struct loop *loop, struct problems *problems)
{
    if (!text_is(loop->kind->section, "buffer") || !loop->demand.source)
        return;
    for (const struct source_settings *source = room->sources; source < room->sources + room->count; source++) {
        if (!source->wiring.feeds || !text_is(source->wiring.title, loop->demand.source->section->title))
            continue;
        const char *fed = room->sources[source->wiring.feeds - 1].wiring.title;
        if (!text_is(fed, loop->section->title))
            problem_warning(problems, section_line(loop->section, "source"),
                            "in the model [%s] charges only [%s], so [%s] gets no heat from it", source->wiring.title,
                            fed, loop->section->title);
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
        for (size_t i = 0; i < loop->section->count; i++)
            if (names_points_to_read(loop->section, &loop->section->entries[i]))
                check_key(rig, &plant->dictionary, loop->section, &loop->section->entries[i], &told, &problems);
    for (const struct loop *loop = plant->loops.all; loop < plant->loops.all + plant->loops.count; loop++)
        check_charging(&project->model.room, loop, &problems);
    problems_print(&problems, stderr);
    problems_free(&problems);
    free(rig);
}
