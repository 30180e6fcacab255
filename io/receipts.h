/* A driver's account of its outputs: which are to be written, and which the device has acknowledged. */
#pragma once

#include "io/driver.h"

/* A device that has restarted says nothing of it, so an output is written again after `refresh_ms`; 0 for never. */
bool receipt_is_old(const struct poll *poll, point_id point, int64_t refresh_ms);

/* Whether the device may lack the value that the field has for it. */
bool receipt_is_due(const struct poll *poll, point_id point, int64_t refresh_ms);

/* The device has taken the field's value; or it has not, or may not have. */
void receipt_confirm(struct poll *poll, point_id point);
void receipt_fail(struct poll *poll, point_id point);

/* Confirms an output that was written in this poll, from which its next refresh counts. */
void receipt_confirm_write(struct poll *poll, point_id point);

/* Confirm or fail all outputs of the device. */
void receipts_confirm_all(struct poll *poll);
void receipts_fail_all(struct poll *poll);

bool receipts_are_complete(const struct poll *poll);
