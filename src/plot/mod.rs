//! Pictures of random numbers, as PNG or SVG. They need no font or library on the machine.
//!
//! ```
//! use leapstream::plot::{Count, ImageFormat, Picture, Zoom};
//! use leapstream::quality::Data;
//!
//! let weyl = Data::from_words((0..1000u32).map(|i| i.wrapping_mul(0x9e37_79b9)).collect());
//! let picture = Picture::pairs("a Weyl sequence", &weyl, Count::Exactly(1000), Zoom::NONE)?;
//! assert!(picture.encode(ImageFormat::Svg)?.starts_with(b"<svg"));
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

/// A finished picture. In each constructor, `subject` names the numbers for the title.
#[derive(Clone, Debug)]
pub struct Picture(Canvas);
