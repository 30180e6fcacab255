#include "loops/heating/force.h"

static const struct setting keys[] = {
    POINT(struct force_settings, force, .use = USE_READ),
    NUMBER(struct force_settings, force_flow, .high = 130, .unit = "°C"),
    FLAG(struct force_settings, force_demand, .fallback = "no"),
    {0},
};

void force_read(struct force_settings *settings, struct reader *reader, struct section *section, struct range flows,
                double usual)
{
    if (!settings_read(reader, section, keys, settings))
        return;
    if (is_bad(settings->force_flow))
        settings->force_flow = clamp(usual, flows.low, flows.high);
    else if (!settings->force)
        settings_error(reader, section, "force_flow", "it needs a force point");
    else if (settings->force_flow < flows.low || settings->force_flow > flows.high)
        settings_error(reader, section, "force_flow", "%g °C is outside min %g and max %g", settings->force_flow,
                       flows.low, flows.high);
}
