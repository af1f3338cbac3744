//! Why a file is no height map.

use super::Encoding;

/// Whoever shows it adds the file's name.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum HeightMapError {
    #[error("the file is empty; export it again")]
    Empty,
    #[error(
        "it is not a PNG, a TIFF, a JPEG, an OpenEXR or an ASCII grid; save it as one of those, or if it is raw, name it .r16 or .raw"
    )]
    Unknown,
    #[error("it is {0}; save it as a PNG, with 16 bits if you can")]
    OtherFormat(&'static str),
    #[error("it is {0}; unpack it first")]
    Packed(&'static str),
    #[error("the {0} is cut short; copy or export it again")]
    Truncated(&'static str),
    #[error("the {format} is damaged ({cause}); copy or export it again")]
    Damaged { format: &'static str, cause: String },
    #[error("this kind of TIFF cannot be read ({0}); save it as greys of 8 bits or more, with Deflate, LZW or ZSTD")]
    UnsupportedTiff(String),
    #[error("it has no pixels; export it again")]
    NoPixels,
    #[error("it is {0} × {1} pixels, and the limit is 65,536 a side and 16,385² in all; scale it down or crop it")]
    TooLarge(u64, u64),
    #[error("a strip of the TIFF unpacks to more than the limit of 1 GiB; save it with one band, or in tiles")]
    StripTooLarge,
    #[error("there is not enough memory for it; scale it down or crop it")]
    NoMemory,
    #[error("every cell of it is marked as having no data; check the area that was exported")]
    NoData,
    #[error(
        "its {bytes} bytes are not a square of {bits}-bit pixels, so it is cut short or has another shape; \
         if it is whole, put its size in its name, like land_512x256.r16"
    )]
    NotSquare { bytes: usize, bits: usize },
    #[error("a file of its kind cannot have {}; change `encoding`, or leave it out", .0.described())]
    Lacks(Encoding),
    #[error(
        "its name says {width} × {height} pixels, of {pixel} bytes each, but it has {bytes} bytes; correct the name"
    )]
    WrongSizeInName { width: u64, height: u64, pixel: usize, bytes: usize },
    #[error("the grid's header needs `{0}` and a whole number; add that line")]
    MissingHeader(&'static str),
    #[error("`{text}` on line {line} is not a number; correct it")]
    NotANumber { text: String, line: usize },
    #[error("the grid has {found} values, but its header says {width} × {height}; export it again, or correct that")]
    WrongCount { found: usize, width: usize, height: usize },
}
