//! Minecraft's resource packs and Luanti's texture packs. One becomes a pack of our textures as it is read, so a world
//! keeps only what its blocks wear.

use std::{
    collections::BTreeMap,
    sync::{Arc, LazyLock},
};

use super::error::PackFault;
use crate::voxel::{Texture, TextureError, Textures, linear_to_srgb, srgb_to_linear};

/// A pack that has one of these is another game's.
const MARKS: [&str; 2] = ["pack.mcmeta", "texture_pack.conf"];
/// Minecraft has pictures of items under the same names, in other folders.
const MINECRAFT_FOLDERS: [&str; 2] = ["minecraft/textures/block/", "minecraft/textures/blocks/"];
/// Other games colour these as they draw them, so their pictures may be grey.
const GREEN: [&str; 8] = ["grass", "leaves", "needles", "willow_leaves", "palm_leaves", "tuft", "fern", "reeds"];
/// A picture is grey if its mean's weakest channel has this share of its strongest, in linear light.
const GREY: f32 = 0.6;

static SOURCES: LazyLock<BTreeMap<String, Vec<String>>> = LazyLock::new(|| {
    ron::from_str(include_str!("../../assets/texture_names.ron")).expect("texture_names.ron is valid")
});

pub fn is_mark(name: &str) -> bool {
    MARKS.iter().any(|mark| mark.eq_ignore_ascii_case(name))
}

/// The name that a file of such a pack goes by, if one of our textures may be taken from it.
pub fn wanted_name(file: &str) -> Option<String> {
    let file = file.to_lowercase();
    let name = file.rsplit('/').next()?.strip_suffix(".png")?;
    let is_of_minecraft =
        MINECRAFT_FOLDERS.iter().any(|folder| file.strip_prefix("assets/") == Some(&format!("{folder}{name}.png")));
    let is_of_luanti = !file.starts_with("assets/")
        && ["default_", "wool_", "farming_", "flowers_"].iter().any(|it| name.starts_with(it));
    let is_named = || SOURCES.values().flatten().flat_map(|source| source.split('+')).any(|part| part == name);
    ((is_of_minecraft || is_of_luanti) && is_named()).then(|| name.into())
}

/// The files of our pack, from the other's pictures by their [names](wanted_name). One that cannot be used is passed over,
/// unless none can.
pub fn converted(pictures: &BTreeMap<String, Arc<[u8]>>) -> Result<BTreeMap<String, Arc<[u8]>>, PackFault> {
    let mut files = BTreeMap::new();
    let mut fault = PackFault::NoBlockPictures;
    for (ours, sources) in &*SOURCES {
        let layers = |source: &String| source.split('+').map(|name| pictures.get(name)).collect::<Option<Vec<_>>>();
        let Some((source, layers)) = sources.iter().find_map(|source| Some((source, layers(source)?))) else {
            continue;
        };
        match picture(ours, &layers) {
            Ok(png) => _ = files.insert(format!("textures/{ours}.png"), png.into()),
            Err(cause) => fault = PackFault::Texture { file: format!("{source}.png"), cause },
        }
    }
    if files.is_empty() { Err(fault) } else { Ok(files) }
}

/// A PNG of the layers, the first lowest.
fn picture(ours: &str, layers: &[&Arc<[u8]>]) -> Result<Vec<u8>, TextureError> {
    let layers: Vec<_> = layers.iter().map(|&png| Texture::decode("", png.clone())).collect::<Result<_, _>>()?;
    let size = layers.iter().map(|layer| layer.size).max().unwrap_or(1);
    let tint = tint_for(ours, &layers[0]);
    let texel = |index: usize| {
        let place = [index % size, index / size].map(|at| (at as f32 + 0.5) / size as f32);
        let over = |under: [u8; 4], over: [u8; 4]| {
            let mix = |channel: usize| {
                (u32::from(under[channel]) * u32::from(255 - over[3]) + u32::from(over[channel]) * u32::from(over[3]))
                    / 255
            };
            [mix(0) as u8, mix(1) as u8, mix(2) as u8, under[3].max(over[3])]
        };
        let mut texel = layers.iter().map(|layer| layer.at(place)).reduce(over).unwrap_or_default();
        for (value, factor) in texel.iter_mut().zip(tint.into_iter().flatten()) {
            *value = linear_to_srgb((srgb_to_linear(*value) * factor).min(1.0));
        }
        texel
    };
    let mut png = Vec::new();
    let mut encoder = png::Encoder::new(&mut png, size as u32, size as u32);
    encoder.set_color(png::ColorType::Rgba);
    let texels: Vec<_> = (0..size * size).flat_map(texel).collect();
    encoder.write_header().and_then(|mut writer| writer.write_image_data(&texels)).expect("the size fits the texels");
    Ok(png)
}

/// For a grey picture of something green: the factors that give it the mean colour of our own.
fn tint_for(ours: &str, picture: &Texture) -> Option<[f32; 3]> {
    let [weakest, strongest] = [f32::min, f32::max].map(|pick| picture.mean.into_iter().reduce(pick).unwrap_or(0.0));
    let own = Textures::built_in().0.iter().find(|texture| texture.name == ours)?;
    (GREEN.contains(&ours) && weakest >= GREY * strongest)
        .then(|| [0, 1, 2].map(|it| own.mean[it] / picture.mean[it].max(1e-3)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_names_only_textures_that_we_have() {
        assert!(SOURCES.keys().map(String::as_str).chain(GREEN).all(Textures::is_built_in));
    }
}
