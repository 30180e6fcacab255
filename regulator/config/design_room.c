#include "regulator/config/design_room.h"

#include "loops/heating/heating.h"
#include "loops/kinds.h"

#include <stdlib.h>

static const char usual_room[] = "21";

static bool is_stated(const struct document *document, const char *title, const char *key)
{
    const char *value = document_value(document, title, key);
    return value && *value;
}

bool design_room_is_stated(const struct document *document, const char *title)
{
    return is_stated(document, title, "design_room");
}

const char *design_room_of(const struct document *document, const char *title)
{
    if (loop_kind_of(point_by_key(title, "room")) != &heating_kind || !document_section(document, title))
        return NULL;
    if (design_room_is_stated(document, title))
        return document_value(document, title, "design_room");
    return is_stated(document, title, "room") ? document_value(document, title, "room") : usual_room;
}

bool design_room_differs(const struct document *a, const struct document *b, const char *title)
{
    const char *one = design_room_of(a, title), *other = design_room_of(b, title);
    return one && other && !document_values_equal(one, other);
}

char *design_room_pin(char *edited, const struct document *before, const char *title)
{
    struct document after = document_of(edited);
    const bool moved = !design_room_is_stated(&after, title) && design_room_differs(before, &after, title);
    document_free(&after);
    if (!moved)
        return edited;
    char *pinned = document_edit(edited, title, "design_room", design_room_of(before, title));
    free(edited);
    return pinned;
}
