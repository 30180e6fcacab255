#include "regulator/daemon/access/rights.h"

#include "core/text.h"

static bool is_valve(const struct plant *plant, point_id point)
{
    for (int i = 0; i < plant->loops.valves.count && point; i++)
        if (point == plant->loops.valves.item[i]->servo->valve[0] ||
            point == plant->loops.valves.item[i]->servo->valve[1])
            return true;
    return false;
}

static bool is_operators_key(const struct plant *plant, const char *title, const char *key)
{
    const struct setting *setting = settings_find(document_section(&plant->document, title), key);
    if (setting && setting->changed_by == BY_OPERATOR)
        return true;
    return point_in(point_by_name(title), POINT_U, SCHEDULES) &&
           (text_is(key, "periods") || text_is(key, "value") || text_is(key, "holidays"));
}

static bool is_operators_point(point_id point)
{
    return point_family(point)->key && !point_has(point, TRAIT_TECHNICAL);
}

static enum access level_needed(const struct action *action, const struct plant *plant, bool first_start)
{
    switch (action->right) {
    case RIGHT_READ:
    case RIGHT_USE_PANEL:
        return ACCESS_LOCKED;
    case RIGHT_SET_POINT:
        return is_operators_point(action->point) ? ACCESS_OPERATOR : ACCESS_TECHNICIAN;
    case RIGHT_HAND:
        return is_valve(plant, action->point) ? ACCESS_OPERATOR : ACCESS_TECHNICIAN;
    case RIGHT_SET_KEY:
        return is_operators_key(plant, action->section, action->key) ? ACCESS_OPERATOR : ACCESS_TECHNICIAN;
    case RIGHT_FIRST_START:
        /* With no configuration there are no PINs either. */
        return first_start ? ACCESS_LOCKED : ACCESS_TECHNICIAN;
    case RIGHT_MAINTAIN:
        return ACCESS_TECHNICIAN;
    case RIGHT_ADMINISTER:
        break;
    }
    return ACCESS_COMMAND_LINE;
}

static bool list_allows(const struct point_set *writable, const struct action *action)
{
    if (action->right == RIGHT_SET_POINT)
        return point_set_has(writable, action->point);
    return action->right == RIGHT_READ;
}

bool rights_check(const struct caller *caller, const struct action *action, const struct plant *plant, bool first_start,
                  struct error *error)
{
    if (caller->writable)
        return list_allows(caller->writable, action) || FAIL(error, "it is not listed in writable");
    return caller->access >= level_needed(action, plant, first_start) ||
           FAIL(error, "the panel is not unlocked for that");
}
