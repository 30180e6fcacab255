/* Seeds: tests/acceptance/?*.scenario */
#include "regulator/scenario.h"
#include "core/file.h"
#include "core/text.h"
#include "regulator/plant/build.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct plant *plant;
    struct error error;
    if (!plant) {
        char *school = file_read_text("examples/school.ini", DOCUMENT_LIMIT, &error);
        plant = plant_build(school, &(struct problems){.file = "school"}, NULL, NULL);
        free(school);
    }
    struct scenario scenario;
    scenario_init(&scenario, plant, "fuzz", stdout, stdout);
    scenario.longest_wait_ms = 2 * MINUTE_MS;
    char *text = fuzz_text(data, size), *rest = text;
    for (char *line; (line = text_line(&rest));)
        scenario_run_line(&scenario, line, &error);
    scenario_free(&scenario);
    free(text);
    return 0;
}
