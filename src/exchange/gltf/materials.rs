//! How blocks look in glTF: a material for each texture, and one with vertex colours for all colour blocks.

use std::io;

use serde_json::{Value, json};

use crate::voxel::{Block, Draw, Texture, linear_to_srgb, srgb_to_linear};

/// glTF's default is bare metal.
fn matte(name: &str) -> Value {
    json!({ "name": name, "pbrMetallicRoughness": { "metallicFactor": 0.0, "roughnessFactor": 1.0 } })
}

pub fn of_colours() -> Value {
    matte("colours")
}

/// The material of a texture on `block`. `index` is the texture's in the file.
pub fn of_texture(texture: &Texture, index: usize, block: Block) -> Value {
    let mut material = matte(&texture.name);
    material["pbrMetallicRoughness"]["baseColorTexture"] = json!({ "index": index });
    match block.draw() {
        Draw::Plant | Draw::CutOut => (material["alphaMode"], material["doubleSided"]) = (json!("MASK"), json!(true)),
        Draw::Liquid | Draw::Translucent => {
            material["alphaMode"] = json!("BLEND");
            material["pbrMetallicRoughness"]["roughnessFactor"] = json!(0.2);
        }
        Draw::Opaque | Draw::Invisible => {}
    }
    if block.kind().light > 0 {
        material["emissiveTexture"] = json!({ "index": index });
        material["emissiveFactor"] = json!(vec![f64::from(block.kind().light) / 15.0; 3]);
    }
    material
}

/// A texture as a PNG, with a biome's tint on its green parts as the game's shader lays it. It cannot be a vertex
/// colour, which glTF holds to at most 1.
pub fn picture(texture: &Texture, tint: [f32; 3]) -> io::Result<Vec<u8>> {
    let tinted = |&[r, g, b, alpha]: &[u8; 4]| {
        let colour = if alpha == 0 { texture.mean } else { [r, g, b].map(srgb_to_linear) };
        let green = (5.0 - 5.0 * colour[0] / (colour[1] + 1e-4)).clamp(0.0, 1.0);
        let [r, g, b] =
            [0, 1, 2].map(|channel| linear_to_srgb(colour[channel] * (1.0 + (tint[channel] - 1.0) * green)));
        [r, g, b, alpha]
    };
    let mut png = Vec::new();
    let mut encoder = png::Encoder::new(&mut png, texture.size as u32, texture.size as u32);
    encoder.set_color(png::ColorType::Rgba);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&texture.texels().iter().flat_map(tinted).collect::<Vec<_>>())?;
    writer.finish()?;
    Ok(png)
}
