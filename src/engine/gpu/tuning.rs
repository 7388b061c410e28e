//! The choices that only a real card can settle. None changes a byte.

use crate::error::{Result, refuse};
use crate::number::{parse_count, parse_size};
use crate::spec::Spec;

const VARIABLE: &str = "LEAPSTREAM_TUNING";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Tuning {
    /// The most invocations in a workgroup.
    pub group: u32,
    /// The invocations that a chunk aims at on hardware: twice as many as fill the largest cards, since a
    /// chunk may be cut to half so as to end with a row.
    pub invocations: u64,
    /// The bytes that a team of `stores/staged.wgsl` writes at once, unless they are to follow from the shader.
    pub line: Option<u32>,
    /// The most bytes of a chunk that stays on the device.
    pub chunk: u64,
    /// Whether doubles that are read back are made on the device. Raw values take half the bytes on the bus.
    pub doubles_on_device: bool,
}

impl Default for Tuning {
    fn default() -> Self {
        Self { group: 128, invocations: 1 << 19, line: None, chunk: 1 << 30, doubles_on_device: false }
    }
}

impl Tuning {
    pub fn from_env() -> Result<Self> {
        Self::parse(&std::env::var_os(VARIABLE).unwrap_or_default().to_string_lossy())
    }

    /// From a list such as `group=256,line=64`.
    pub fn parse(list: &str) -> Result<Self> {
        let spec = Spec::parse(&format!("{VARIABLE}:{list}"))?;
        spec.allow(&["group", "invocations", "line", "chunk", "doubles"])?;
        let power_of_two = |key, parse: fn(&str) -> Result<u64>, least: u64, most: u64| {
            let Some(text) = spec.get(key) else { return Ok(None) };
            let number = parse(text).map_err(|cause| cause.about(format!("{key} in {VARIABLE}")))?;
            if !number.is_power_of_two() || !(least..=most).contains(&number) {
                refuse!("{key} in {VARIABLE} must be a power of two from {least} to {most}, not {number}");
            }
            Ok(Some(number))
        };
        let default = Self::default();
        Ok(Self {
            group: power_of_two("group", parse_count, 32, 1024)?.map_or(default.group, |group| group as u32),
            invocations: power_of_two("invocations", parse_count, 1 << 10, 1 << 24)?
                .unwrap_or(default.invocations),
            line: power_of_two("line", parse_size, 32, 256)?.map(|line| line as u32),
            chunk: power_of_two("chunk", parse_size, 1 << 20, 1 << 30)?.unwrap_or(default.chunk),
            doubles_on_device: match spec.get("doubles").map(str::to_lowercase).as_deref() {
                None | Some("host") => false,
                Some("device") => true,
                Some(other) => refuse!("doubles in {VARIABLE} must be host or device, not {other:?}"),
            },
        })
    }
}
