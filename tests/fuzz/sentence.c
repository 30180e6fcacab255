/* Seeds: tests/fuzz/seeds/sentence-*.txt */
#include "core/language/sentence.h"
#include "regulator/plant/build.h"
#include "tests/fuzz/fuzz.h"

/* Any text is safe to translate, and English comes back as it was. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const contexts[] = {"event", "why", "reason", "cause", "condition"};
    static struct plant *plant;
    static struct problems problems;
    if (!plant)
        plant = plant_build("[station]\nname = fuzz\n", &problems, NULL, NULL);
    char *text = fuzz_text(data, size < 400 ? size : 400);
    bool ascii = true;
    for (const char *at = text; *at; at++)
        ascii &= (unsigned char)*at < 0x80;
    for (size_t i = 0; i < COUNT(contexts); i++) {
        sentence_translate(LANGUAGE_CZECH, &plant->dictionary, contexts[i], text);
        if (ascii &&
            strcmp(sentence_translate(LANGUAGE_ENGLISH, &plant->dictionary, contexts[i], text).text, text) != 0)
            abort();
    }
    free(text);
    return 0;
}
