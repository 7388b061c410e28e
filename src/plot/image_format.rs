//! The kinds of file that a picture can become.

use std::path::Path;

use super::Picture;
use super::raster::Raster;
use super::svg::Svg;
use crate::error::{Error, Result, refuse};
use crate::spec::named;

/// A kind of picture file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ImageFormat {
    /// Pixels.
    Png,
    /// Shapes and text, which stay sharp at any size.
    Svg,
}

named!(ImageFormat, "image format": Png = "png", Svg = "svg");

impl ImageFormat {
    /// The format that a file's name ends in, in any letter case.
    ///
    /// # Errors
    /// If the name has any other ending, or none.
    pub(crate) fn of_path(path: &Path) -> Result<Self> {
        let ending = path.extension().unwrap_or_default();
        match Self::ALL.iter().find(|format| ending.eq_ignore_ascii_case(format.name())) {
            Some(&format) => Ok(format),
            None => refuse!("{path:?} ends in neither .png nor .svg; rename it"),
        }
    }
}

impl Picture {
    /// The bytes of a file in this format.
    ///
    /// # Errors
    /// If the PNG encoder fails.
    pub fn encode(&self, format: ImageFormat) -> Result<Vec<u8>> {
        match format {
            ImageFormat::Png => Raster::new(&self.0)
                .to_png()
                .map_err(|cause| Error::system(format!("cannot encode the PNG: {cause}"))),
            ImageFormat::Svg => Ok(Svg(&self.0).to_string().into_bytes()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ending_chooses_in_any_letter_case() {
        let format_of = |name: &str| ImageFormat::of_path(Path::new(name));
        assert_eq!(format_of("pairs.png").unwrap(), ImageFormat::Png);
        assert_eq!(format_of("pairs.png.SvG").unwrap(), ImageFormat::Svg);
        for name in ["pairs.jpg", "png", "pairs.svg/next", ""] {
            let message = format_of(name).unwrap_err().to_string();
            assert_eq!(message, format!(r#""{name}" ends in neither .png nor .svg; rename it"#));
        }
    }

    #[test]
    fn each_format_begins_with_its_signature() {
        let picture = Picture::bars("title", "detail", "GB/s", &[]).unwrap();
        assert!(picture.encode(ImageFormat::Png).unwrap().starts_with(b"\x89PNG\r\n\x1a\n"));
        assert!(picture.encode(ImageFormat::Svg).unwrap().starts_with(b"<svg "));
    }
}
