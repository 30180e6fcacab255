#include "io/outputs.h"

#include <string.h>

enum { TIMER_OFF = 254, TIMER_ON = 255 };

void io_run_timers(struct image *image, int step_ms)
{
    static const double idle[BINARY_OUTPUTS];
    double *timers = &image->value[POINT_TAUOUT];
    /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): only a quick way past the usual case */
    if (!memcmp(timers, idle, sizeof idle))
        return;
    for (int i = 0; i < BINARY_OUTPUTS; i++) {
        if (timers[i] == 0)
            continue;
        /* A timer that has run down reads 254 for its last scan, which then switches the output off. */
        image->value[POINT_O + i] = timers[i] != TIMER_OFF;
        if (timers[i] == TIMER_OFF)
            timers[i] = 0;
        else if (timers[i] != TIMER_ON && (timers[i] -= (double)step_ms / SCAN_MS) <= 0)
            timers[i] = TIMER_OFF;
    }
}

void io_write_outputs(const struct io_settings *io, const struct dictionary *dictionary, const struct image *image,
                      struct field *field)
{
    for (int i = 0; i < io->output_count; i++) {
        const point_id point = io->outputs[i];
        const double value = image && !is_bad(image->value[point]) ? image->value[point] : dictionary->info[point].safe;
        field->output[point] = io_convert(&io->channel[point], point, value);
    }
}
