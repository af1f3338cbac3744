//! OpenEXR files, as terrain tools write them: one channel holds the heights, in any unit.

use std::io::Cursor;

use exr::{meta::MetaData, prelude::*};

use super::{HeightMapError, elevations::Elevations, raster::Raster};

/// The first of these that a file has is read, or else whichever comes first.
const HEIGHT_CHANNELS: [&str; 3] = ["R", "Y", "Z"];
/// All channels are unpacked together.
const MOST_SAMPLES: usize = 1 << 28;

pub fn read(bytes: &[u8]) -> std::result::Result<Raster, HeightMapError> {
    let headers = MetaData::read_from_buffered(bytes, false).map_err(explain)?.headers;
    let header = headers.first().ok_or(HeightMapError::NoPixels)?;
    let Vec2(width, height) = header.layer_size;
    let raster = Raster::black(width as u64, height as u64)?;
    if headers.len() > 1 || width * height * header.channels.list.len() > MOST_SAMPLES {
        return Err(HeightMapError::OtherFormat(
            "an OpenEXR with several parts, or with too many channels for its size",
        ));
    }
    let reader = exr::prelude::read().no_deep_data().largest_resolution_level().all_channels().first_valid_layer();
    let image = reader.all_attributes().non_parallel().from_buffered(Cursor::new(bytes)).map_err(explain)?;
    let channels = &image.layer_data.channel_data.list;
    let named = HEIGHT_CHANNELS.iter().find_map(|name| channels.iter().find(|channel| channel.name == **name));
    let mut values =
        named.or(channels.first()).ok_or(HeightMapError::NoPixels)?.sample_data.values_as_f32().map(f64::from);
    let mut elevations = Elevations::new(raster, None);
    for _ in 0..height {
        let mut row: Vec<_> = values.by_ref().take(width).collect();
        row.resize(width, f64::NAN);
        elevations.push_row(&mut row);
    }
    elevations.finish(None)
}

fn explain(error: Error) -> HeightMapError {
    match error {
        Error::Io(_) => HeightMapError::Truncated("OpenEXR"),
        Error::NotSupported(_) => HeightMapError::OtherFormat("an OpenEXR that is packed in a way that cannot be read"),
        other => HeightMapError::Damaged { format: "OpenEXR", cause: format!("{:.200}", other.to_string()) },
    }
}
