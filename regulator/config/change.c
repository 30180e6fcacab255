#include "regulator/config/change.h"

#include "core/text.h"
#include "regulator/config/design_room.h"
#include "regulator/config/merge.h"
#include "regulator/plant/ranges.h"

#include <stdlib.h>

struct plant *config_set_key(const struct plant *plant, const char *title, const char *key, const char *value,
                             struct error *error)
{
    if (!document_can_hold(title, key, value, error))
        return NULL;
    char *text = document_edit(plant->document.text, title, key, value);
    if (text_is(key, "room"))
        text = design_room_pin(text, &plant->document, title);
    struct plant *changed = config_build(text, "", error);
    free(text);
    if (changed && !entry_check_key(plant, changed, title, key, error)) {
        plant_free(changed);
        return NULL;
    }
    return changed;
}

struct first_start {
    struct document running, source, file;
    bool file_edited;
    char *text;
};

static void keep_key(struct first_start *start, const char *title, const char *key)
{
    const char *ours = document_value(&start->running, title, key), *theirs = document_value(&start->file, title, key);
    if (!ours || !*ours || document_values_equal(ours, theirs))
        return;
    if (start->file_edited && theirs && *theirs &&
        !document_values_equal(theirs, document_value(&start->source, title, key)))
        return;
    char *edited = document_edit(start->text, title, key, ours);
    const bool usable = config_is_usable(edited);
    free(usable ? start->text : edited);
    if (usable)
        start->text = edited;
}

char *config_first_start(const struct revision *current, const char *file)
{
    if (!current->text)
        return duplicate(file);
    struct first_start start = {document_of(current->text), document_of(current->source), document_of(file),
                                current->file_crc != text_crc(file), duplicate(file)};
    keep_key(&start, "panel", "operator_pin");
    keep_key(&start, "panel", "technician_pin");
    /* Or the dispatch centre would lose the station. */
    for (size_t i = 0; i < start.file.count; i++) {
        if (!text_is(start.file.sections[i].kind, "server"))
            continue;
        keep_key(&start, start.file.sections[i].title, "address");
        keep_key(&start, start.file.sections[i].title, "listen");
    }
    /* Or a password that was changed, perhaps because it had got out, would open the door again. */
    for (size_t i = 0; i < start.file.count; i++)
        if (text_is(start.file.sections[i].kind, "user"))
            keep_key(&start, start.file.sections[i].title, "password");
    document_free(&start.running);
    document_free(&start.source);
    document_free(&start.file);
    return start.text;
}
