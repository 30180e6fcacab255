#include "ui/simulation/background.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

struct background background_start(cJSON *(*work)(void *context), void *context)
{
    struct background background = {work, context, -1, -1};
    int ends[2];
    if (pipe(ends) != 0)
        return background;
    fflush(NULL);
    background.child = fork();
    if (background.child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        close(ends[0]);
        _exit(dprintf(ends[1], "%s", cJSON_PrintUnformatted(work(context))) < 0);
    }
    close(ends[1]);
    background.pipe = ends[0];
    return background;
}

cJSON *background_finish(struct background *background)
{
    FILE *stream = background->child > 0 ? fdopen(dup(background->pipe), "r") : NULL;
    char *text = NULL;
    size_t size = 0;
    cJSON *result = stream && getline(&text, &size, stream) > 0 ? cJSON_Parse(text) : NULL;
    free(text);
    if (stream)
        fclose(stream);
    background_cancel(background);
    return result ? result : background->work(background->context);
}

void background_cancel(struct background *background)
{
    if (background->child > 0) {
        kill(background->child, SIGKILL);
        waitpid(background->child, NULL, 0);
    }
    if (background->pipe >= 0)
        close(background->pipe);
    background->child = background->pipe = -1;
}
