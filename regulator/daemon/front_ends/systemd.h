/* Tells systemd that the controller is ready, still scanning, or stopping. */
#pragma once

#include "regulator/daemon/scanning/scanner.h"

struct systemd_notifier;

struct systemd_notifier *systemd_notifier_create(struct scanner *scanner);
void systemd_notifier_free(struct systemd_notifier *notifier);

/* Only a scan earns a word to the watchdog. The main thread sends it, so a full socket cannot hold the scan up. */
void systemd_notify_progress(struct systemd_notifier *notifier);

void systemd_notify_stopping(void);
