/* An attempt on a thread of its own. libcurl blocks in places, such as a mail's QUIT, so no two share a thread. */
#pragma once

#include "comms/notify/attempt.h"

struct transfer;

/* Copies the destination, and takes the payload over. */
struct transfer *transfer_start(const struct destination *destination, char *payload, bool every_recipient);

/* Waits at most so long, which may be 0. It also cancels one that has overrun its time-out. */
bool transfer_has_ended(struct transfer *transfer, int64_t wait_ms);

/* Makes it end soon, and does not wait. */
void transfer_cancel(struct transfer *transfer);

/* Frees one that has ended. */
enum attempt_result transfer_finish(struct transfer *transfer, struct error *error);
