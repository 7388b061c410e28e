"""An epidemic among a million agents on a torus. epidemic.c and epidemic.wgsl get the same answer.

Agent k draws from stream k of `philox`: on day d, position 2 d decides whether it falls ill, and 2 d + 1 for how long.
"""

import numpy as np

import leapstream

SEED, SIDE, DAYS = 2027, 1024, 60
SUSCEPTIBLE, RECOVERED = 0, -1

# For an ill agent, the days that it has left.
state = np.full((SIDE, SIDE), SUSCEPTIBLE)
for day in range(DAYS):
    ill = state > 0
    ill_neighbours = sum(np.roll(ill, step, axis).astype(int) for step in (-1, 1) for axis in (0, 1))
    risk = ill_neighbours / 4 if day > 0 else np.full(state.shape, 1 / 1024)
    exposed = np.flatnonzero((state == SUSCEPTIBLE) & (risk > 0))
    infected = exposed[leapstream.at("philox", exposed, 2 * day, seed=SEED, emit="f32") < risk.flat[exposed]]
    length = leapstream.at("philox", infected, 2 * day + 1, seed=SEED, dist="exponential", dtype=np.float32)
    state = np.where(state == 1, RECOVERED, state - ill)
    state.flat[infected] = 1 + (4 * length).astype(int)

print(f"{np.sum(state == SUSCEPTIBLE)} susceptible, {np.sum(state > 0)} ill, {np.sum(state == RECOVERED)} recovered")
