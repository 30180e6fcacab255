/* Puts the building and the weather of a recorded history under a simulation. */
#pragma once

#include "core/json.h"
#include "ui/fit/fit.h"
#include "ui/simulation/project.h"

struct fitted_zone {
    char title[TITLE_SIZE];
    struct curve curve; /* as it was recorded */
    struct zone_log log;
    struct fit fit;
};

struct what_if {
    struct fitted_zone *zones;
    size_t count;
    double latitude, longitude;
};

/* Fits each of the project's zones to a state folder's last year, and prints why if it cannot. A zone that is refused
 * keeps its [model]; it fails if all are. Free it in any case. */
bool what_if_fit(struct what_if *what_if, const char *folder, struct project *project);
void what_if_free(struct what_if *what_if);

/* Whether the other plant has every fitted zone. Complains if not, as a missing one would seem to save all its heat. */
bool what_if_can_compare(const struct what_if *what_if, const struct project *other, const char *path);

/* The recorded outdoor temperature, wind and sun. */
void what_if_weather(const struct what_if *what_if, const char *folder, struct weather *weather);

/* Runs both plants again in buildings at the ends of the fit's range, if there are two. It adds `fit` to the result,
 * and takes out the kWh that no meter bears out. */
void what_if_conclude(const struct what_if *what_if, cJSON *result, struct project *project, struct project *other,
                      const struct weather *weather, int64_t from_s, int64_t until_s);

void what_if_print(const cJSON *result);
