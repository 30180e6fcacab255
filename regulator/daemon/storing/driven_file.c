#include "regulator/daemon/storing/driven_file.h"

#include "core/file.h"
#include "core/json.h"
#include "regulator/config/merge.h"
#include "regulator/daemon/scanning/driven.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { FILE_LIMIT = 32 * DOCUMENT_LIMIT };

struct driven_file {
    struct scanner *scanner;
    char *path;
    struct driven_list written;
    bool up_to_date;
    int64_t retry_ms;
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

struct driven_file *driven_file_open(struct scanner *scanner, const char *folder, struct events *notes)
{
    struct driven_file *file = allocate(1, sizeof *file);
    *file = (struct driven_file){.scanner = scanner, .path = allocate_text("%s/driven-outputs", folder)};
    if (access(file->path, F_OK) == 0 && !inherit_all(scanner, file->path))
        event_log(notes, EVENT_SYSTEM, POINT_NONE, "",
                  "driven-outputs is damaged: an output that was removed may still be on");
    return file;
}

void driven_file_free(struct driven_file *file)
{
    driven_list_free(&file->written);
    free(file->path);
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

/* Unlike file_replace it does not sync, as the servers would wait with it. A plant's text may hold passwords. */
static bool replace(const char *path, const char *text)
{
    char *draft = allocate_text("%s.new", path);
    const size_t size = strlen(text);
    const int descriptor = open(draft, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
    bool done = descriptor >= 0 && write(descriptor, text, size) == (ssize_t)size;
    if (descriptor >= 0)
        close(descriptor);
    done = done && rename(draft, path) == 0;
    if (!done)
        unlink(draft);
    free(draft);
    return done;
}

static bool write_list(const char *path, const struct driven_list *list)
{
    if (!list->count)
        return unlink(path) == 0 || access(path, F_OK) != 0;
    char *text = list_text(list);
    const bool done = text && replace(path, text);
    free(text);
    return done;
}

void driven_file_update(struct driven_file *file, int64_t now_ms)
{
    struct driven_list list;
    if (!scanner_list_driven(file->scanner, &list))
        return;
    const bool changed = !are_same(&list, &file->written);
    driven_list_free(&file->written);
    file->written = list;
    if (!changed && (file->up_to_date || now_ms < file->retry_ms))
        return;
    file->up_to_date = write_list(file->path, &list);
    file->retry_ms = now_ms + MINUTE_MS;
}
