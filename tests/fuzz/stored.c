/* The small readers: retained values, times as people type them, and the panel's pages.
 * Seeds: tests/fuzz/seeds/retained.txt tests/fuzz/seeds/stored-* */
#include "regulator/panel/format.h"
#include "regulator/retained.h"
#include "tests/fuzz/lines.h"
#include "tests/fuzz/plants.h"
#include "ui/history/archive.h"

#include <stdio.h>

/* All that an example retains, under its name. */
static size_t write_example(uint8_t *data, size_t room, const char *name)
{
    const struct plant *plant = example_for(name);
    struct state *state = state_create(plant, FUZZ_START_MS);
    scan_after(state, plant, SCAN_MS);
    char *retained = retained_export(state, plant);
    snprintf((char *)data, room, "%s\n%s", name, retained);
    free(retained);
    free(state);
    return strlen((char *)data);
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed)
{
    if (seed % 256 == 0 && room > 0)
        return write_example(data, room, example_names[seed / 256 % COUNT(example_names)]);
    return mutate_lines(data, size, room, seed);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct error error;
    char *text = fuzz_text(data, size);
    const struct plant *plant = example_for(text);
    int64_t unix_s;
    when_parse(text, FUZZ_START_MS / SECOND_MS, &unix_s);
    struct state *state = state_create(plant, FUZZ_START_MS);
    char shown[100];
    page_line(text, &plant->dictionary, state->image.value, shown, sizeof shown, &error);
    retained_import(state, plant, text);
    scan_after(state, plant, SCAN_MS);
    scan_after(state, plant, MINUTE_MS);
    ask_every_loop_why(state, plant);
    free(retained_export(state, plant));
    free(state);
    free(text);
    return 0;
}
