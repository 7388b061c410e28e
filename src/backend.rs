//! Where items are computed.

use crate::error::{Result, refuse};
use crate::simd::Level;
use crate::spec::named;

/// Where items are computed. All give the same bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// The best instruction set of this CPU.
    #[default]
    Auto,
    /// The plain recurrences, a value at a time.
    Scalar,
    /// x86-64 with SSE4.2.
    Sse,
    /// x86-64 with AVX2 and FMA.
    Avx2,
    /// x86-64 with the AVX-512 of Ice Lake, Zen 4 and later.
    Avx512,
    /// AArch64.
    Neon,
    /// Compute shaders on Vulkan, Metal or DX12.
    Gpu,
}

named!(Backend, "backend": Auto = "auto", Scalar = "scalar", Sse = "sse", Avx2 = "avx2", Avx512 = "avx512", Neon = "neon", Gpu = "gpu");

impl Backend {
    /// The backends of this CPU, the best last.
    pub fn on_this_cpu() -> Vec<Self> {
        std::iter::once(None).chain(Level::available().iter().copied().map(Some)).map(Self::of).collect()
    }

    pub(crate) fn of(level: Option<Level>) -> Self {
        match level {
            None => Self::Scalar,
            #[cfg(target_arch = "x86_64")]
            Some(Level::Sse(_)) => Self::Sse,
            #[cfg(target_arch = "x86_64")]
            Some(Level::Avx2(_)) => Self::Avx2,
            #[cfg(target_arch = "x86_64")]
            Some(Level::Avx512(_)) => Self::Avx512,
            #[cfg(target_arch = "aarch64")]
            Some(Level::Neon(_)) => Self::Neon,
        }
    }

    /// The instruction set for the work that this backend does on the CPU.
    pub(crate) fn level(self) -> Result<Option<Level>> {
        let levels = Level::available();
        match self {
            Self::Auto | Self::Gpu => Ok(levels.last().copied()),
            Self::Scalar => Ok(None),
            _ => match levels.iter().copied().find(|&level| Self::of(Some(level)) == self) {
                Some(level) => Ok(Some(level)),
                None => {
                    let names: Vec<_> = Self::on_this_cpu().into_iter().map(Self::name).collect();
                    refuse!(
                        Unavailable,
                        "this CPU cannot run the {self} backend; it has {}",
                        names.join(", ")
                    )
                }
            },
        }
    }
}
