#include "ui/history/revisions_json.h"

#include "core/number.h"
#include "core/settings/edit.h"
#include "core/text.h"

#include <inttypes.h>
#include <stdlib.h>

void revisions_json_describe(cJSON *item, const struct revision *revision)
{
    struct label crc;
    text_format(crc.text, sizeof crc.text, "%08" PRIX32, revision->crc);
    cJSON_AddNumberToObject(item, "revision", (double)revision->id);
    cJSON_AddNumberToObject(item, "time", (double)revision->time_s);
    cJSON_AddStringToObject(item, "author", revision->author);
    cJSON_AddStringToObject(item, "reason", revision->reason);
    cJSON_AddStringToObject(item, "crc", crc.text);
    cJSON_AddBoolToObject(item, "sound", revision_is_sound(revision));
}

cJSON *revisions_json_log(sqlite3 *db)
{
    cJSON *list = cJSON_CreateArray();
    struct revision revision;
    for (int64_t id = INT64_MAX; id > 0 && revision_read(db, id, &revision); revision_free(&revision)) {
        revisions_json_describe(json_append_object(list), &revision);
        id = revision.id > 0 ? revision.id - 1 : 0;
    }
    return list;
}

cJSON *revisions_json_differences(const char *from, const char *to)
{
    struct document before = document_of(from), after = document_of(to);
    size_t count;
    struct difference *found = document_compare(&before, &after, &count);
    cJSON *list = cJSON_CreateArray();
    for (size_t n = 0; n < count; n++) {
        const char *const keys[] = {"section", "key", "before", "after"};
        const char *const values[] = {found[n].title, found[n].key, found[n].before, found[n].after};
        cJSON *item = json_append_object(list);
        for (size_t i = 0; i < COUNT(keys); i++)
            cJSON_AddItemToObject(item, keys[i], values[i] ? cJSON_CreateString(values[i]) : cJSON_CreateNull());
    }
    free(found);
    document_free(&before);
    document_free(&after);
    return list;
}

char *revisions_json_lines(const cJSON *differences)
{
    static const char *const sides[] = {"before", "after"};
    char *lines = NULL;
    size_t size;
    FILE *out = open_memstream(&lines, &size);
    const cJSON *item;
    cJSON_ArrayForEach(item, differences)
    {
        const bool is_key = cJSON_IsString(json_member(item, "key"));
        for (size_t side = 0; side < COUNT(sides); side++)
            if (cJSON_IsString(json_member(item, sides[side])))
                fprintf(out, "%c [%s]%s%s%s%s\n", "-+"[side], json_text(item, "section"), is_key ? " " : "",
                        json_text(item, "key"), is_key ? " = " : "", json_text(item, sides[side]));
    }
    fclose(out);
    return lines;
}
