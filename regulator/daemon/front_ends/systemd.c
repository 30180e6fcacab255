#include "regulator/daemon/front_ends/systemd.h"

#include <stdlib.h>
#include <systemd/sd-daemon.h>

struct systemd_notifier {
    struct scanner *scanner;
    uint64_t notified_scans; /* as of the last word */
    int64_t due_ms;
};

struct systemd_notifier *systemd_notifier_create(struct scanner *scanner)
{
    struct systemd_notifier *notifier = allocate(1, sizeof *notifier);
    notifier->scanner = scanner;
    return notifier;
}

void systemd_notifier_free(struct systemd_notifier *notifier)
{
    free(notifier);
}

void systemd_notify_progress(struct systemd_notifier *notifier)
{
    uint64_t watchdog_us;
    const struct state *state = scanner_lock(notifier->scanner);
    const uint64_t scans = state->scans;
    scanner_unlock(notifier->scanner);
    if (scans == notifier->notified_scans || clock_monotonic_ms() < notifier->due_ms)
        return;
    if (!notifier->notified_scans)
        sd_notify(0, "READY=1");
    notifier->notified_scans = scans;
    sd_notify(0, "WATCHDOG=1");
    if (sd_watchdog_enabled(0, &watchdog_us) > 0)
        notifier->due_ms = clock_monotonic_ms() + (int64_t)(watchdog_us / 1000 / 10);
}

void systemd_notify_stopping(void)
{
    sd_notify(0, "STOPPING=1");
}
