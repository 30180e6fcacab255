/* Who would miss a section if it were removed. */
#pragma once

#include "regulator/plant/plant.h"

/* False, naming the first user, while a gate, a page or another section uses a point that the section gives or an
 * output that it drives. A list of points to record or publish is no use. */
bool section_is_unused(const struct plant *plant, const struct section *section, struct error *error);
