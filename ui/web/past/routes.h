/* The routes that read the database. */
#pragma once

#include "ui/web/api/handlers.h"

/* history.c, events.c, findings.c and revisions.c */
api_handler api_history, api_events, api_findings, api_revisions, api_revision;
