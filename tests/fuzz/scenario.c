/* A scenario, played on the example that its first line names. Seeds: tests/fuzz/seeds/scenario.txt */
#include "regulator/scenario.h"
#include "core/text.h"
#include "tests/fuzz/lines.h"
#include "tests/fuzz/plants.h"

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed)
{
    return mutate_lines(data, size, room, seed);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct error error;
    struct scenario scenario;
    char *text = fuzz_text(data, size), *rest = text;
    scenario_init(&scenario, example_for(text), "fuzz", stdout, stdout);
    scenario.longest_wait_ms = 10 * SECOND_MS;
    for (char *line; (line = text_line(&rest));)
        scenario_run_line(&scenario, line, &error);
    scenario_free(&scenario);
    free(text);
    return 0;
}
