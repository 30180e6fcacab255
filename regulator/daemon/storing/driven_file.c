#include "regulator/daemon/storing/driven_file.h"

#include "core/file.h"
#include "core/json.h"
#include "regulator/config/merge.h"
#include "regulator/daemon/scanning/driven.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { FILE_LIMIT = 32 * DOCUMENT_LIMIT };

struct driven_file {
    struct scanner *scanner;
    struct store *store;
    struct driven_list written;
    bool handed_over;
};

static bool inherit(struct scanner *scanner, const cJSON *entry)
{
    struct error error;
    struct plant *plant = config_build(json_text(entry, "plant"), "driven-outputs", &error);
    if (!plant)
        return false;
    struct point_set points = {0};
    const cJSON *name;
    cJSON_ArrayForEach(name, json_member(entry, "outputs"))
    {
        if (cJSON_IsString(name))
            point_set_add(&points, dictionary_find(&plant->dictionary, name->valuestring, &error));
    }
    scanner_inherit(scanner, plant, &points);
    return true;
}

static bool inherit_all(struct scanner *scanner, const char *path)
{
    struct error error;
    size_t size;
    char *text = file_read(path, FILE_LIMIT, &size, &error);
    cJSON *entries = text ? cJSON_Parse(text) : NULL;
    bool whole = cJSON_IsArray(entries);
    const cJSON *entry;
    cJSON_ArrayForEach(entry, entries)
    {
        whole &= inherit(scanner, entry);
    }
    cJSON_Delete(entries);
    free(text);
    return whole;
}

struct driven_file *driven_file_open(struct scanner *scanner, struct store *store, const char *folder,
                                     struct events *notes)
{
    struct driven_file *file = allocate(1, sizeof *file);
    *file = (struct driven_file){.scanner = scanner, .store = store};
    char *path = allocate_text("%s/driven-outputs", folder);
    if (access(path, F_OK) == 0 && !inherit_all(scanner, path))
        event_log(notes, EVENT_SYSTEM, POINT_NONE, "",
                  "driven-outputs is damaged: an output that was removed may still be on");
    free(path);
    return file;
}

void driven_file_free(struct driven_file *file)
{
    driven_list_free(&file->written);
    free(file);
}

static bool are_same(const struct driven_list *a, const struct driven_list *b)
{
    if (a->count != b->count)
        return false;
    for (size_t i = 0; i < a->count; i++) {
        if (a->items[i].config.owner != b->items[i].config.owner)
            return false;
        if (memcmp(&a->items[i].points, &b->items[i].points, sizeof(struct point_set)) != 0)
            return false;
    }
    return true;
}

/* Each device of a plant is a leftover of its own, but the text is needed once. */
static cJSON *outputs_of(cJSON *entries, const struct plant *plant)
{
    cJSON *entry;
    cJSON_ArrayForEach(entry, entries)
    {
        if (!strcmp(json_text(entry, "plant"), plant->document.text))
            return cJSON_GetObjectItem(entry, "outputs");
    }
    entry = json_append_object(entries);
    cJSON_AddStringToObject(entry, "plant", plant->document.text);
    return cJSON_AddArrayToObject(entry, "outputs");
}

static char *list_text(const struct driven_list *list)
{
    cJSON *entries = cJSON_CreateArray();
    for (const struct driven_outputs *driven = list->items; driven < list->items + list->count; driven++) {
        const struct io_settings *io = driven->config.io;
        cJSON *outputs = outputs_of(entries, driven->config.owner);
        for (int i = 0; i < io->output_count; i++)
            if (point_set_has(&driven->points, io->outputs[i]))
                cJSON_AddItemToArray(outputs, cJSON_CreateString(point_name(io->outputs[i]).text));
    }
    char *text = cJSON_PrintUnformatted(entries);
    cJSON_Delete(entries);
    return text;
}

void driven_file_update(struct driven_file *file)
{
    struct driven_list list;
    if (!scanner_list_driven(file->scanner, &list))
        return;
    const bool changed = !are_same(&list, &file->written);
    driven_list_free(&file->written);
    file->written = list;
    if (!changed && file->handed_over)
        return;
    char *text = list.count ? list_text(&list) : duplicate("");
    file->handed_over = text != NULL;
    if (text)
        store_set_driven(file->store, text);
}
