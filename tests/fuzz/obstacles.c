/* Seeds: tests/fuzz/seeds/obstacles.txt */
#include "solar/horizon.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct obstacles obstacles;
    struct problems problems = {.file = "fuzz"};
    char *text = fuzz_text(data, size);
    if (obstacles_parse(&obstacles, text, &problems) && !isfinite(obstacles_height(&obstacles, M_PI)))
        abort();
    problems_free(&problems);
    free(text);
    return 0;
}
