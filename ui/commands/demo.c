#include "ui/web/demo.h"
#include "core/file.h"
#include "ui/cli.h"
#include "ui/panel/panel.h"
#include "ui/remote.h"
#include "ui/simulation/model_emulator.h"
#include "ui/simulation/simulation.h"
#include "ui/web/web.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

__asm__(
    ".pushsection .rodata\n.global example_text\nexample_text: .incbin \"examples/school.ini\"\n.byte 0\n.popsection");
__asm__(
    ".pushsection .rodata\n.global boilers_text\nboilers_text: .incbin \"examples/boilers.ini\"\n.byte 0\n.popsection");
extern const char example_text[], boilers_text[];

static const struct civil first_morning = {.year = 2026, .month = 1, .day = 12, .hour = 5};

static void print_summary(struct project *project)
{
    struct weather weather;
    project_weather(project, NULL, NULL, &weather);
    const int64_t from_s = clock_unix(&first_morning);
    struct simulation *simulation = simulation_create(project->plant, &project->model, &weather, from_s);
    simulation_run(simulation, from_s + 2 * DAY_S);
    cJSON *result = simulation_result(simulation);
    simulation_print(result);
    cJSON_Delete(result);
    simulation_free(simulation);
    weather_free(&weather);
}

/* The controller is a process of its own, as it would be in a boiler room. It cleans up whichever way the demo ends. */
static _Noreturn void be_controller(const char *text, const char *folder, int speed)
{
    setsid();
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    struct model_emulator *emulator = model_emulator_create(true, speed, clock_unix(&first_morning) * SECOND_MS);
    const struct daemon_options options = {
        .plant_text = text, .folder = folder, .quiet = true, .emulator = &emulator->calls, .front_end = &web_front_end};
    struct error error;
    const enum exit_status status = daemon_run(&options, &error) ? EXIT_DONE : cli_fail(&error);
    file_remove_folder(folder);
    _exit((int)status);
}

static void wait_for_controller(const char *folder)
{
    struct error error;
    int socket = -1;
    for (int tries = 0; tries < 500 && (socket = socket_connect(folder, &error)) < 0; tries++)
        clock_sleep_ms(10);
    if (socket < 0)
        return;
    /* It answers only once its servers listen. */
    cJSON_Delete(socket_exchange(socket, socket_request("status"), 10 * SECOND_MS, &error));
    close(socket);
}

/* It ends with the controller, which follows this process when a signal ends it. */
static enum exit_status wait_for_end(pid_t controller)
{
    siginfo_t end = {0};
    waitid(P_PID, (id_t)controller, &end, WEXITED | WNOWAIT);
    return end.si_status ? EXIT_FAILED : EXIT_DONE;
}

static enum exit_status show(const char *example, int speed, bool with_panel)
{
    struct demo_login login;
    char *text = demo_add_login(example, &login);
    const char *temporary = getenv("TMPDIR");
    char *folder = allocate_text("%s/promos-demo-XXXXXX", temporary && *temporary ? temporary : "/tmp");
    const pid_t controller = mkdtemp(folder) ? fork() : -1;
    enum exit_status status = EXIT_FAILED;
    if (controller == 0)
        be_controller(text, folder, speed);
    if (controller > 0) {
        wait_for_controller(folder);
        struct error error;
        fputs(login.lines, stdout);
        fflush(stdout);
        if (with_panel)
            status = panel_run(folder, -1, login.lines, &error) ? EXIT_DONE : cli_fail(&error);
        else
            status = wait_for_end(controller);
        kill(controller, SIGTERM);
        waitpid(controller, NULL, 0);
    } else {
        complain("promos: %s: %s", folder, strerror(errno));
    }
    free(folder);
    free(text);
    return status;
}

static enum exit_status run(const struct arguments *arguments)
{
    double speed = 60;
    if (!cli_number(arguments, "speed", 1, 3600, &speed))
        return EXIT_USAGE;
    const bool boilers = cli_option(arguments, "boilers");
    const char *text = boilers ? boilers_text : example_text;
    struct problems problems = {.file = boilers ? "examples/boilers.ini" : "examples/school.ini"};
    struct project project;
    enum exit_status status = EXIT_FAILED;
    if (project_build(&project, text, &problems)) {
        clock_use_zone(project.plant->station.timezone);
        status = EXIT_DONE;
        if (cli_option(arguments, "web") || (isatty(STDIN_FILENO) && isatty(STDOUT_FILENO)))
            status = show(text, (int)speed, !cli_option(arguments, "web"));
        else
            print_summary(&project);
    } else {
        problems_print(&problems, stderr);
    }
    project_free(&project);
    problems_free(&problems);
    return status;
}

const struct command demo_command = {
    .name = "demo",
    .usage = "",
    .summary = "run the example school in simulation, with the panel in front",
    .details = "It also serves the web pages on loopback, and shows their address and a login.\n"
               "With no terminal, it simulates two days and prints their summary.",
    .options = {{"speed", "N", "times faster than real time (default: 60)"},
                {"boilers", NULL, "the school with three boilers"},
                {"web", NULL, "only the web pages, with no panel, until stopped"}},
    .run = run,
};
