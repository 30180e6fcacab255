/* The worst of each figure over both kinds of valve and two rates of draw, for several tanks. */
#include "tests/support/hot_water.h"

#include <stdio.h>

int main(int argc, char **argv)
{
    static const struct tank_settings tanks[] = {
        {150, 20000, 400}, {300, 40000, 800}, {500, 30000, 1200}, {1000, 30000, 2000}};
    for (size_t i = 0; i < COUNT(tanks); i++) {
        struct hot_water_trial worst = {0};
        for (int variant = 0; variant < 4; variant++) {
            const struct hot_water_trial trial =
                hot_water_try(&tanks[i], variant / 2 ? tanks[i].power / 200 : 10, variant % 2, argc > 1 ? argv[1] : "");
            worst = (struct hot_water_trial){fmax(worst.overshoot, trial.overshoot),
                                             fmax(worst.unsettled, trial.unsettled), fmax(worst.strokes, trial.strokes),
                                             fmax(worst.starts, variant % 2 ? trial.starts : 0)};
        }
        printf("%s{\"litres\": %g, \"overshoot\": %f, \"unsettled\": %f, \"strokes\": %f, \"starts\": %f}",
               i ? "," : "[", tanks[i].volume, worst.overshoot, worst.unsettled, worst.strokes, worst.starts);
    }
    puts("]");
    return 0;
}
