/* Events on their way from the scan and the main thread to standard error and the store. */
#pragma once

#include "regulator/daemon/scanning/scanner.h"

struct logger;

typedef void write_listener(void *context, point_id point);
typedef void event_listener(void *context, const struct logged_event *event);

/* A quiet one only stores. */
struct logger *logger_create(struct scanner *scanner, struct store *store, bool quiet);
void logger_free(struct logger *logger);

/* Names the one listener that a flush tells of each point that has been written. */
void logger_on_write(struct logger *logger, write_listener *listener, void *context);

/* Likewise, of each event. It must log nothing itself. */
void logger_on_event(struct logger *logger, event_listener *listener, void *context);

/* Where the main thread puts events of its own. It takes the scanner's lock. */
struct events *logger_notes(struct logger *logger);

/* Those that have been noted and not yet flushed. */
const struct events *logger_pending(const struct logger *logger);

/* Logs and stores the events that have gathered. Returns whether there were any. */
bool logger_flush(struct logger *logger);

/* Fills in the last alarms, oldest first. */
void logger_copy_past_faults(const struct logger *logger, struct station_condition *condition);
