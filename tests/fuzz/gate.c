/* The lines of [gates]. Seeds: tests/fuzz/seeds/gate-* */
#include "regulator/reload.h"
#include "regulator/retained.h"
#include "tests/fuzz/lines.h"
#include "tests/fuzz/plants.h"

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed)
{
    return seed % 2 ? mutate_lines(data, size, room, seed) : LLVMFuzzerMutate(data, size, room);
}

static void play(const struct plant *plant)
{
    static const double inputs[] = {0, 1, 2, BAD, BAD, 1, -1e300, 0};
    struct state *state = state_create(plant, FUZZ_START_MS);
    for (size_t i = 0; i < COUNT(inputs); i++) {
        state->image.value[POINT_AD] = inputs[i];
        state->image.value[POINT_I] = is_bad(inputs[i]) ? BAD : inputs[i] > 0;
        scan_after(state, plant, i % 3 == 2 ? HOUR_MS : SCAN_MS);
        ask_why(state, plant, point_name(i % 2 ? point_at(POINT_L, (int)i / 2) : POINT_O).text);
    }
    char *retained = retained_export(state, plant);
    state_reload(state, plant, plant);
    retained_import(state, plant, retained);
    scan_after(state, plant, SCAN_MS);
    free(retained);
    free(state);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *lines = fuzz_text(data, size);
    char *text = allocate_text("[T1]\npoints = 0 1 | 2 3\n[T2]\ninput = R1\npoints = 0 1 | 2 3\n[gates]\n%s\n", lines);
    struct error error;
    struct plant *plant = config_build(text, "", &error);
    if (plant)
        play(plant);
    plant_free(plant);
    free(text);
    free(lines);
    return 0;
}
