//! A small picture of a model, seen from above its south-east corner and drawn without a GPU.

use glam::{UVec2, Vec2, Vec3};

use crate::{
    model::Model,
    voxel::{Block, Draw, Side, Textures, linear_to_srgb},
    world::ModelPreview,
};

/// Pixels along its edge.
pub const THUMBNAIL_SIZE: usize = 128;
/// Samples along a pixel's edge.
const SAMPLES: usize = 2;
const SAMPLED_SIZE: usize = THUMBNAIL_SIZE * SAMPLES;
/// Away from the eye, 30° below the horizon, and the picture's two axes.
const FORWARD: Vec3 = Vec3::new(-0.612_372_4, -0.5, -0.612_372_4);
const RIGHT: Vec3 = Vec3::new(std::f32::consts::FRAC_1_SQRT_2, 0.0, -std::f32::consts::FRAC_1_SQRT_2);
const DOWN: Vec3 = Vec3::new(0.353_553_4, -0.866_025_4, 0.353_553_4);
/// The face that shows along each axis, and how bright it is.
const FACES: [(Side, f32); 3] = [(Side::East, 0.66), (Side::Up, 1.1), (Side::South, 0.86)];

#[derive(Clone, Copy)]
struct Solid {
    min: Vec3,
    max: Vec3,
    block: Block,
}

impl Solid {
    /// The corners of the rectangle around its picture.
    fn outline(self) -> [Vec2; 2] {
        let least = |axis: Vec3| Vec3::select(axis.cmpgt(Vec3::ZERO), self.min, self.max).dot(axis);
        [Vec2::new(least(RIGHT), least(DOWN)), -Vec2::new(least(-RIGHT), least(-DOWN))]
    }

    /// How far along a line of sight it begins, and the axis of the face there.
    fn hit(self, from: Vec3) -> Option<(f32, usize)> {
        let entries = (self.max - from) / FORWARD;
        let exits = (self.min - from) / FORWARD;
        (entries.max_element() <= exits.min_element()).then(|| (entries.max_element(), entries.max_position()))
    }

    fn colours(self, textures: &Textures) -> [[u8; 3]; 3] {
        FACES.map(|(side, shade)| {
            let mean = || textures.0[textures.layer(self.block, side)].mean.map(linear_to_srgb);
            self.block.colour().unwrap_or_else(mean).map(|channel| (f32::from(channel) * shade) as u8)
        })
    }
}

/// sRGB with straight alpha, top row first. The model fills the picture, whatever air is around it.
pub fn thumbnail(model: &Model, textures: &Textures) -> Vec<[u8; 4]> {
    let solids = ModelPreview::of(model, &|_| Ok(())).map_or_else(|_| Vec::new(), |preview| solids(&preview));
    let outlines = solids.iter().map(|solid| solid.outline());
    let [low, high] = outlines.reduce(|[a, b], [c, d]| [a.min(c), b.max(d)]).unwrap_or([Vec2::ZERO, Vec2::ONE]);
    let step = (high - low).max_element() / SAMPLED_SIZE as f32;
    let corner = low.midpoint(high) - step * SAMPLED_SIZE as f32 / 2.0;
    let mut samples = vec![(f32::INFINITY, [0; 3]); SAMPLED_SIZE * SAMPLED_SIZE];
    for solid in solids {
        let colours = solid.colours(textures);
        let last = UVec2::splat(SAMPLED_SIZE as u32 - 1);
        let [first, last] = solid.outline().map(|at| ((at - corner) / step).as_uvec2().min(last));
        for (x, y) in (first.y..=last.y).flat_map(|y| (first.x..=last.x).map(move |x| (x, y))) {
            let at = corner + (UVec2::new(x, y).as_vec2() + 0.5) * step;
            let sample = &mut samples[y as usize * SAMPLED_SIZE + x as usize];
            if let Some((depth, axis)) = solid.hit(RIGHT * at.x + DOWN * at.y).filter(|hit| hit.0 < sample.0) {
                *sample = (depth, colours[axis]);
            }
        }
    }
    (0..THUMBNAIL_SIZE * THUMBNAIL_SIZE).map(|index| pixel(&samples, index)).collect()
}

fn solids(preview: &ModelPreview) -> Vec<Solid> {
    let cubes = preview.cubes.iter().map(|&(at, block)| {
        // A plant is a short stalk.
        let inset = if block.draw() == Draw::Plant { 0.35 } else { 0.0 };
        let min = at.as_vec3() + Vec3::new(inset, 0.0, inset);
        Solid { min, max: at.as_vec3() + preview.step as f32 - inset, block }
    });
    let parts = preview.models.iter().flat_map(|(at, model)| {
        model.boxes().iter().map(|&(part, block)| {
            let [min, max] = part.shares().map(|share| at.as_vec3() + share.as_vec3());
            Solid { min, max, block }
        })
    });
    cubes.chain(parts).collect()
}

fn pixel(samples: &[(f32, [u8; 3])], index: usize) -> [u8; 4] {
    let first = (index / THUMBNAIL_SIZE * SAMPLED_SIZE + index % THUMBNAIL_SIZE) * SAMPLES;
    let own = (0..SAMPLES).flat_map(|row| &samples[first + row * SAMPLED_SIZE..][..SAMPLES]);
    let hits = own.filter(|(depth, _)| depth.is_finite());
    let count = hits.clone().count();
    let mean = |channel: usize| hits.clone().map(|hit| usize::from(hit.1[channel])).sum::<usize>() / count.max(1);
    [mean(0), mean(1), mean(2), count * 255 / (SAMPLES * SAMPLES)].map(|value| value as u8)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::Site;

    #[test]
    fn a_tower_stands_upright_in_the_middle_and_hides_what_is_behind_it() {
        let mut site = Site::new();
        site.fill([0, 10, 0], [3, 19, 3], "#00ff00").fill([0, 20, 0], [3, 29, 3], "#ff0000");
        site.fill([0, 15, 0], [0, 15, 0], "#0000ff");
        let pixels = thumbnail(&site.copy([-40, 5, -9], [5, 60, 5]), Textures::built_in());
        let at = |x: usize, y: usize| pixels[y * THUMBNAIL_SIZE + x].map(|channel| channel > 100);
        assert_eq!([at(60, 30), at(60, 100)], [[true, false, false, true], [false, true, false, true]]);
        assert_eq!(at(10, 64), [false; 4]);
        assert!(pixels.iter().all(|pixel| pixel[2] == 0));
    }
}
