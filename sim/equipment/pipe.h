/* A lossless pipe in plug flow: what enters leaves unmixed, once the pipe's volume has passed. */
#pragma once

enum { PIPE_CELLS = 32 };

struct pipe {
    double cells[PIPE_CELLS]; /* °C, in a ring */
    int leaving;              /* the cell at the outlet */
    double drained;           /* the share of it that has left */
    double entered;           /* what took that share's place, as share times °C */
};

void pipe_fill(struct pipe *pipe, double water);

/* Pushes in `volumes` of the pipe, more than 0. Returns the mean temperature of what leaves. */
double pipe_pass(struct pipe *pipe, double water, double volumes);

double pipe_mean(const struct pipe *pipe);
