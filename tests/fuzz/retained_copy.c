/* Seeds: tests/fuzz/seeds/retained.txt */
#include "db/retained_copy.h"
#include "regulator/config/merge.h"
#include "regulator/take_up.h"
#include "tests/fuzz/fuzz.h"

/* The second copy's file, and any text as the basis and the stored values of a late take-up. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct plant *plant;
    struct error error;
    if (!plant)
        plant = config_build("[h1]\ninput = i97\nacknowledge = yes\n[ut1]\noutdoor = AD1\nflow = AD2\nvalve = o1 o2\n"
                             "[gates]\nL10 = every(5s)\nL13 = L13 + latch(i1, i2) -> R1\n",
                             "", &error);
    char *text = fuzz_text(data, size);
    struct retained_copy copy;
    retained_copy_decode(text, strlen(text), &copy);
    retained_copy_free(&copy);
    struct state *state = state_create(plant, 1768478400000);
    take_up(state, plant, text + strlen(text) / 2, text, size % 2);
    free(state);
    free(text);
    return 0;
}
