//! The machine's adapters, and the choice of one.

use std::fmt;

use super::drivers::with_drivers;
use crate::error::{Error, Reason, Result, refuse};

/// A GPU, or a program that stands in for one, as one graphics API presents it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Adapter {
    /// The name that its driver gives it.
    pub name: String,
    /// `vulkan`, `metal` or `dx12`.
    pub api: &'static str,
    /// The driver's name and version, as far as it tells them.
    pub driver: String,
    /// Whether it runs shaders on the CPU, so that its speed says nothing about a GPU.
    pub software: bool,
    /// The PCI numbers of its maker and its model. Metal gives zeros.
    model: (u32, u32),
    /// The adapter's place on the PCI bus; empty if that is unknown.
    slot: String,
}

impl Adapter {
    pub(super) fn new(info: &wgpu::AdapterInfo) -> Self {
        Self {
            name: info.name.clone(),
            api: info.backend.to_str(),
            driver: format!("{} {}", info.driver, info.driver_info).trim().to_owned(),
            software: info.device_type == wgpu::DeviceType::Cpu,
            model: (info.vendor, info.device),
            slot: info.device_pci_bus_id.clone(),
        }
    }

    /// Whether `other` is this device as another graphics API presents it, perhaps under another name.
    pub(crate) fn is_twin_of(&self, other: &Self) -> bool {
        let is_same_model = self.name == other.name || (self.model == other.model && self.model != (0, 0));
        let may_share_slot = self.slot.is_empty() || other.slot.is_empty() || self.slot == other.slot;
        self.api != other.api && is_same_model && may_share_slot
    }
}

impl fmt::Display for Adapter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let software = if self.software { ", a software adapter" } else { "" };
        write!(f, "{} on {}{software}", self.name, self.api)
    }
}

/// The machine's adapters: discrete GPUs first, software last. An adapter's number is its place in
/// this list, from 0. The first call loads the graphics drivers, which takes a moment.
pub fn adapters() -> Vec<Adapter> {
    with_drivers(|drivers| describe(&drivers.adapters))
}

fn describe(adapters: &[wgpu::Adapter]) -> Vec<Adapter> {
    adapters.iter().map(|adapter| Adapter::new(&adapter.get_info())).collect()
}

/// The number of the adapter with that number or name, or else 0.
pub(super) fn find(adapters: &[wgpu::Adapter], wanted: Option<&str>) -> Result<usize> {
    choose(&describe(adapters), wanted)
}

fn choose(adapters: &[Adapter], wanted: Option<&str>) -> Result<usize> {
    if adapters.is_empty() {
        let limited =
            std::env::var("WGPU_BACKEND").map(|apis| format!(" (WGPU_BACKEND allows only {apis:?})"));
        return Err(Error::system(format!(
            "no GPU adapter was found{}. Install a Vulkan, Metal or DirectX 12 driver (on Debian and Ubuntu, \
             mesa-vulkan-drivers), or use a CPU backend, which gives the same bytes",
            limited.unwrap_or_default()
        ))
        .because(Reason::Unavailable));
    }
    let Some(wanted) = wanted else { return Ok(0) };
    if let Ok(number) = wanted.parse()
        && number < adapters.len()
    {
        return Ok(number);
    }
    let named = named(adapters, wanted);
    let Some(&first) = named.first() else {
        refuse!(
            Unavailable,
            "no adapter has the number or name {wanted:?}; there are:{}",
            numbered(adapters)
        );
    };
    // One GPU appears once for each graphics API.
    let is_like_first =
        |other: &Adapter| other.name == adapters[first].name || other.is_twin_of(&adapters[first]);
    if !named.iter().all(|&other| is_like_first(&adapters[other])) {
        refuse!("{wanted:?} is in the names of several adapters; give a number:{}", numbered(adapters));
    }
    Ok(first)
}

/// The numbers of the adapters with `text` in their names.
fn named(adapters: &[Adapter], text: &str) -> Vec<usize> {
    // Small numbers are in most names, and must not pick one by accident.
    let may_be_name = text.len() > 2 || text.chars().any(char::is_alphabetic);
    if !may_be_name {
        return Vec::new();
    }
    let text = text.to_lowercase();
    (0..adapters.len()).filter(|&number| adapters[number].name.to_lowercase().contains(&text)).collect()
}

/// A line for each adapter, to end a message with.
fn numbered(adapters: &[Adapter]) -> String {
    adapters.iter().enumerate().map(|(number, adapter)| format!("\n  {number}  {adapter}")).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn adapter(name: &str, api: &'static str) -> Adapter {
        let (driver, slot) = Default::default();
        Adapter { name: name.into(), api, driver, software: false, model: (0, 0), slot }
    }

    #[test]
    fn a_card_is_known_again_through_another_api() {
        let card = |name, api, slot: &str| Adapter {
            model: (0x1002, 0x73bf),
            slot: slot.into(),
            ..adapter(name, api)
        };
        let vulkan = card("Radeon RX 6800 (RADV NAVI21)", "vulkan", "0000:03:00.0");
        let direct = card("Radeon RX 6800", "dx12", "0000:03:00.0");
        assert!(vulkan.is_twin_of(&direct));
        assert!(!vulkan.is_twin_of(&card("Radeon RX 6800", "dx12", "0000:04:00.0")));
        assert!(!vulkan.is_twin_of(&card("Radeon RX 6800", "vulkan", "")));
        assert!(adapter("Apple M2", "metal").is_twin_of(&adapter("Apple M2", "vulkan")));
        assert!(!adapter("Apple M2", "metal").is_twin_of(&adapter("llvmpipe", "vulkan")));
        assert_eq!(choose(&[vulkan, direct], Some("radeon")).unwrap(), 0);
    }

    #[test]
    fn chooses_by_number_or_by_part_of_a_name() {
        let adapters = [
            adapter("GeForce RTX 4090", "vulkan"),
            adapter("GeForce RTX 4090", "dx12"),
            adapter("GeForce GTX 1650", "vulkan"),
        ];
        for (wanted, number) in [(None, 0), (Some("1"), 1), (Some("rtx"), 0), (Some("1650"), 2)] {
            assert_eq!(choose(&adapters, wanted).unwrap(), number);
        }
        for wanted in ["4", "", "radeon", "geforce"] {
            let error = choose(&adapters, Some(wanted)).unwrap_err();
            assert!(error.is_bad_request());
            assert!(error.to_string().contains("2  GeForce GTX 1650"), "{error}");
        }
        assert!(!choose(&[], None).unwrap_err().is_bad_request());
    }
}
