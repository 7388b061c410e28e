//! Pictures of random numbers, as PNG or SVG. They need no font or library on the machine.
//!
//! ```
//! use leapstream::plot::{Count, Picture, Zoom};
//! use leapstream::quality::Data;
//!
//! let weyl = Data::from_words((0..1000u32).map(|i| i.wrapping_mul(0x9e37_79b9)).collect());
//! let picture = Picture::pairs("a Weyl sequence", &weyl, Count::Exactly(1000), Zoom::NONE)?;
//! assert!(picture.to_svg().contains("999 pairs"));
//! # Ok::<(), leapstream::Error>(())
//! ```

mod autocorrelation;
mod axis;
mod bars;
mod bins;
mod bit_balance;
mod bitmap;
mod canvas;
mod count;
mod cycle;
mod font;
mod frame;
mod histogram;
mod image_format;
mod p_values;
mod pairs;
mod raster;
mod svg;
mod triples;
mod tuples;

use self::canvas::Canvas;
pub use self::count::Count;
pub use self::image_format::ImageFormat;
pub use self::pairs::Zoom;
use self::raster::Raster;
use self::svg::Svg;
use crate::error::{Error, Result};

/// A finished picture. In each constructor, `subject` names the numbers for the title.
#[derive(Clone, Debug)]
pub struct Picture(Canvas);

impl Picture {
    /// The bytes of a PNG file.
    ///
    /// # Errors
    /// If the encoder fails.
    ///
    /// ```
    /// # use leapstream::plot::Picture;
    /// # let picture = Picture::bars("Width", "of one value", "bits", &[("minstd".into(), 31.0)])?;
    /// assert!(picture.to_png()?.starts_with(b"\x89PNG"));
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn to_png(&self) -> Result<Vec<u8>> {
        Raster::new(&self.0)
            .to_png()
            .map_err(|cause| Error::system(format!("cannot encode the PNG: {cause}")))
    }

    /// The text of an SVG file.
    ///
    /// ```
    /// # use leapstream::plot::Picture;
    /// # let picture = Picture::bars("Width", "of one value", "bits", &[("minstd".into(), 31.0)])?;
    /// assert!(picture.to_svg().starts_with("<svg"));
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn to_svg(&self) -> String {
        Svg(&self.0).to_string()
    }
}
