/* GET /metrics, in Prometheus's text format. */
#pragma once

#include "ui/web/api/handlers.h"

api_handler api_metrics;
