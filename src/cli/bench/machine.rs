//! What machine this is.

use super::record::Machine;
use crate::Engine;

pub fn describe() -> Machine {
    let cpu = match cpu_name() {
        Some(name) => name.split_whitespace().collect::<Vec<_>>().join(" "),
        None => "an unknown CPU".into(),
    };
    Machine {
        cpu,
        threads: Engine::default().threads(),
        os: std::env::consts::OS.into(),
        architecture: std::env::consts::ARCH.into(),
        adapters: Vec::new(),
    }
}

#[cfg(target_arch = "x86_64")]
fn cpu_name() -> Option<String> {
    // These three leaves of CPUID hold the brand string, padded with zeros.
    let leaves = (0x8000_0002..=0x8000_0004).map(std::arch::x86_64::__cpuid);
    let bytes = leaves.flat_map(|leaf| [leaf.eax, leaf.ebx, leaf.ecx, leaf.edx]).flat_map(u32::to_le_bytes);
    String::from_utf8(bytes.take_while(|&byte| byte != 0).collect()).ok()
}

/// Each system has a program that knows the names of Arm's cores.
#[cfg(not(target_arch = "x86_64"))]
fn cpu_name() -> Option<String> {
    let ask = |program: &str, args: &[&str], label: &str| {
        let answer = std::process::Command::new(program).args(args).env("LC_ALL", "C").output().ok()?;
        let answer = String::from_utf8(answer.stdout).ok()?;
        answer.lines().find_map(|line| line.strip_prefix(label)).map(str::to_owned)
    };
    if cfg!(windows) {
        let key = r"HKLM\HARDWARE\DESCRIPTION\System\CentralProcessor\0";
        return ask("reg", &["query", key, "/v", "ProcessorNameString"], "    ProcessorNameString    REG_SZ");
    }
    ask("lscpu", &[], "Model name:").or_else(|| ask("sysctl", &["-n", "machdep.cpu.brand_string"], ""))
}
