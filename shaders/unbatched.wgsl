// For a family of `jumping.wgsl` that makes each value by itself. The others define these three.

// Runs before the first trip, and if IS_BATCHED again after every BATCH_TRIPS.
fn start_batch() {}

fn start_trip() {}

fn end_trip() {
    jump_to_next_trip();
}
