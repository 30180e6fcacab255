#include "ui/simulation/keys.h"

#include "core/settings/settings.h"
#include "core/text.h"

#include <string.h>

static struct label word_at(const char *text, size_t place)
{
    static const char blanks[] = " \t,";
    const char *at = text + strspn(text, blanks);
    for (; place > 0; place--) {
        at += strcspn(at, blanks);
        at += strspn(at, blanks);
    }
    struct label word;
    text_format(word.text, sizeof word.text, "%.*s", (int)strcspn(at, blanks), at);
    return word;
}

struct label key_word(const struct section *section, const char *key, size_t place)
{
    const struct entry *entry = section_entry(section, key);
    return word_at(entry ? entry->value : "", place);
}

point_id key_point(const struct dictionary *dictionary, const struct section *section, const char *key, size_t place)
{
    const struct label word = key_word(section, key, place);
    return *word.text ? dictionary_find(dictionary, word.text, NULL) : POINT_NONE;
}

double key_number(const struct section *section, const char *key, size_t place)
{
    const struct setting *setting = settings_find(section, key);
    const struct entry *entry = section_entry(section, key);
    const char *fallback = setting && setting->fallback ? setting->fallback : "";
    double number;
    return number_parse(word_at(entry ? entry->value : fallback, place).text, &number) ? number : (double)NAN;
}
