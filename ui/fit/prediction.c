#include "ui/fit/prediction.h"

#include <stdlib.h>

bool prediction_limit_inputs(const struct zone_log *log, struct fit_request *request, struct error *error)
{
    size_t driven[HEAT_INPUTS] = {0}, most = 0;
    /* Nothing depends on the inputs of the last hour. */
    const size_t hours = log->count > log->past ? log->count - log->past - 1 : 0;
    for (enum heat_input input = 0; input < HEAT_INPUTS; input++) {
        for (size_t i = 0; i < hours; i++)
            driven[input] += is_driven(&log->hours[log->past + i], input);
        most = driven[input] > most ? driven[input] : most;
    }
    for (enum heat_input input = 0; input < HEAT_INPUTS; input++)
        if (2 * driven[input] < hours)
            request->barred_inputs |= 1U << input;
    return 2 * most >= hours || FAIL(error,
                                     "the outdoor temperature and the flow or the power are recorded for only %zu of "
                                     "the %zu hours to predict",
                                     most, hours);
}

/* The same hour of the last day that has the inputs, or else the last hour that has. */
static const struct zone_hour *stand_in(const struct zone_log *log, size_t hour, enum heat_input input)
{
    for (size_t i = hour; i >= DAY_HOURS; i -= DAY_HOURS)
        if (is_driven(&log->hours[i - DAY_HOURS], input))
            return &log->hours[i - DAY_HOURS];
    while (hour && !is_driven(&log->hours[hour], input))
        hour--;
    return &log->hours[hour];
}

static int fill_inputs(struct zone_log *log, enum heat_input input)
{
    int filled = 0;
    for (size_t i = log->past; i < log->count; i++) {
        struct zone_hour *hour = &log->hours[i];
        if (is_driven(hour, input))
            continue;
        const struct zone_hour *other = stand_in(log, i, input);
        if (isnan(hour->outdoor))
            hour->outdoor = other->outdoor;
        if (isnan(hour->heat[input].value))
            hour->heat[input] = other->heat[input];
        filled += i + 1 < log->count;
    }
    return filled;
}

void prediction_add(cJSON *result, const struct fit *fit, struct zone_log *log)
{
    double *room = allocate(log->count, sizeof *room);
    cJSON_AddNumberToObject(result, "guessed_hours", fill_inputs(log, fit->network.input));
    estimate_predict(&fit->estimate, log, room);
    cJSON *list = cJSON_AddArrayToObject(result, "prediction");
    for (size_t i = log->past; i < log->count; i++) {
        const double pair[] = {(double)zone_log_time(log, i), round(room[i] * 1000) / 1000};
        cJSON_AddItemToArray(list, cJSON_CreateDoubleArray(pair, 2));
    }
    free(room);
}
