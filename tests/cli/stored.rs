//! What releases have stored still opens. The samples were written by the released programs themselves.

use crate::sandbox::{Run, Sandbox};

#[test]
fn files_of_version_1_verify_by_their_manifests() {
    for name in ["streams.npy", "part-1.txt", "words.be"] {
        let path = format!("{}/tests/data/stored-v1/{name}", env!("CARGO_MANIFEST_DIR"));
        let length = std::fs::metadata(&path).unwrap().len();
        let run = Run::of(name, Sandbox::new().leapstream("verify").arg(path));
        run.ok().prints(&format!("OK: all {length} bytes match the manifest's request and hash"));
    }
}
