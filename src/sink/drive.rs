//! Whole drives and partitions, and the guards that keep a mistyped name from wiping one.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::output::Output;
use crate::error::{Result, refuse};
use crate::message::option;
use crate::os;
use crate::plan::Plan;

/// Every file system keeps a record of itself within so many bytes of its start.
const HEAD: u64 = 1 << 20;
const SMALLEST_SECTOR: usize = 512;

/// What a drive holds if these bytes are at this offset, from each format's specification.
const SIGNATURES: [(&str, usize, &[u8]); 15] = [
    ("a partition table", 512, b"EFI PART"),
    ("a partition table", 4096, b"EFI PART"),
    ("an NTFS file system", 3, b"NTFS    "),
    ("an exFAT file system", 3, b"EXFAT   "),
    ("a partition table or a FAT file system", 510, b"\x55\xaa"),
    ("an ext file system", 1080, b"\x53\xef"),
    ("an XFS file system", 0, b"XFSB"),
    ("a Btrfs file system", 65_600, b"_BHRfS_M"),
    ("an APFS file system", 32, b"NXSB"),
    ("a SquashFS file system", 0, b"hsqs"),
    ("an ISO 9660 file system", 32_769, b"CD001"),
    ("an encrypted volume", 0, b"LUKS\xba\xbe"),
    ("an LVM volume", 512, b"LABELONE"),
    ("a part of a RAID array", 4096, b"\xfc\x4e\x2b\xa9"),
    ("a swap area", 4086, b"SWAPSPACE2"),
];

/// A drive that may be written.
#[derive(Debug)]
pub(super) struct Drive {
    pub len: u64,
    /// While this is open, Linux lets nobody mount the drive.
    _claim: File,
}

impl Drive {
    /// `None` if `file`, which is the open `output`, is no drive.
    pub fn claim(output: &Output, file: &File) -> Result<Option<Self>> {
        let failed = |cause| output.error(&cause);
        let Some(len) = os::drive_len(file).map_err(failed)? else { return Ok(None) };
        let claim = match os::claim_drive(output.path().unwrap_or(Path::new("/dev/stdout"))) {
            Err(cause) if cause.kind() == io::ErrorKind::ResourceBusy => refuse!(
                Options,
                "{} or a part of it is mounted or otherwise in use; if it is the drive that you mean, unmount it first",
                output.name()
            ),
            claim => claim.map_err(failed)?,
        };
        if !output.overwrite {
            let mut head = Vec::new();
            (&claim).take(HEAD).read_to_end(&mut head).map_err(failed)?;
            if let Some(contents) = contents(&head) {
                refuse!(
                    Options,
                    "{} holds {contents}, which writing would destroy; if it is the drive that you mean, give {}",
                    output.name(),
                    option("overwrite")
                );
            }
        }
        Ok(Some(Self { len, _claim: claim }))
    }

    /// Refuses a plan that has the drive only in part, or whose `len` bytes do not fit.
    pub fn check_plan(&self, plan: &Plan, len: u128, output: &Output) -> Result<()> {
        if plan.shard().is_some_and(|shard| shard.count() > 1) && output.path().is_some() {
            refuse!(Options, "shards cannot share the drive {}; write it in one run", output.name());
        }
        if len > self.len.into() {
            let cause = format!("it needs {len} bytes, and the drive has {}", self.len);
            return Err(output.error(&io::Error::new(io::ErrorKind::StorageFull, cause)));
        }
        Ok(())
    }
}

/// What the drive that starts with `head` holds, unless it is blank or has random data.
fn contents(head: &[u8]) -> Option<&'static str> {
    let is_there =
        |offset: usize, bytes: &[u8]| head.get(offset..).is_some_and(|rest| rest.starts_with(bytes));
    let known = SIGNATURES.iter().find(|&&(_, offset, bytes)| is_there(offset, bytes));
    // The records of any other format have blank sectors before or between them, as random data has not.
    let is_blank = |sector: &&[u8]| sector.iter().all(|&byte| byte == 0);
    let mut from_first_blank = head.chunks(SMALLEST_SECTOR).skip_while(|sector| !is_blank(sector));
    let has_records = from_first_blank.any(|sector| !is_blank(&sector));
    known.map(|&(name, ..)| name).or(has_records.then_some("what looks like a file system"))
}

#[cfg(feature = "cli")]
impl Output {
    /// The size of the drive that it names, if it names one. No pipe is opened, since that would block.
    pub(crate) fn drive_len(&self) -> Option<u64> {
        let path = self.path().filter(|path| os::may_be_drive(path))?;
        os::drive_len(&File::open(path).ok()?).ok()?
    }
}
