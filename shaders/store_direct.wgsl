// For lanes whose items lie side by side, so that their stores coalesce as they are.

@compute @workgroup_size(GROUP)
fn main(@builtin(global_invocation_id) id: vec3<u32>, @builtin(num_workgroups) groups: vec3<u32>) {
    let span = take_place(id.y * groups.x * GROUP + id.x);
    if walk.saving != 0 {
        return;
    }
    var index = span.first;
    let step = walk.pitch * ITEM_WORDS;
    var at = walk.first_word + span.first * ITEM_WORDS;
    var turn = 0u;
    while turn < span.items {
        start_block(turn);
        let block_end = min(turn + BLOCK, span.items);
        for (; turn < block_end; turn++) {
            let item = encode(next(turn));
            out[at] = item.x;
            if ITEM_WORDS == 2 {
                out[at + 1] = item.y;
            }
            at += step;
        }
    }
}
