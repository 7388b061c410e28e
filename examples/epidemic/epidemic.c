/* The epidemic of epidemic.py, on any number of threads.
 *
 *     leapstream include c > leapstream_kernel.h && cc -O2 -fopenmp -I. epidemic.c && ./a.out
 */

#include <stdio.h>

#include "leapstream_kernel.h"

enum { SEED = 2027, SIDE = 1024, AGENTS = SIDE * SIDE, DAYS = 60, SUSCEPTIBLE = 0, RECOVERED = -1 };

/* Those of one day and of the next. For an ill agent, the days that it has left. */
static int states[2][AGENTS];

static int is_ill(const int *state, int row, int column) {
    return state[(row + SIDE) % SIDE * SIDE + (column + SIDE) % SIDE] > 0;
}

static int next_state(const int *state, int agent, int day) {
    int row = agent / SIDE, column = agent % SIDE;
    if (state[agent] != SUSCEPTIBLE) {
        return state[agent] > 1 ? state[agent] - 1 : RECOVERED;
    }
    int ill_neighbours = is_ill(state, row - 1, column) + is_ill(state, row + 1, column)
        + is_ill(state, row, column - 1) + is_ill(state, row, column + 1);
    float risk = day > 0 ? ill_neighbours / 4.0f : 1 / 1024.0f;
    if (risk == 0 || leapstream_philox_f32(SEED, agent, 2 * day) >= risk) {
        return SUSCEPTIBLE;
    }
    return 1 + (int)(4 * leapstream_exponential_f32(leapstream_philox_u32(SEED, agent, 2 * day + 1)));
}

int main(void) {
    int susceptible = 0, ill = 0;
    for (int day = 0; day < DAYS; day++) {
#pragma omp parallel for
        for (int agent = 0; agent < AGENTS; agent++) {
            states[(day + 1) % 2][agent] = next_state(states[day % 2], agent, day);
        }
    }
    for (int agent = 0; agent < AGENTS; agent++) {
        susceptible += states[DAYS % 2][agent] == SUSCEPTIBLE;
        ill += states[DAYS % 2][agent] > 0;
    }
    printf("%d susceptible, %d ill, %d recovered\n", susceptible, ill, AGENTS - susceptible - ill);
    return 0;
}
