// For invocations that each make consecutive cells of a stream. A team of TEAM invocations swaps cells through
// workgroup memory, so that in one store it writes TEAM consecutive cells of one member: a cache line. Where a
// few streams are interleaved, members are TEAM_STRIDE apart, and the teams of all streams fill a line together.
//
// A team has a square of slots, and each member makes a burst of TEAM cells between two barriers. One burst
// goes into the member's row, and the next into its column. So the slot that a member is about to write holds
// a cell of the burst before that it is to store, and no other member touches it meanwhile.

var<workgroup> slots: array<Cell, GROUP * TEAM>;
var<workgroup> spans: array<Span, GROUP>;

@compute @workgroup_size(GROUP)
fn main(
    @builtin(global_invocation_id) id: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
    @builtin(local_invocation_index) me: u32,
) {
    spans[me] = take_place(id.y * groups.x * GROUP + id.x);
    start_trips();
    start_batch();
    let member = me / TEAM_STRIDE % TEAM;
    let first_member = me - member * TEAM_STRIDE;
    var made = 0u;
    for (; made < walk.cells + TEAM; made += TEAM) {
        workgroupBarrier();
        let in_column = made / TEAM % 2 == 1;
        // In the first burst this wraps round, and nothing is stored.
        let to_store = made - TEAM + member;
        for (var first = 0u; first < TEAM; first += TRIP_CELLS) {
            var words: Words;
            if made + first < walk.cells {
                words = make_trip();
            }
            for (var i = 0u; i < TRIP_CELLS; i++) {
                let other = first_member + (first + i) * TEAM_STRIDE;
                // The sum turns each row, which spreads a column over the banks of the memory.
                let slot = select(me, other, in_column) * TEAM + (member + first + i) % TEAM;
                let span = spans[other];
                if to_store < span.cells {
                    store(span.first + to_store * walk.pitch, slots[slot]);
                }
                slots[slot] = cell_of(words, i);
            }
        }
    }
    leave_mark(me, made >= walk.cells + TEAM);
}
