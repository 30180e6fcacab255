/* What the plant file says of the panel, and its PINs. */
#pragma once

#include "core/language/catalogue.h"
#include "core/settings/settings.h"

enum { DISPLAY_ROWS = 4, DISPLAY_COLUMNS = 20, CUSTOM_PAGES = 4, PIN_SHORTEST = 4, PIN_LONGEST = 8 };

enum access { ACCESS_LOCKED, ACCESS_OPERATOR, ACCESS_TECHNICIAN, ACCESS_COMMAND_LINE };

struct page {
    const char *line1, *line2, *line3, *line4;
};

struct panel_settings {
    enum language language;
    const char *operator_pin, *technician_pin; /* hashes; "" for none */
    int64_t lock_after_ms, page_time_ms, backlight_ms;
    struct page pages[CUSTOM_PAGES];
    int page_count;
};

void panel_read(struct panel_settings *settings, struct reader *reader);
void panel_advise(const struct panel_settings *settings, const struct document *document, struct problems *problems);

/* Returns the hash to put in a plant file, for the caller to free; NULL for what is not 4 to 8 digits. */
char *pin_hash(const char *pin, struct error *error);

/* What a PIN opens. A level that has no PIN is open to whoever has reached the one below. */
enum access pin_check(const struct panel_settings *settings, const char *pin);
