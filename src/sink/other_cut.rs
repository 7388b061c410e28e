//! A shard's own file never replaces a part that was cut another way. A job array that is submitted again for
//! some of its tasks numbers them from 0, and would overwrite parts that are done.

use std::fs::{self, File};
use std::io::{self, BufReader};
use std::path::Path;

use super::disk::is_gone;
use super::ordered;
use super::part::FilePart;
use crate::error::{Error, Result, refuse};
use crate::format::count_lines;
use crate::plan::Shard;

/// Refuses to write `part` over a file that holds other items of the output.
pub(super) fn check_spared(part: &FilePart, shard: Shard, target: &Path) -> Result<()> {
    let failed = |cause: &io::Error| Error::io(format_args!("cannot read {}", target.display()), cause);
    let len = match fs::metadata(target) {
        Err(cause) if is_gone(&cause) => return Ok(()),
        about => about.map_err(|cause| failed(&cause))?.len(),
    };
    let has_same_length = match part.len() {
        Some(own) => own == len.into(),
        None => {
            let lines = File::open(target).and_then(|file| count_lines(BufReader::new(file)));
            let header_lines = count_lines(part.header).expect("it is in memory");
            lines.map_err(|cause| failed(&cause))? == header_lines + part.items()
        }
    };
    // Parts of different cuts can be equally long only if they have about as few items as there are shards.
    let has_same_start = || -> Result<bool> {
        if part.items() > shard.count().saturating_mul(2) {
            return Ok(true);
        }
        let mut own = Vec::new();
        ordered::write(part, &mut own, failed)?;
        Ok(own == fs::read(target).map_err(|cause| failed(&cause))?)
    };
    if len > 0 && !(has_same_length && has_same_start()?) {
        refuse!(
            Options,
            "{} is not part {shard} of such an output, so it is kept. To run some shards again, give each the \
             I/N that it had at first; to start afresh, remove the old parts",
            target.display().to_string()
        );
    }
    Ok(())
}
