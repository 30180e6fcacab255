#include "io/receipts.h"

void receipts_refresh(struct poll *poll, int64_t period_ms)
{
    poll->refreshing = poll->now_ms >= poll->refresh_due_ms;
    if (poll->refreshing)
        poll->refresh_due_ms = poll->now_ms + period_ms;
}

static bool is_missing(const struct receipt *receipt)
{
    return !receipt->confirmed || receipt->failed;
}

bool receipt_is_due(const struct poll *poll, point_id point)
{
    return poll->refreshing || is_missing(&poll->field->receipt[point]);
}

void receipt_confirm(struct poll *poll, point_id point)
{
    field_confirm(poll->field, point);
}

void receipt_fail(struct poll *poll, point_id point)
{
    poll->field->receipt[point].failed = true;
}

void receipts_confirm_all(struct poll *poll)
{
    for (int i = 0; i < poll->device->output_count; i++)
        receipt_confirm(poll, poll->device->outputs[i]);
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
