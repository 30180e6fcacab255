/* Holds a stated flow while a point is on, whatever the weather and the loop's switches: a heat dump, or a test. */
#pragma once

#include "core/process/scan.h"
#include "core/settings/settings.h"

struct force_settings {
    point_id force;
    double force_flow;
    bool force_demand; /* the source is asked for that flow too */
};

/* `flows` are the loop's limits, and `usual` stands in for an absent force_flow. */
void force_read(struct force_settings *settings, struct reader *reader, struct section *section, struct range flows,
                double usual);

/* A bad point neither begins nor ends it. */
static inline bool force_is_on(const struct force_settings *settings, const struct image *image, bool was_on)
{
    return settings->force && is_on(image_value_or(image, settings->force, was_on));
}
