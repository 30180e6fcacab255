#include "db/retained_copy.h"

#include "core/file.h"
#include "core/json.h"
#include "db/revision.h"
#include "db/spare.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    COPY_LIMIT = 4 * 1024 * 1024,
    REFRESH_MS = HOUR_MS,
    REFRESH_WHILE_FAILING_MS = 50 * SECOND_MS,
    /* A latch is copied at once, but one that chatters must not wear the card: a burst, then one write in so long. */
    LATCH_BURST = 20,
    LATCH_EVERY_MS = 20 * MINUTE_MS,
};

static const char file_name[] = "retained.backup";
static const char heading[] = "promos retained backup 1 %08" PRIX32 "\n%s";

char *retained_copy_encode(const struct retained_copy *copy)
{
    cJSON *object = cJSON_CreateObject();
    cJSON_AddNumberToObject(object, "row_crc", (double)copy->row_crc);
    cJSON_AddStringToObject(object, "text", copy->text);
    if (copy->basis)
        cJSON_AddStringToObject(object, "basis", copy->basis);
    char *json = cJSON_PrintUnformatted(object), *bytes = allocate_text(heading, text_crc(json), json);
    free(json);
    cJSON_Delete(object);
    return bytes;
}

bool retained_copy_decode(const char *bytes, size_t size, struct retained_copy *copy)
{
    const char *line_end = strchr(bytes, '\n');
    cJSON *object = line_end ? cJSON_Parse(line_end + 1) : NULL;
    *copy = (struct retained_copy){.text = duplicate(json_text(object, "text")),
                                   .basis = json_member(object, "basis") ? duplicate(json_text(object, "basis")) : NULL,
                                   .row_crc = json_integer(object, "row_crc", NO_ROW)};
    cJSON_Delete(object);
    /* A sound file is exactly what its contents would be written as, CRC included. */
    char *expected = retained_copy_encode(copy);
    const bool sound = strlen(expected) == size && !strcmp(expected, bytes);
    free(expected);
    if (!sound)
        retained_copy_free(copy);
    return sound;
}

/* Frees the path. */
static bool read_file(char *path, struct retained_copy *copy)
{
    struct error error;
    size_t size;
    char *bytes = path ? file_read(path, COPY_LIMIT, &size, &error) : NULL;
    const bool sound = bytes && retained_copy_decode(bytes, size, copy);
    free(bytes);
    free(path);
    return sound;
}

struct retained_copy retained_copy_read(const char *folder)
{
    struct retained_copy copy = {.row_crc = NO_ROW};
    /* There is a spare one only while it is the newer. */
    if (!read_file(spare_path(folder, file_name, false), &copy))
        read_file(allocate_text("%s/%s", folder, file_name), &copy);
    return copy;
}

bool retained_copy_write(const char *folder, const struct retained_copy *copy)
{
    struct error error;
    char *bytes = retained_copy_encode(copy), *path = allocate_text("%s/%s", folder, file_name);
    bool written = file_replace(path, bytes, strlen(bytes), &error);
    char *spare = spare_path(folder, file_name, !written);
    if (spare && written)
        unlink(spare);
    else if (spare)
        written = file_replace(spare, bytes, strlen(bytes), &error);
    if (spare)
        spare_tidy(folder);
    free(spare);
    free(path);
    free(bytes);
    return written;
}

void retained_copy_free(struct retained_copy *copy)
{
    free(copy->text);
    free(copy->basis);
    *copy = (struct retained_copy){.row_crc = NO_ROW};
}

static bool is_due(struct copy_schedule *last, const struct copy_schedule *next, enum copy_need need)
{
    if (!last->written)
        return true;
    /* A copy that claims to be the newer must stop doing so once the row has caught up. */
    if (last->ahead && (next->row_crc != last->row_crc || !next->ahead))
        return true;
    if (next->basis_crc != last->basis_crc)
        return true;
    if (next->text_crc == last->text_crc)
        return false;
    if (need == COPY_NOW)
        return true;
    if (next->at_ms - last->at_ms >= (need == COPY_REGULARLY ? REFRESH_WHILE_FAILING_MS : REFRESH_MS))
        return true;
    if (next->latches == last->latches || last->spent_ms > next->at_ms + LATCH_BURST * LATCH_EVERY_MS)
        return false;
    last->spent_ms = (last->spent_ms > next->at_ms ? last->spent_ms : next->at_ms) + LATCH_EVERY_MS;
    return true;
}

bool copy_schedule_take(struct copy_schedule *schedule, const struct retained_copy *copy, enum copy_need need,
                        int64_t now_ms)
{
    struct copy_schedule next = {.written = true,
                                 .text_crc = text_crc(copy->text),
                                 .basis_crc = copy->basis ? text_crc(copy->basis) | 1 : 0,
                                 .latches = copy->latches,
                                 .row_crc = copy->row_crc,
                                 .at_ms = now_ms};
    next.ahead = next.text_crc != next.row_crc;
    if (!is_due(schedule, &next, need))
        return false;
    next.spent_ms = schedule->spent_ms;
    *schedule = next;
    return true;
}
