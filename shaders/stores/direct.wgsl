// For invocations whose cells lie side by side, so that neighbours fill a cache line with one store.

@compute @workgroup_size(GROUP)
fn main(
    @builtin(global_invocation_id) id: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
    @builtin(local_invocation_index) me: u32,
) {
    let span = take_place(id.y * groups.x * GROUP + id.x);
    start_trips();
    var index = span.first;
    let end = span.first + span.cells * walk.pitch;
    while index < end {
        start_batch();
        var trips = 0u;
        loop {
            let words = make_trip();
            for (var i = 0u; i < TRIP_CELLS; i++) {
                if i == 0 || index < end {
                    store(index, cell_of(words, i));
                }
                index += walk.pitch;
            }
            continuing {
                trips++;
                break if index >= end || (IS_BATCHED && trips == BATCH_TRIPS);
            }
        }
    }
    leave_mark(me, index >= end);
}
