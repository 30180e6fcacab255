#include "regulator/decisions/replay.h"

#include "core/text.h"
#include "regulator/decisions/format.h"

#include <stdlib.h>
#include <string.h>

static void clear_point(struct past_point *point)
{
    for (size_t i = 0; i < point->line_count; i++)
        free(point->lines[i].text);
    free(point->lines);
    *point = (struct past_point){0};
}

void replay_free(struct replay *replay)
{
    for (size_t i = 0; i < POINT_COUNT; i++)
        clear_point(&replay->points[i]);
    free(replay);
}

static const char *next_field(char **rest)
{
    const char *field = strsep(rest, " ");
    return field ? field : "";
}

static struct past_point *take_point(struct replay *replay, char *rest)
{
    const point_id id = point_by_name(next_field(&rest));
    const char *flags = next_field(&rest);
    if (!id)
        return NULL;
    struct past_point *point = &replay->points[id];
    clear_point(point);
    point->noted_s = replay->last_s;
    point->exact = strchr(flags, FLAG_EXACT);
    point->only_asked = strchr(flags, FLAG_ONLY_ASKED);
    if (!number_parse(next_field(&rest), &point->value))
        point->value = NAN;
    return point;
}

static void take_line(struct past_point *point, char *rest)
{
    const long depth = strtol(next_field(&rest), NULL, 10);
    const char *flags = next_field(&rest), *name = next_field(&rest);
    const int deepest = point->line_count ? point->lines[point->line_count - 1].depth + 1 : 0;
    if (depth < 0 || depth > deepest || depth > REPLAY_DEEPEST)
        return;
    *APPEND(point->lines, point->line_count) = (struct past_line){.depth = (int)depth,
                                                                  .decides = strchr(flags, FLAG_DECIDES),
                                                                  .has_numbers = strchr(flags, FLAG_NUMBERS),
                                                                  .as_seen = strchr(flags, FLAG_AS_SEEN),
                                                                  .point = point_by_name(name),
                                                                  .text = duplicate(rest ? rest : "")};
}

bool replay_take(void *context, char *text)
{
    struct replay *replay = context;
    struct past_point *point = NULL;
    for (char *line; (line = text_line(&text));) {
        if (*line == ENTRY_TIME) {
            const int64_t time_s = strtoll(line + 1, NULL, 10);
            const bool next_run = replay->last_s && text && *text == ENTRY_START;
            if (next_run || time_s > replay->at_s) {
                replay->end = next_run ? REPLAY_NEXT_RUN : REPLAY_RUN_GOES_ON;
                return false;
            }
            replay->last_s = time_s > 0 ? time_s : 0;
        } else if (*line == ENTRY_POINT) {
            point = take_point(replay, line + 1);
        } else if (*line == ENTRY_LINE && point) {
            take_line(point, line + 1);
        } else if (*line == ENTRY_UNRECORDED) {
            replay->points[point_by_name(line + 1)].unrecorded_s = replay->last_s;
        } else if (*line == ENTRY_PLANT) {
            replay->plant_crc = (uint32_t)strtoul(line + 1, NULL, 10);
        } else if (*line == ENTRY_HALT) {
            replay->halted = line[1] == '1';
        } else if (*line == ENTRY_STOP) {
            replay->stopped = true;
        }
    }
    return true;
}
