/* Seeds: tests/fuzz/seeds/periods.txt */
#include "gates/schedule.h"
#include "tests/fuzz/fuzz.h"

/* What is accepted must read back the same after being written out. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct schedule schedule = {.value = 1};
    struct periods again;
    struct error error;
    char *text = fuzz_text(data, size);
    if (periods_parse(text, &schedule.periods, &error) && schedule.periods.count) {
        const struct period *first = &schedule.periods.items[0], *back = &again.items[0];
        const struct civil local = civil_from_seconds(1768478400);
        char written[300];
        schedule_next_change(&schedule, &local, 3 * DAY_MINUTES);
        period_format(first, written, sizeof written);
        if (!periods_parse(written, &again, &error) || back->minutes != first->minutes ||
            back->weekdays != first->weekdays || back->month_days != first->month_days ||
            back->to_date != first->to_date)
            abort();
    }
    free(text);
    return 0;
}
