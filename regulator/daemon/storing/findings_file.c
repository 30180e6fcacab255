#include "regulator/daemon/storing/findings_file.h"

#include "core/file.h"

#include <stdlib.h>
#include <string.h>

enum { LARGEST_FILE = 256 * 1024 };

static char *path_in(const char *folder)
{
    return allocate_text("%s/findings.json", folder);
}

cJSON *findings_file_read(const char *folder)
{
    struct error ignored;
    size_t size;
    char *path = path_in(folder), *text = file_read(path, LARGEST_FILE, &size, &ignored);
    cJSON *result = text ? cJSON_Parse(text) : NULL;
    free(text);
    free(path);
    if (cJSON_IsArray(json_member(result, "findings")))
        return result;
    cJSON_Delete(result);
    return NULL;
}

bool findings_file_write(const char *folder, const cJSON *result, struct error *error)
{
    char *path = path_in(folder), *text = cJSON_PrintUnformatted(result);
    const bool written = text ? file_replace(path, text, strlen(text), error) : FAIL(error, "out of memory");
    free(text);
    free(path);
    return written;
}
