#include "sim/model/daily.h"

#include <string.h>

enum { DAY_MINUTES = 24 * 60 };

bool daily_parse(const char *text, void *field, struct error *error)
{
    static const char separators[] = " \t,";
    struct daily *daily = field;
    for (text += strspn(text, separators); *text; text += strspn(text, separators)) {
        struct civil time = {0};
        const char *rest = civil_parse_time(text, &time);
        if (!rest || rest == text)
            return FAIL(error, "expected times of day such as 07:30 15:00, not \"%s\"", text);
        if (daily->count == DAILY_TIMES)
            return FAIL(error, "it takes at most %d times", DAILY_TIMES);
        daily->minute[daily->count++] = (int16_t)((time.hour * 60 + time.minute) % DAY_MINUTES);
        text = rest;
    }
    return true;
}

bool daily_lasts(const struct daily *daily, int64_t length_ms, const struct civil *now)
{
    for (int i = 0; i < daily->count; i++) {
        const int64_t minutes_ago = (now->hour * 60 + now->minute - daily->minute[i] + DAY_MINUTES) % DAY_MINUTES;
        if (minutes_ago * MINUTE_MS < length_ms)
            return true;
    }
    return false;
}
