/* Two pumps in one place: one runs, they take turns, and a fault starts the other. */
#pragma once

#include "loops/kind.h"
#include "loops/pump.h"

enum { TWINS = 2 };

struct twin_pumps_settings {
    point_id pumps[TWINS], faults[TWINS];
    point_id flow_switch, run;
    int64_t changeover_ms, overlap_ms, fault_delay_ms, flow_delay_ms;
};

extern const struct loop_kind twin_pumps_kind;
