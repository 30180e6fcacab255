#include "loops/hot_water/instant.h"

#include "loops/servo/valveless.h"

static const struct setting keys[] = {
    FLAG(struct instant_settings, storage, .fallback = "yes"),
    POINT(struct instant_settings, flow_switch, .use = USE_READ),
    POINT(struct instant_settings, flow_meter, .use = USE_READ_NUMBER),
    {0},
};

void instant_read(struct instant_settings *settings, struct reader *reader, struct section *section)
{
    if (!settings_read(reader, section, keys, settings))
        return;
    if (!settings->storage && valveless_is_stated(section))
        settings_error(reader, section, "storage", "a loop with no tank needs a valve");
    if (settings->storage && settings->flow_switch)
        settings_error(reader, section, "flow_switch", "it needs storage = no");
    if (settings->storage && settings->flow_meter)
        settings_error(reader, section, "flow_meter", "it needs storage = no");
    else if (settings->flow_switch && settings->flow_meter)
        settings_error(reader, section, "flow_meter", "state either it or flow_switch");
}
