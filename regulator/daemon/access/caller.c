#include "regulator/daemon/access/caller.h"

#include "core/text.h"

struct caller caller_with_level(const char *who, enum access access)
{
    struct caller caller = {.access = access};
    text_copy(caller.who, sizeof caller.who, who);
    return caller;
}

struct caller caller_with_points(const char *who, const struct point_set *writable)
{
    struct caller caller = caller_with_level(who, ACCESS_LOCKED);
    caller.writable = writable;
    return caller;
}
