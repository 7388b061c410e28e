// For lanes that each make a run of consecutive items. A workgroup gathers BURST words from each lane
// and stores them transposed, so that neighbouring invocations write neighbouring words.

const BURST_ITEMS = BURST / ITEM_WORDS;
// The spare word puts the lanes' bursts in different memory banks.
const BURST_PITCH = BURST + 1;

var<workgroup> bursts: array<u32, GROUP * BURST_PITCH>;
var<workgroup> spans: array<Span, GROUP>;

@compute @workgroup_size(GROUP)
fn main(
    @builtin(global_invocation_id) id: vec3<u32>,
    @builtin(num_workgroups) groups: vec3<u32>,
    @builtin(local_invocation_index) me: u32,
) {
    spans[me] = take_place(id.y * groups.x * GROUP + id.x);
    if walk.saving != 0 {
        return;
    }
    for (var turn = 0u; turn < walk.turns; turn += BURST_ITEMS) {
        for (var i = 0u; i < BURST_ITEMS; i++) {
            let item = encode(next(turn + i));
            bursts[me * BURST_PITCH + i * ITEM_WORDS] = item.x;
            if ITEM_WORDS == 2 {
                bursts[me * BURST_PITCH + i * ITEM_WORDS + 1] = item.y;
            }
        }
        workgroupBarrier();
        let word = me % BURST;
        let my_turn = turn + word / ITEM_WORDS;
        for (var i = 0u; i < BURST; i++) {
            let owner = me / BURST + i * (GROUP / BURST);
            let span = spans[owner];
            let index = span.first + my_turn * walk.pitch;
            if my_turn < walk.turns && index < span.end {
                out[walk.first_word + index * ITEM_WORDS + word % ITEM_WORDS] = bursts[owner * BURST_PITCH + word];
            }
        }
        workgroupBarrier();
    }
}
