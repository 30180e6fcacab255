#include "loops/kinds.h"

#include "loops/boiler/boiler.h"
#include "loops/buffer/buffer.h"
#include "loops/cascade/cascade.h"
#include "loops/collector/collector.h"
#include "loops/four_point/four_point.h"
#include "loops/heat_pump/heat_pump.h"
#include "loops/heating/heating.h"
#include "loops/hot_water/hot_water.h"
#include "loops/hours/hours.h"
#include "loops/makeup/makeup.h"
#include "loops/reduction/reduction.h"
#include "loops/solid_fuel/solid_fuel.h"
#include "loops/twin_pumps/twin_pumps.h"
#include "loops/two_state/two_state.h"

/* A kind stands before those that read its points, so that they act within the same scan. */
const struct loop_kind *const loop_kinds[] = {
    &two_state_kind,  /* may be any loop's interlock */
    &four_point_kind, /* may give any loop its setpoint */
    &collector_kind,  /* heeds no other loop */
    &makeup_kind,     /* a leak may be an interlock */
    &solid_fuel_kind, /* its dump may force a heating loop */
    &hot_water_kind,  /* may claim priority over the heating */
    &reduction_kind,
    &heating_kind,
    &buffer_kind,  /* after its consumers, before its sources */
    &cascade_kind, /* after its consumers, and before its members */
    &boiler_kind,
    &heat_pump_kind,
    &twin_pumps_kind, /* after all that name a pump */
    &hours_kind,      /* sees what all others have switched */
    NULL,
};

const struct family *loop_families(size_t kind)
{
    return loop_kinds[kind] ? loop_kinds[kind]->families : NULL;
}

const struct loop_kind *loop_kind_of(point_id point)
{
    for (const struct loop_kind *const *kind = loop_kinds; *kind; kind++)
        for (const struct family *family = (*kind)->families; family->name; family++)
            if (family == point_family(point))
                return *kind;
    return NULL;
}
