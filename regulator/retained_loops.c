#include "regulator/retained_loops.h"

#include "core/text.h"

static void walk_alarm(const struct retention *kept, struct alarm *alarm)
{
    keep_flag(kept, "cause", &alarm->cause);
    keep_flag(kept, "standing", &alarm->standing);
    keep_flag(kept, "acknowledged", &alarm->acknowledged);
    keep_count(kept, "since", &alarm->since_s);
}

static void walk_servo(struct retention *kept, struct state *state, const struct loop_view *view)
{
    struct servo *servo = loops_servo(&state->loops, view->slot);
    text_format(kept->prefix.text, sizeof kept->prefix.text, "%s", point_name(view->valve).text);
    servo_retain(servo, kept, state->stopped);
}

static void walk_heating(struct retention *kept, struct state *state, const struct heating_settings *settings)
{
    struct heating *loop = &state->loops.heating[settings->index];
    text_format(kept->prefix.text, sizeof kept->prefix.text, "ut%d", settings->index + 1);
    heating_retain(loop, settings, kept);
}

void retained_walk_loops(struct retention *kept, struct state *state, const struct plant *plant)
{
    const struct loops_settings *loops = &plant->loops;
    for (int i = 0; i < loops->view_count; i++)
        walk_servo(kept, state, &loops->views[i]);
    for (int i = 0; i < loops->heating_count; i++)
        walk_heating(kept, state, &loops->heating[i]);
    for (int i = 0; i < loops->four_point_count; i++) {
        const int index = loops->four_point[i].index;
        text_format(kept->prefix.text, sizeof kept->prefix.text, "rs4b%d", index + 1);
        outdoor_retain(&state->loops.four_point[index].weather, kept);
    }
    for (int i = 0; i < loops->pid_count; i++) {
        struct legionella *cycle = &state->loops.pid[pid_loop_slot(&loops->pid[i])].legionella;
        kept->prefix = point_name(loops->pid[i].setpoint_point);
        keep_flag(kept, "legionella", &cycle->active);
        keep_count(kept, "legionella_began", &cycle->began_s);
        keep_count(kept, "legionella_running", &cycle->running_ms);
    }
    for (int i = 0; i < loops->two_state_count; i++) {
        const point_id point = loops->two_state[i].point;
        struct two_state *loop = &state->loops.two_state[point - POINT_H];
        kept->prefix = point_name(point);
        keep_flag(kept, "tripped", &loop->tripped);
        walk_alarm(kept, &loop->alarm);
        /* Gates run before the loops, and must find a standing interlock on the very first scan. */
        if (!kept->out && (state->image.value[point] = loop->alarm.standing) != 0 && loops->two_state[i].alarm)
            state->image.value[FLAG_POINT(53)] = 1;
    }
}
