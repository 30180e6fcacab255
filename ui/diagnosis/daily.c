#include "ui/diagnosis/daily.h"

#include "regulator/daemon/storing/findings_file.h"
#include "ui/table.h"

#include <string.h>
#include <sys/resource.h>

enum { FINDINGS_KEPT = 50, ANNOUNCED_KEPT = 500, LOWEST_PRIORITY = 19 };

void daily_give_way(void)
{
    setpriority(PRIO_PROCESS, 0, LOWEST_PRIORITY);
}

/* The same fault, if the times overlap: its beginning moves on with the span that is searched. */
static cJSON *find_announced(const cJSON *announced, const cJSON *finding)
{
    cJSON *item;
    cJSON_ArrayForEach(item, announced)
    {
        if (!strcmp(json_text(item, "kind"), json_text(finding, "kind")) &&
            !strcmp(json_text(item, "loop"), json_text(finding, "loop")) &&
            !strcmp(json_text(item, "point"), json_text(finding, "point")) &&
            json_number(item, "from") <= json_number(finding, "to") &&
            json_number(finding, "from") <= json_number(item, "to"))
            return item;
    }
    return NULL;
}

static void remember(cJSON *announced, const cJSON *finding)
{
    static const char *const keys[] = {"kind", "loop", "point", "from", "to"};
    cJSON *item = json_append_object(announced);
    for (size_t i = 0; i < COUNT(keys); i++)
        cJSON_AddItemToObject(item, keys[i], cJSON_Duplicate(json_member(finding, keys[i]), false));
}

/* What was announced stays known while it lies in the span, even on a day when it is not found. */
static void list_announced(cJSON *result, const cJSON *before)
{
    cJSON *announced = cJSON_AddArrayToObject(result, "announced");
    const cJSON *item, *findings = json_member(result, "findings");
    cJSON_ArrayForEach(item, findings) remember(announced, item);
    cJSON_ArrayForEach(item, before) if (json_number(item, "to") >= json_number(result, "from") &&
                                         !find_announced(findings, item) &&
                                         cJSON_GetArraySize(announced) < ANNOUNCED_KEPT) remember(announced, item);
}

bool daily_keep(cJSON *result, const char *folder, struct error *error)
{
    cJSON *earlier = findings_file_read(folder), *findings = cJSON_GetObjectItem(result, "findings");
    const cJSON *item, *before = json_member(earlier, "announced");
    while (cJSON_GetArraySize(findings) > FINDINGS_KEPT)
        cJSON_DeleteItemFromArray(findings, FINDINGS_KEPT);
    const int64_t now_s = clock_wall_ms() / SECOND_MS;
    cJSON_AddNumberToObject(result, "time", (double)now_s);
    list_announced(result, before);
    const bool written = findings_file_write(folder, result, error);
    cJSON_ArrayForEach(item, findings) if (written && !find_announced(before, item))
        print_line("%s", json_text(item, "text"));
    cJSON_Delete(earlier);
    return written;
}
