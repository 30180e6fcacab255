#include "io/receipts.h"

bool receipt_is_old(const struct poll *poll, point_id point, int64_t refresh_ms)
{
    return refresh_ms && poll->now_ms - poll->field->receipt[point].written_ms >= refresh_ms;
}

static bool is_missing(const struct receipt *receipt)
{
    return !receipt->confirmed || receipt->failed;
}

bool receipt_is_due(const struct poll *poll, point_id point, int64_t refresh_ms)
{
    return receipt_is_old(poll, point, refresh_ms) || is_missing(&poll->field->receipt[point]);
}

void receipt_confirm(struct poll *poll, point_id point)
{
    field_confirm(poll->field, point);
}

void receipt_confirm_write(struct poll *poll, point_id point)
{
    receipt_confirm(poll, point);
    poll->field->receipt[point].written_ms = poll->now_ms;
}

void receipt_fail(struct poll *poll, point_id point)
{
    poll->field->receipt[point].failed = true;
}

void receipts_confirm_all(struct poll *poll)
{
    struct field *field = poll->field;
    const point_id *const end = poll->device->outputs + poll->device->output_count;
    for (const point_id *point = poll->device->outputs; point < end; point++)
        field_confirm(field, *point);
}

void receipts_fail_all(struct poll *poll)
{
    for (int i = 0; i < poll->device->output_count; i++)
        receipt_fail(poll, poll->device->outputs[i]);
}

bool receipts_are_complete(const struct poll *poll)
{
    for (int i = 0; i < poll->device->output_count; i++)
        if (is_missing(&poll->field->receipt[poll->device->outputs[i]]))
            return false;
    return true;
}
