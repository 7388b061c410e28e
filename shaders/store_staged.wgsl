// For lanes that each make a run of consecutive items. A workgroup gathers BURST words from each lane
// and stores them transposed, so that neighbouring invocations write neighbouring words.

const BURST_ITEMS = BURST / ITEM_WORDS;
// One more word puts the lanes' bursts in different memory banks. It holds the index of the burst's first
// item, which is below 2^27, above five bits that say how many of its items are wanted.
const BURST_PITCH = BURST + 1;

var<workgroup> bursts: array<u32, GROUP * BURST_PITCH>;

@compute @workgroup_size(GROUP)
fn main(
    @builtin(global_invocation_id) id: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
    @builtin(local_invocation_index) me: u32,
) {
    let span = take_place(id.y * groups.x * GROUP + id.x);
    if walk.saving != 0 {
        return;
    }
    let word = me % BURST;
    let offset = walk.first_word + word / ITEM_WORDS * walk.pitch * ITEM_WORDS + word % ITEM_WORDS;
    for (var turn = 0u; turn < walk.turns; turn += BURST_ITEMS) {
        for (var i = 0u; i < BURST_ITEMS; i++) {
            let item = encode(next(turn + i));
            bursts[me * BURST_PITCH + i * ITEM_WORDS] = item.x;
            if ITEM_WORDS == 2 {
                bursts[me * BURST_PITCH + i * ITEM_WORDS + 1] = item.y;
            }
        }
        let wanted = min(max(span.items, turn) - turn, BURST_ITEMS);
        bursts[me * BURST_PITCH + BURST] = ((span.first + turn * walk.pitch) << 5) | wanted;
        workgroupBarrier();
        for (var i = 0u; i < BURST; i++) {
            let burst = (me / BURST + i * (GROUP / BURST)) * BURST_PITCH;
            let label = bursts[burst + BURST];
            if word / ITEM_WORDS < (label & 31) {
                out[offset + (label >> 5) * ITEM_WORDS] = bursts[burst + word];
            }
        }
        workgroupBarrier();
    }
}
