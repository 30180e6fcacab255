#include "sim/equipment/pipe.h"

void pipe_fill(struct pipe *pipe, double water)
{
    *pipe = (struct pipe){0};
    for (int i = 0; i < PIPE_CELLS; i++)
        pipe->cells[i] = water;
}

double pipe_pass(struct pipe *pipe, double water, double volumes)
{
    double cells = volumes * PIPE_CELLS, left = 0;
    while (cells >= 1 - pipe->drained) {
        const double rest = 1 - pipe->drained;
        left += rest * pipe->cells[pipe->leaving];
        pipe->cells[pipe->leaving] = pipe->entered + rest * water;
        pipe->leaving = (pipe->leaving + 1) % PIPE_CELLS;
        pipe->drained = pipe->entered = 0;
        cells -= rest;
    }
    pipe->drained += cells;
    pipe->entered += cells * water;
    return (left + cells * pipe->cells[pipe->leaving]) / (volumes * PIPE_CELLS);
}

double pipe_mean(const struct pipe *pipe)
{
    double sum = pipe->entered - pipe->drained * pipe->cells[pipe->leaving];
    for (int i = 0; i < PIPE_CELLS; i++)
        sum += pipe->cells[i];
    return sum / PIPE_CELLS;
}
