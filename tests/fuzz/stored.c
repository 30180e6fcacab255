/* Seeds: tests/fuzz/seeds/retained.txt */
#include "core/file.h"
#include "regulator/config/merge.h"
#include "regulator/panel/format.h"
#include "regulator/retained.h"
#include "regulator/scan.h"
#include "tests/fuzz/fuzz.h"
#include "ui/history/archive.h"

/* The small readers: retained values, times as people type them, and the panel's pages. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct plant *plant;
    struct error error;
    if (!plant) {
        char *school = file_read_text("examples/school.ini", DOCUMENT_LIMIT, &error);
        plant = config_build(school, "", &error);
        free(school);
    }
    char *text = fuzz_text(data, size);
    int64_t unix_s;
    when_parse(text, 1768478400, &unix_s);
    struct state *state = state_create(plant, 1768478400000);
    struct moment now = state->now;
    char shown[100];
    page_line(text, &plant->dictionary, state->image.value, shown, sizeof shown, &error);
    retained_import(state, plant, text);
    moment_advance(&now, SCAN_MS, now.wall_ms + SCAN_MS);
    state_scan(state, plant, NULL, &now);
    free(retained_export(state, plant));
    free(state);
    free(text);
    return 0;
}
