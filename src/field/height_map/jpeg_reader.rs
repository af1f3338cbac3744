//! JPEG pictures, which count by their brightness.

use jpeg_decoder::{Decoder, Error, PixelFormat};

use super::{
    HeightMapError,
    raster::{Raster, brightness, widened},
};

pub fn read(bytes: &[u8]) -> Result<Raster, HeightMapError> {
    let mut decoder = Decoder::new(bytes);
    decoder.read_info().map_err(explain)?;
    let about = decoder.info().ok_or(HeightMapError::NoPixels)?;
    let mut raster = Raster::black(about.width.into(), about.height.into())?;
    let channels = match about.pixel_format {
        PixelFormat::L8 => 1,
        PixelFormat::RGB24 => 3,
        _ => return Err(HeightMapError::OtherFormat("a JPEG that is neither grey nor RGB in 8 bits")),
    };
    for (sample, pixel) in raster.samples.iter_mut().zip(decoder.decode().map_err(explain)?.chunks_exact(channels)) {
        *sample = brightness(&[0, channels / 2, channels - 1].map(|channel| widened(pixel[channel])));
    }
    Ok(raster.of_eight_bits())
}

fn explain(error: Error) -> HeightMapError {
    match error {
        Error::Io(_) => HeightMapError::Truncated("JPEG"),
        other => HeightMapError::Damaged { format: "JPEG", cause: format!("{:.200}", other.to_string()) },
    }
}
