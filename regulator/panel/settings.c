#include "regulator/panel/settings.h"

#include "core/text.h"
#include "regulator/panel/format.h"

#include <crypt.h>
#include <stdlib.h>
#include <string.h>

/* SHA-512 crypt. Yescrypt would take more memory than all the rest of the controller, and no hash makes a few digits
 * hard to guess: the delay after wrong tries is what does. */
static const char method[] = "$6$";

static bool parse_hash(const char *text, void *field, struct error *error)
{
    *(const char **)field = text;
    /* Extra rounds could be made to stall the sockets. */
    return !*text ||
           (!strncmp(text, method, strlen(method)) && !strstr(text, "rounds=") && strlen(strrchr(text, '$')) == 87) ||
           FAIL(error, "expected a hash, never the PIN itself; \"promos pin\" makes one");
}

static const struct setting panel_settings[] = {
    CHOICE(struct panel_settings, language, .choices = language_names, .fallback = "en"),
    CUSTOM(struct panel_settings, operator_pin, .parse = parse_hash, .fallback = ""),
    CUSTOM(struct panel_settings, technician_pin, .parse = parse_hash, .fallback = ""),
    DURATION(struct panel_settings, lock_after, .fallback = "3m", .low = 2 * SECOND_MS, .high = DAY_MS),
    DURATION(struct panel_settings, page_time, .fallback = "4s", .low = SECOND_MS, .high = HOUR_MS),
    DURATION(struct panel_settings, backlight, .fallback = "10m", .low = SECOND_MS, .high = 365.0 * DAY_MS),
    {0},
};

static const struct setting page_settings[] = {
    TEXT(struct page, line1, .fallback = ""),
    TEXT(struct page, line2, .fallback = ""),
    TEXT(struct page, line3, .fallback = ""),
    TEXT(struct page, line4, .fallback = ""),
    {0},
};

static void read_page(struct page *page, struct reader *reader, struct section *section)
{
    settings_read(reader, section, page_settings, page);
    for (const struct setting *line = page_settings; line->key; line++) {
        const struct entry *entry = section_entry(section, line->key);
        char shown[400];
        struct error error;
        if (entry && !page_line(entry->value, reader->dictionary, NULL, shown, sizeof shown, &error))
            settings_error(reader, section, line->key, "%s", error.text);
        else if (entry && text_width(shown) > DISPLAY_COLUMNS)
            problem_warning(reader->problems, entry->line,
                            "this line takes %d characters, and the display cuts it to %d", text_width(shown),
                            DISPLAY_COLUMNS);
    }
}

void panel_read(struct panel_settings *settings, struct reader *reader)
{
    settings_read(reader, document_section(reader->document, "panel"), panel_settings, settings);
    for (int i = 0; i < CUSTOM_PAGES; i++) {
        struct section *section = document_numbered(reader->document, "page", i);
        if (section)
            read_page(&settings->pages[settings->page_count++], reader, section);
    }
}

void panel_advise(const struct panel_settings *settings, const struct document *document, struct problems *problems)
{
    if (!*settings->operator_pin || !*settings->technician_pin)
        problem_warning(problems, section_line(document_section(document, "panel"), ""),
                        "the panel has no %s; see \"promos pin\"",
                        *settings->operator_pin     ? "technician PIN, so the operator's opens everything"
                        : *settings->technician_pin ? "operator PIN, so anyone at it can change setpoints"
                                                    : "PINs, so anyone at it can change anything");
}

static char *hash_pin(const char *pin, const char *setting)
{
    struct crypt_data *work = allocate(1, sizeof *work);
    const char *hash = crypt_rn(pin, setting, work, sizeof *work);
    char *copy = hash ? duplicate(hash) : NULL;
    explicit_bzero(work, sizeof *work);
    free(work);
    return copy;
}

char *pin_hash(const char *pin, struct error *error)
{
    char salt[CRYPT_GENSALT_OUTPUT_SIZE];
    const size_t length = strlen(pin);
    if (length < PIN_SHORTEST || length > PIN_LONGEST || strspn(pin, "0123456789") != length) {
        error_set(error, "a PIN is %d to %d digits", PIN_SHORTEST, PIN_LONGEST);
        return NULL;
    }
    error_set(error, "this system cannot hash a PIN");
    return crypt_gensalt_rn(method, 0, NULL, 0, salt, sizeof salt) ? hash_pin(pin, salt) : NULL;
}

static bool matches(const char *pin, const char *hash)
{
    char *again = *hash && strlen(pin) <= PIN_LONGEST ? hash_pin(pin, hash) : NULL;
    const bool same = again && !strcmp(again, hash);
    free(again);
    return same;
}

enum access pin_check(const struct panel_settings *settings, const char *pin)
{
    if (matches(pin, settings->technician_pin))
        return ACCESS_TECHNICIAN;
    if (*settings->operator_pin ? !matches(pin, settings->operator_pin) : *pin != '\0')
        return ACCESS_LOCKED;
    return *settings->technician_pin ? ACCESS_OPERATOR : ACCESS_TECHNICIAN;
}
