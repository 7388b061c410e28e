//! What releases have stored still opens. The samples were written by the released programs themselves.

use crate::sandbox::{Run, Sandbox};

#[test]
fn files_of_every_version_verify_by_their_manifests() {
    let first = ["streams.npy", "part-1.txt", "words.be"];
    // Their requests would now be refused, or give other bytes.
    let of_old_defaults = ["coarse.bin", "run-0.txt", "even.bin", "overlapping.bin", "eicg.bin"];
    let names = first.into_iter().chain(of_old_defaults).map(|name| (1, name)).chain([(2, "fine.bin")]);
    for (version, name) in names {
        let path = format!("{}/tests/data/stored-v{version}/{name}", env!("CARGO_MANIFEST_DIR"));
        let length = std::fs::metadata(&path).unwrap().len();
        let run = Run::of(name, Sandbox::new().leapstream("verify").arg(path));
        run.ok().prints(&format!("OK: all {length} bytes match the manifest's request and hash"));
    }
}
