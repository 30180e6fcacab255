/* Seeds: tests/fuzz/seeds/decisions.txt */
#include "db/decisions.h"
#include "core/file.h"
#include "regulator/config/merge.h"
#include "tests/fuzz/fuzz.h"
#include "ui/history/past.h"

/* Any text as a stored part of the record of decisions. It must give a tree that can be printed. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct archive archive;
    struct error error;
    if (!archive.plant) {
        char folder[] = "/tmp/promos-fuzz-XXXXXX";
        database_open(mkdtemp(folder), true, &archive.db, &error);
        file_remove_folder(folder);
        archive.plant = config_build("[station]\n", "", &error);
    }
    const struct decision_part part = {1768449600, true, fuzz_text(data, size)};
    struct past_answer answer;
    if (!database_run(archive.db, "BEGIN") || !decisions_insert(archive.db, &part) ||
        !past_explain(&archive, "o4", part.time_s + 60, false, &answer, &error))
        abort();
    database_run(archive.db, "ROLLBACK");
    explanation_print(&answer.explanation, LANGUAGE_ENGLISH, stdout);
    cJSON_Delete(explanation_json(&answer.explanation));
    explanation_free(&answer.explanation);
    free(part.text);
    return 0;
}
