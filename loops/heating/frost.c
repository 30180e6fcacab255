#include "loops/heating/frost.h"

static const double harmless_outdoor = 5, stirring_outdoor = 2;
static const double room_margin = 2, flow_margin = 10;
static const double night_margin = 10; /* how far a clear night may fall under an estimate */
static const double cooled_flow = 30;
enum { SHORTEST_HEATING_MS = 30 * MINUTE_MS, STILL_MS = 3 * HOUR_MS, STIRRING_MS = 10 * MINUTE_MS };

static const struct setting frost_settings[] = {
    FLAG(struct frost_settings, frost_protection, .fallback = "yes"),
    NUMBER(struct frost_settings, frost_room, .fallback = "6", .high = 20, .unit = "°C"),
    NUMBER(struct frost_settings, frost_flow, .fallback = "8", .high = 20, .unit = "°C"),
    {0},
};

void frost_read(struct frost_settings *settings, struct reader *reader, struct section *section)
{
    settings_read(reader, section, frost_settings, settings);
}

static bool is_mild(const struct frost_readings *readings)
{
    return readings->outdoor > harmless_outdoor || readings->estimate - night_margin > harmless_outdoor;
}

/* An estimate alone starts no pump: the water must also be seen to have cooled. */
static bool may_freeze(const struct frost_readings *readings)
{
    if (readings->outdoor < stirring_outdoor)
        return true;
    return readings->estimate - night_margin < stirring_outdoor && readings->flow < cooled_flow;
}

void frost_step(struct frost *state, const struct frost_settings *settings, const struct frost_readings *readings,
                int step_ms)
{
    /* Every comparison with a bad reading is false, so a fault neither starts the heating nor keeps it on. */
    const bool cold = readings->room < settings->frost_room + (state->heating ? room_margin : 0) ||
                      readings->flow < settings->frost_flow + (state->heating ? flow_margin : 0);
    state->heating_ms = state->heating ? state->heating_ms + step_ms : 0;
    state->heating = settings->frost_protection && !is_mild(readings) &&
                     (cold || (state->heating && state->heating_ms < SHORTEST_HEATING_MS));
    const bool at_risk = settings->frost_protection && may_freeze(readings) && !readings->running && !state->heating;
    state->still_ms = at_risk ? (state->still_ms + step_ms) % (STILL_MS + STIRRING_MS) : 0;
    state->stirring = state->still_ms >= STILL_MS;
}

void frost_explain(const struct frost *state, const struct frost_settings *settings, struct branch at)
{
    if (state->heating)
        explain(at, true, "frost protection heats, until the room is over %g °C and the flow over %g °C",
                settings->frost_room + room_margin, settings->frost_flow + flow_margin);
    if (state->stirring)
        explain(at, true, "frost protection stirs the water to measure it, for %s more",
                duration_text(STILL_MS + STIRRING_MS - state->still_ms).text);
}
