// For lanes whose items lie side by side, so that their stores coalesce as they are.

@compute @workgroup_size(GROUP)
fn main(@builtin(global_invocation_id) id: vec3<u32>, @builtin(num_workgroups) groups: vec3<u32>) {
    let span = take_place(id.y * groups.x * GROUP + id.x);
    if walk.saving != 0 {
        return;
    }
    var index = span.first;
    for (var turn = 0u; turn < walk.turns && index < span.end; turn++) {
        let item = encode(next(turn));
        let at = walk.first_word + index * ITEM_WORDS;
        out[at] = item.x;
        if ITEM_WORDS == 2 {
            out[at + 1] = item.y;
        }
        index += walk.pitch;
    }
}
