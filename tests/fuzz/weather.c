/* Seeds: tests/fuzz/seeds/weather.* tests/fuzz/seeds/readings-* */
#include "sim/weather/weather.h"
#include "sim/weather/parse.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct problems problems = {.file = "fuzz"};
    struct weather weather;
    struct error error;
    char *text = fuzz_text(data, size);
    if (weather_parse(&weather, text, NULL, &problems)) {
        weather_covers(&weather, 1768478400, 1768478400 + DAY_S, &error);
        if (!(fabs(weather_at(&weather, 1768478400).value[WEATHER_TEMPERATURE]) <= 70))
            abort();
    }
    weather_free(&weather);
    problems_free(&problems);
    free(text);
    return 0;
}
