//! `leapstream devices`, and what the GPU drivers need before any command.

use serde_json::{Value, json};

use super::{Outcome, console, layout};
use crate::{Backend, Engine, Result};

#[derive(clap::Args)]
pub struct Args {
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<Outcome> {
    let auto = Engine::default();
    let adapters = adapters();
    let backends: Vec<_> = Backend::on_this_cpu().into_iter().map(Backend::name).collect();
    if args.json {
        let cpu = json!({ "backends": backends, "auto": auto.backend().name(), "threads": auto.threads() });
        console::print_json(&json!({ "cpu": cpu, "adapters": adapters }))?;
        return Ok(Outcome::Done);
    }
    let cpu = format!(
        "CPU backends: {} (auto is {}), {} threads",
        backends.join(" "),
        auto.backend(),
        auto.threads()
    );
    let gpu = if !adapters.is_empty() {
        let mut rows = vec![layout::heading(&["device", "name", "kind", "api", "driver"])];
        rows.extend(adapters.iter().map(cells));
        layout::table(&rows, &[0])
    } else if cfg!(feature = "gpu") {
        "No GPU adapter was found; one needs a Vulkan, Metal or DirectX 12 driver.\n".into()
    } else {
        "This build has no GPU backend; it needs the cargo feature gpu.\n".into()
    };
    console::print(format_args!("{cpu}\n\n{gpu}"))?;
    Ok(Outcome::Done)
}

fn cells(adapter: &Value) -> Vec<String> {
    let text = |key: &str| adapter[key].as_str().unwrap_or_default().to_owned();
    let kind = match adapter["same_as"].as_u64() {
        Some(first) => format!("same as {first}"),
        None if adapter["software"] == true => "software".into(),
        None => "hardware".into(),
    };
    vec![adapter["device"].to_string(), text("name"), kind, text("api"), text("driver")]
}

fn adapters() -> Vec<Value> {
    #[cfg(feature = "gpu")]
    {
        let all = crate::gpu::adapters();
        let row = |(device, adapter): (usize, &crate::gpu::Adapter)| {
            let crate::gpu::Adapter { name, api, driver, software, .. } = adapter;
            let same_as = all[..device].iter().position(|earlier| earlier.is_twin_of(adapter));
            json!({
                "device": device, "name": name, "api": api, "driver": driver, "software": software, "same_as": same_as,
            })
        };
        all.iter().enumerate().map(row).collect()
    }
    #[cfg(not(feature = "gpu"))]
    Vec::new()
}

/// Outside a desktop session, the Mesa layer that ranks GPUs by their displays prints errors that mean
/// nothing. This turns it off there, and must come before the program's first thread.
#[allow(unsafe_code)]
pub fn hush_mesa() {
    let unset = |name| std::env::var_os(name).is_none();
    if cfg!(all(feature = "gpu", target_os = "linux"))
        && unset("XDG_RUNTIME_DIR")
        && unset("MESA_VK_DEVICE_SELECT")
    {
        // SAFETY: `main` calls this first, so no other thread can be reading the environment.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
    }
}
