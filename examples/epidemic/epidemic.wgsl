// One day of the epidemic of epidemic.py. It follows the text of `leapstream include wgsl`.

const SEED = vec2(2027u, 0u);
const SIDE = 1024u;
const SUSCEPTIBLE = 0;
const RECOVERED = -1;

// For an ill agent, the days that it has left.
@group(0) @binding(0) var<storage, read> state: array<i32>;
@group(0) @binding(1) var<storage, read_write> next: array<i32>;
@group(0) @binding(2) var<uniform> day: u32;

fn is_ill(row: u32, column: u32) -> f32 {
    return f32(state[row % SIDE * SIDE + column % SIDE] > 0);
}

fn next_state(agent: u32) -> i32 {
    if state[agent] != SUSCEPTIBLE {
        return select(RECOVERED, state[agent] - 1, state[agent] > 1);
    }
    let row = agent / SIDE;
    let column = agent % SIDE;
    let ill_neighbours = is_ill(row - 1, column) + is_ill(row + 1, column) + is_ill(row, column - 1) + is_ill(row, column + 1);
    let risk = select(1.0 / 1024, ill_neighbours * 0.25, day > 0);
    if risk == 0 || leapstream_philox_f32(SEED, vec2(agent, 0), vec2(2 * day, 0)) >= risk {
        return SUSCEPTIBLE;
    }
    return 1 + i32(4 * leapstream_exponential(leapstream_philox_u32(SEED, vec2(agent, 0), vec2(2 * day + 1, 0))));
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    next[id.x] = next_state(id.x);
}
