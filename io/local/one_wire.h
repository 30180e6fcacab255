/* 1-Wire thermometers, as the kernel's w1_therm shows them: which of their readings are measurements. */
#pragma once

#include "core/error.h"

/* What a sensor's earlier readings have shown. Start from zero. */
struct one_wire {
    bool marks_conversions; /* a conversion changes byte 6 of its scratchpad, as in a genuine DS18B20 */
    int64_t near_85_until_ms;
};

/* Each gives millidegrees, or NaN and the cause. The first takes the text of w1_slave, and cuts it up. The second takes
 * a reading that came with no scratchpad. */
double one_wire_parse(struct one_wire *sensor, char *text, int64_t now_ms, struct error *error);
double one_wire_judge(struct one_wire *sensor, double millidegrees, int64_t now_ms, struct error *error);

/* Whether a failing sensor gives that number too. */
bool one_wire_is_doubtful(double millidegrees);
