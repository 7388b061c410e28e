//! What releases have stored still opens. The samples were written by the released programs themselves.

use crate::sandbox::Sandbox;

#[test]
fn files_of_version_1_verify_by_their_manifests() {
    for name in ["streams.npy", "part-1.txt", "words.be"] {
        let path = format!("{}/tests/data/stored-v1/{name}", env!("CARGO_MANIFEST_DIR"));
        let status = Sandbox::new().leapstream("verify").arg(path).output().unwrap().status;
        assert!(status.success(), "{name}");
    }
}
