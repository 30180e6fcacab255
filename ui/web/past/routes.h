/* The routes that read the database. */
#pragma once

#include "ui/web/api/handlers.h"

/* Each is in the file of its name. */
api_handler api_history, api_energy, api_events, api_findings, api_revisions, api_revision;
