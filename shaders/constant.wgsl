// No generator at all: the yardstick for what the rest of the pipeline costs.

fn start() {}

fn jump(entry: u32) {}

fn next(turn: u32) -> U64 {
    return ONE64;
}
