/* Seeds: tests/fuzz/seeds/readings-* tests/fuzz/seeds/weather.csv */
#include "core/readings/readings.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct problems problems = {.file = "fuzz"};
    char *bytes = fuzz_text(data, size);
    FILE *file = fmemopen(bytes, size, "r");
    struct readings *readings = readings_open(file, "no table", &problems);
    if (!readings && !problems.errors)
        abort();
    if (readings) {
        size_t count;
        struct reading_series *series = readings_series(readings, &count);
        for (size_t i = 0; i < count; i++)
            series[i].wanted = i > 8 || !readings_answer_to(readings, i, "a 2");
        for (struct table_reading reading; readings_next(readings, "a number", &reading);)
            if (reading.series >= count || !series[reading.series].wanted || isinf(reading.value) || reading.line < 1)
                abort();
    }
    readings_close(readings);
    fclose(file);
    problems_free(&problems);
    free(bytes);
    return 0;
}
