#include "comms/protocol.h"

void writable_check(const struct point_set *writable, struct reader *reader, const struct section *section)
{
    for (point_id point = 1; point < POINT_COUNT; point++) {
        struct point_info *info = &reader->dictionary->info[point];
        struct error error;
        if (!point_set_has(writable, point))
            continue;
        if (!dictionary_may_write(reader->dictionary, point, &error))
            settings_error(reader, section, "writable", "%s", error.text);
        else if (info->owner)
            settings_error(reader, section, "writable", "%s is set by [%s] on every scan", point_name(point).text,
                           info->owner);
        info->remote = true;
    }
}

enum write_outcome call_check(struct call *call, const struct point_write *writes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!point_set_has(&call->settings->writable, writes[i].point))
            return WRITE_NOT_LISTED;
    for (size_t i = 0; i < count; i++)
        if (!call->access->may_write(call->access, writes[i].point, writes[i].value))
            return WRITE_OUT_OF_RANGE;
    return WRITE_DONE;
}

enum write_outcome call_write(struct call *call, const struct point_write *writes, size_t count)
{
    enum write_outcome outcome = call_check(call, writes, count);
    for (size_t i = 0; i < count && outcome == WRITE_DONE; i++) {
        outcome =
            call->access->write(call->access, writes[i].point, writes[i].value, call->who) ? WRITE_DONE : WRITE_FAILED;
        call->wrote = true;
    }
    return outcome;
}
