#include "loops/heating/heating.h"

static void explain_curve(const struct heating *loop, const struct heating_settings *settings, bool decides,
                          struct branch at)
{
    const struct heating_terms *terms = &loop->terms;
    const bool blind = is_bad(at.explanation->image->value[settings->outdoor]);
    const struct branch room = explain(at, decides, "%+.2f wanted in the room", terms->room);
    explain_point(room, true, "", point_at(POINT_UT_ROOM, settings->index));
    if (settings->setback)
        explain_point(room, terms->setback != 0, "less the setback", settings->setback);
    const struct branch lift =
        explain(at, decides, "%+.2f from the curve, for %.0f %% of the design load", terms->lift, 100 * terms->load);
    explain_point(explain(lift, true, "%.2f °C outdoors, smoothed over %s%s", loop->outdoor,
                          duration_text(settings->outdoor_lag_ms).text,
                          blind ? "; outdoor_fallback stands in for the sensor" : ""),
                  true, "", settings->outdoor);
}

void heating_explain(const struct heating *loop, const struct heating_settings *settings, struct branch at)
{
    const struct heating_terms *terms = &loop->terms;
    const point_id from_gates = point_at(POINT_UT_UTL, settings->index);
    const double forced = at.explanation->image->value[from_gates];
    const bool limited = terms->target != terms->curve - forced;
    explain_curve(loop, settings, !limited, at);
    explain_point(at, !limited && forced != 0, "less", from_gates);
    explain(at, limited, "%.2f, held within min %s and max %s, is %.2f", terms->curve - forced,
            number_text(settings->min).text, number_text(settings->max).text, terms->target);
    if (fabs(loop->flow - terms->target) > 0.005)
        explain(at, true, "ramping toward that at %s K a minute", number_text(settings->ramp).text);
}

void heating_explain_running(const struct heating *loop, const struct heating_settings *settings, struct branch at)
{
    if (!is_bad(settings->heating_limit))
        explain_point(explain(at, loop->summer != loop->servo.running,
                              "%.1f °C outdoors, smoothed, is %s the heating limit of %s °C", loop->outdoor,
                              loop->summer ? "over, or within 1 K of," : "under",
                              number_text(settings->heating_limit).text),
                      true, "", settings->outdoor);
}
