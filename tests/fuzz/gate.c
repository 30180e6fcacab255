/* Seeds: tests/fuzz/seeds/gate.txt */
#include "regulator/plant/build.h"
#include "regulator/scan.h"
#include "regulator/why.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *expression = fuzz_text(data, size);
    char *text = allocate_text("[T1]\npoints = 0 1 | 2 3\n[gates]\nL1 a = %s\n", expression);
    struct problems problems = {.file = "fuzz"};
    struct plant *plant = plant_build(text, &problems, NULL, NULL);
    if (plant) {
        struct state *state = state_create(plant, 1768478400000);
        struct moment now = state->now;
        for (int scan = 0; scan < 6; scan++) {
            struct explanation explanation;
            struct error error;
            state->image.value[POINT_AD] = scan == 3 ? BAD : scan % 2;
            moment_advance(&now, SCAN_MS, now.wall_ms + SCAN_MS);
            state_scan(state, plant, NULL, &now);
            why(plant, state, scan % 2 ? "a" : "o1", &explanation, &error);
            cJSON_Delete(explanation_json(&explanation));
            explanation_free(&explanation);
        }
        free(state);
    }
    plant_free(plant);
    problems_free(&problems);
    free(text);
    free(expression);
    return 0;
}
