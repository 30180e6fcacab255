#include "tests/soak/judging.h"

#include "core/text.h"

enum { PRINTED_OF_EACH = 3 };

void invariant_violated(struct invariant *invariant, const struct soak *soak, const char *format, ...)
{
    if (++invariant->violations > PRINTED_OF_EACH && !soak->verbose)
        return;
    char detail[160];
    va_list arguments;
    va_start(arguments, format);
    text_format_printable(detail, sizeof detail, format, arguments);
    va_end(arguments);
    fprintf(stderr, "VIOLATION, seed %d, %s: %s: %s\n", soak->seed, soak_time(soak).text, invariant->name, detail);
    for (uint64_t i = soak->fault_count; i < soak->fault_count + FAULTS_REMEMBERED && !soak->verbose; i++)
        if (*soak->last_faults[i % FAULTS_REMEMBERED])
            fprintf(stderr, "    %s\n", soak->last_faults[i % FAULTS_REMEMBERED]);
}

bool invariant_report(const struct invariant *invariants, int count, cJSON *all)
{
    bool held = true;
    for (const struct invariant *invariant = invariants; invariant < invariants + count; invariant++) {
        cJSON *one = cJSON_AddObjectToObject(all, invariant->name);
        cJSON_AddNumberToObject(one, "cases", invariant->cases);
        cJSON_AddNumberToObject(one, "violations", invariant->violations);
        held &= invariant->violations == 0;
    }
    return held;
}
