//! Whole drives, and disks that are damaged behind the cache's back. Loop devices play them, so `tools/check-drives`
//! runs these as root.

use std::fs::File;
use std::os::unix::fs::FileExt;

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

/// A loop device over the file `image`, which its sandbox may mount at `disk`.
struct Drive {
    sandbox: Sandbox,
    name: String,
}

impl Drive {
    fn new(size: &str) -> Self {
        let sandbox = Sandbox::new();
        let attached =
            sandbox.shell(&format!("truncate -s {size} image; mkdir disk; losetup --find --show image")).ok();
        Self { name: attached.text().trim().to_owned(), sandbox }
    }

    fn shell(&self, script: &str) -> crate::sandbox::Run {
        self.sandbox.shell(&script.replace("DRIVE", &self.name))
    }

    fn mounted(size: &str) -> Self {
        let drive = Self::new(size);
        drive
            .shell("mkfs.ext4 -q -b 4096 -O ^has_journal -E lazy_itable_init=0 DRIVE; mount DRIVE disk")
            .ok();
        drive
    }

    /// Overwrites the place that holds `old`, where no cache of the device or of its files sees it.
    fn damage(&self, old: &[u8], new: &[u8]) {
        let place = memchr::memmem::find(&self.sandbox.read("image"), &old[..64]).unwrap();
        let image = File::options().write(true).open(self.sandbox.path("image")).unwrap();
        image.write_all_at(new, place as u64).unwrap();
    }
}

impl Drop for Drive {
    fn drop(&mut self) {
        self.shell("umount disk || true; losetup --detach DRIVE");
    }
}

#[test]
#[ignore = "needs root"]
fn damage_under_a_cached_file_is_named_in_three_places() {
    let drive = Drive::mounted("32M");
    drive.shell("leapstream generate philox --size 10MiB --manifest --sync -o disk/run; leapstream verify disk/run").ok();
    let good = drive.sandbox.read("disk/run");
    drive.damage(&good[1 << 20..], &[0; 8192]);
    drive.damage(&good[5_000_000..], &[good[5_000_000] ^ 4]);
    drive.damage(&good[9 << 20..], &good[2 << 20..][..4096]);
    assert!(drive.sandbox.read("disk/run") == good, "the cache hides the damage from a plain read");

    let report = drive.shell("leapstream verify disk/run --json").exits(1).json();
    let expected = json!([
        { "offset": "1048576", "length": "8192", "kind": "zeros" },
        { "offset": "5000000", "length": "1", "kind": "flipped-bits", "bits": "1" },
        { "offset": "9437184", "length": "4096", "kind": "misplaced", "source": "2097152" },
    ]);
    assert_eq!((&report["damage"], &report["read_from"]), (&expected, &Value::from("disk")));
}

#[test]
#[ignore = "needs root"]
fn it_goes_on_past_what_a_disk_cannot_read() {
    let drive = Drive::mounted("32M");
    // The device is cut under its file system, and answers with errors from there on.
    let script = "leapstream generate philox --size 20MiB --manifest --sync -o disk/run; sync -f disk
        truncate -s 16M image; losetup --set-capacity DRIVE; leapstream verify disk/run --json";
    let report = drive.shell(script).exits(1).json();
    let number = |value: &Value| value.as_str().unwrap().parse::<u64>().unwrap();
    assert_eq!(report["fault"], "unreadable");
    assert!(report["damage"].as_array().unwrap().iter().all(|stretch| stretch["kind"] == "unreadable"));
    assert!((4 << 20..20 << 20).contains(&number(&report["damaged_bytes"])), "{report}");
}

#[test]
#[ignore = "needs root"]
fn a_drive_gives_the_length_and_may_be_longer_than_the_request() {
    let drive = Drive::new("9437696");
    drive.shell("leapstream generate philox -o DRIVE").ok().says("wrote 9437696 bytes");
    drive.shell("leapstream generate philox --size 9437696 | cmp - image").ok();
    drive.shell("leapstream verify DRIVE philox").ok().prints("all 9437696 bytes");
    drive.shell("leapstream generate vax -n 1001 -o DRIVE; leapstream verify DRIVE vax -n 1001").ok();
    drive.shell("leapstream verify DRIVE philox").exits(1).prints("4004  other data");
    drive.shell("leapstream generate vax --size 10MiB -o DRIVE").exits(3).says("the drive has 9437696");
    drive.shell("leapstream generate vax --shard 1/2 -o DRIVE").refused("shards cannot share");
}

#[test]
#[ignore = "needs root"]
fn a_drive_that_holds_something_is_spared() {
    let drive = Drive::mounted("8M");
    drive.shell("leapstream generate vax -o DRIVE --overwrite").refused("is mounted");
    drive.shell("umount disk").ok();
    for (make, contents) in [
        ("true", "an ext file system"),
        ("echo type=83 | sfdisk -q --no-reread --no-tell-kernel DRIVE", "a partition table"),
        ("mkswap DRIVE", "a swap area"),
        ("mkfs.minix DRIVE", "what looks like a file system"),
    ] {
        drive.shell(&format!("{make}; blockdev --flushbufs DRIVE")).ok();
        let before = drive.sandbox.read("image");
        for write in
            ["generate vax -o DRIVE", "generate vax -n 9 > DRIVE", "convert image --from binary -o DRIVE"]
        {
            drive.shell(&format!("leapstream {write}")).refused(contents);
        }
        assert!(drive.sandbox.read("image") == before);
        drive.shell("leapstream generate vax -o DRIVE --overwrite; leapstream verify DRIVE vax; blkdiscard -fz DRIVE").ok();
    }
}

#[test]
fn a_file_in_memory_says_nothing_of_a_disk() {
    let inside = "mount -t tmpfs none disk; leapstream generate vax -n 9 --manifest -o disk/out; leapstream verify disk/out";
    let run = Sandbox::new().shell(&format!("mkdir disk; unshare --map-root-user --mount sh -ec '{inside}'"));
    run.ok().prints("says nothing of the disk");
}
