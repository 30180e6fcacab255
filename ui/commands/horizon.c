#include "solar/horizon.h"
#include "core/clock.h"
#include "core/file.h"
#include "core/json.h"
#include "ui/cli.h"
#include "ui/plot.h"

#include <stdlib.h>
#include <string.h>

struct place {
    double azimuth, latitude; /* degrees */
};

static struct label compass(double x)
{
    return number_rounded(angle_from_north(x * DEGREE) / DEGREE, 0);
}

static void draw(const struct obstacles *obstacles, const double horizon[3], struct place place)
{
    static const struct {
        int month;
        char mark;
    } days[] = {{12, 'D'}, {2, 'F'}, {3, 'M'}, {6, 'J'}};
    const double half = WINDOW_HALF_SECTOR / DEGREE;
    struct plot plot;
    plot_init(&plot, plot_usual_width(), 21, place.azimuth - half, place.azimuth + half, 0,
              fabs(place.latitude) < 40 ? 90 : 75);
    for (size_t i = 0; i < COUNT(days); i++) {
        const int64_t from_s = civil_seconds(&(struct civil){.year = 2026, .month = days[i].month, .day = 21});
        for (int minute = 0; minute < DAY_S / 60; minute += 20) {
            const struct sun sun = sun_position(from_s + minute * 60, place.latitude, 0);
            if (sun.elevation > 0)
                plot_mark(&plot, place.azimuth + angle_around_zero(sun.azimuth - place.azimuth * DEGREE) / DEGREE,
                          sun.elevation / DEGREE, days[i].mark);
        }
    }
    for (int column = 0; column < plot.width; column++) {
        const double x = plot_x(&plot, column), height = obstacles_height(obstacles, x * DEGREE);
        if (height > 0)
            plot_bar(&plot, x, 0, height / DEGREE, '#');
        plot_mark(&plot, x, horizon_height(horizon, (x - place.azimuth) * DEGREE) / DEGREE, '-');
    }
    plot_print(&plot, compass);
    puts("Height against azimuth, in degrees:   # obstacles   - fitted horizon\n"
         "The sun on the 21st of December (D), February (F), March (M) and June (J)\n");
    printf(
        "UC1 = %g, UC2 = %g, UC3 = %g. For the loop's section:\n\nwindow1_azimuth = %g\nwindow1_horizon = %g %g %g\n",
        horizon[0], horizon[1], horizon[2], place.azimuth, horizon[0], horizon[1], horizon[2]);
    plot_free(&plot);
}

static void print_json(const double horizon[3])
{
    static const char *const keys[] = {"uc1", "uc2", "uc3"};
    cJSON *result = cJSON_CreateObject();
    for (size_t i = 0; i < COUNT(keys); i++)
        json_add_rounded(result, keys[i], horizon[i], 4);
    json_print(result);
    cJSON_Delete(result);
}

static enum exit_status run(const struct arguments *arguments)
{
    static struct obstacles obstacles;
    struct place place = {180, 50};
    struct problems problems = {.file = arguments->words[0]};
    struct error error;
    double horizon[3];
    if (!cli_number(arguments, "azimuth", 0, 360, &place.azimuth) ||
        !cli_number(arguments, "latitude", -90, 90, &place.latitude))
        return EXIT_USAGE;
    char *text = file_read_text(strcmp(problems.file, "-") ? problems.file : "/dev/stdin", (size_t)1024 * 1024, &error);
    if (!text)
        return cli_fail(&error);
    const bool read = obstacles_parse(&obstacles, text, &problems);
    problems_print(&problems, stderr);
    problems_free(&problems);
    free(text);
    if (!read)
        return EXIT_FAILED;
    horizon_fit(&obstacles, place.azimuth * DEGREE, horizon);
    if (cli_option(arguments, "json"))
        print_json(horizon);
    else
        draw(&obstacles, horizon, place);
    return EXIT_DONE;
}

const struct command horizon_command = {
    .name = "horizon",
    .usage = "OBSTACLES",
    .summary = "fit a window's horizon (UC1 to UC3) to what stands before it",
    .details =
        "OBSTACLES is a file, or - for standard input, with a row for each: its height above the window and its\n"
        "distance in metres, then the azimuths of its left and right edge in degrees from north.\n"
        "For a flat wall, add the azimuth of its normal (UAN), and measure the distance along that.\n"
        "  12 30 150 175        # the gym\n"
        "  15 20 120 250 190    # the houses across the street",
    .words_min = 1,
    .words_max = 1,
    .options = {{"azimuth", "DEGREES", "where the window faces (default: 180, south)"},
                {"latitude", "DEGREES", "for the sun's paths (default: 50)"},
                JSON_OPTION},
    .run = run,
};
