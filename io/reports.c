#include "io/reports.h"

#include "core/process/image.h"

/* The mark travels as a sample, so it keeps its place among them. */
static const double stored_mark = -INFINITY;

void reports_mark_stored(struct field *field, point_id point)
{
    field_put(field, point, stored_mark);
}

void reports_take(struct reports *reports, struct reading *reading, int step_ms, int64_t timeout_ms)
{
    int kept = 0;
    for (int i = 0; i < reading->count; i++) {
        if (reading->sample[i] != stored_mark)
            reading->sample[kept++] = reading->sample[i];
        else if (reports->any)
            i++;
    }
    reading->count = kept;
    reports->any |= kept > 0;
    reports->quiet_ms = kept ? 0 : reports->quiet_ms + step_ms;
    if (reports->quiet_ms >= timeout_ms)
        *reading = (struct reading){.count = 1, .sample = {BAD}};
}
