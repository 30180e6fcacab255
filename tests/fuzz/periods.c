/* Seeds: tests/fuzz/seeds/periods.txt */
#include "gates/schedule.h"
#include "tests/fuzz/fuzz.h"

static void require_same_days(const struct period *period, const char *written)
{
    struct periods again;
    struct error error;
    const struct period *back = &again.items[0];
    if (!periods_parse(written, &again, &error) || again.count != 1)
        abort();
    if (back->from_minute != period->from_minute || back->minutes != period->minutes ||
        back->weekdays != period->weekdays || back->month_days != period->month_days ||
        back->from_date != period->from_date || back->to_date != period->to_date)
        abort();
    if (back->by_easter != period->by_easter || back->from_easter != period->from_easter ||
        back->to_easter != period->to_easter || back->on_holidays != period->on_holidays ||
        back->exception != period->exception)
        abort();
}

/* What is accepted must read back the same after being written out, and lose just one period to a removal. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct schedule schedule = {.value = 1, .holidays = (enum country)(size % (COUNTRY_PL + 1))};
    struct periods shorter;
    struct error error;
    char *text = fuzz_text(data, size);
    if (periods_parse(text, &schedule.periods, &error) && schedule.periods.count) {
        const struct civil local = civil_from_seconds(1768478400);
        schedule_next_change(&schedule, &local, 3 * DAY_MINUTES);
        for (int i = 0; i < schedule.periods.count; i++) {
            const struct period *period = &schedule.periods.items[i];
            char written[PERIOD_TEXT_SIZE];
            period_format(period, written, sizeof written);
            require_same_days(period, written);
            period_format_short(period, written, sizeof written);
            require_same_days(period, written);
            schedule_overrules(&schedule, period, &error);
        }
        char *without = periods_replace(text, 0, NULL);
        if (size < DOCUMENT_LINE_LIMIT / 2 &&
            (!periods_parse(without, &shorter, &error) || shorter.count != schedule.periods.count - 1))
            abort();
        free(without);
    }
    free(text);
    return 0;
}
