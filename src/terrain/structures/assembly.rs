//! Fitting a structure to the true ground: its first piece, and then others at the joints that are open.

use std::collections::VecDeque;

use glam::{I64Vec2, I64Vec3, Vec3Swizzles};

use super::{
    CellKey, Structure,
    piece::{PlacedPiece, Pose},
    sampler::{GroundSample, GroundSampler},
    site::{SUMMIT_DRIFT, Site, climb, meet},
};
use crate::{
    field::Dice,
    recipe::{Fit, Place},
    terrain::compiled::CompiledFeature,
    voxel::{Side, Turn},
};

/// The ground under a piece is sampled at points at most this far apart, each this far or more from water.
const SPACING: i64 = 4;
const DRY_MARGIN: u8 = 3;
/// How many pieces are tried at a joint before it is left open.
const TRIES: usize = 3;
/// A buried piece has this many blocks over it.
const COVER: f64 = 3.0;

/// A joint that waits for a piece.
struct OpenJoint<'a> {
    at: I64Vec3,
    facing: Side,
    pool: &'a str,
    /// The pose that it belongs to.
    parent: usize,
}

fn first_pose(feature: &CompiledFeature, site: &Site) -> Pose {
    let model = &feature.pieces()[site.first].blueprint;
    let size = site.turn.size(model.size);
    let corner = site.corners[0] + (I64Vec2::splat(feature.site_width) - size.xz()) / 2;
    let corner =
        I64Vec3::new(corner.x, site.ground.round() as i64 - model.ground - i64::from(feature.spec.sink), corner.y);
    let fit = match feature.spec.place {
        Place::Ground => Fit::Standing,
        Place::Underwater => Fit::Attached,
        _ => Fit::Buried,
    };
    let footing = if matches!(feature.spec.place, Place::Buried | Place::CaveRoof) { 0 } else { 8 };
    Pose { piece: site.first, corner, size, turn: site.turn, fit, ground: site.ground.round(), footing }
}

fn finish(feature: &CompiledFeature, index: usize, site: &Site, poses: &[Pose]) -> Structure {
    let place =
        |(number, pose): (usize, &Pose)| PlacedPiece::new(feature, *pose, site.biome, site.seed.with(number as i64));
    let mut pieces: Vec<_> = poses.iter().enumerate().map(place).collect();
    // Its globe is in the last of its largest rooms.
    let rooms = pieces.iter_mut().filter(|piece| !piece.is_draped());
    if let Some(piece) = rooms.max_by_key(|piece| (piece.is_buried(), piece.pose.size.element_product())) {
        piece.globe = (site.seed.salted("globe").unit() < feature.spec.globes).then(Default::default);
    }
    let bounds = poses.iter().fold(poses[0].bounds(), |all, pose| all.union(pose.bounds()));
    Structure { feature: index, pieces, bounds }
}

/// The first piece alone, on the rough ground.
pub fn landmark(feature: &CompiledFeature, index: usize, site: &Site) -> Structure {
    let mut structure = finish(feature, index, site, &[first_pose(feature, site)]);
    structure.pieces[0].pad = None;
    structure
}

pub fn assemble(sampler: &GroundSampler<'_>, (index, cell): CellKey, rough: &Site) -> Option<Structure> {
    let feature = &sampler.compiled.features[index];
    let mut site = *rough;
    let first = fit_first(sampler, feature, cell, &mut site)?;
    let poses = grown_from(first, sampler, feature, rough);
    let has_enough = !feature.spec.is_assembly() || poses.len() as f64 >= feature.spec.pieces.0;
    has_enough.then(|| finish(feature, index, &site, &poses))
}

/// The first piece on the site's ground, whatever the land there is like, and all that then fit.
pub fn assemble_anywhere(sampler: &GroundSampler<'_>, index: usize, site: &Site) -> Structure {
    let feature = &sampler.compiled.features[index];
    finish(feature, index, site, &grown_from(first_pose(feature, site), sampler, feature, site))
}

fn grown_from(first: Pose, sampler: &GroundSampler<'_>, feature: &CompiledFeature, site: &Site) -> Vec<Pose> {
    let mut poses = vec![first];
    let mut dice = site.seed.salted("pieces").dice();
    let mut open = VecDeque::new();
    add_joints(sampler, feature, &poses, &mut dice, &mut open);
    while let Some(joint) = open.pop_front().filter(|_| (poses.len() as f64) < feature.spec.pieces.1) {
        if let Some(pose) = (0..TRIES).find_map(|_| try_piece(sampler, feature, site, &poses, &joint, &mut dice)) {
            poses.push(pose);
            add_joints(sampler, feature, &poses, &mut dice, &mut open);
        }
    }
    poses
}

fn fit_first(sampler: &GroundSampler<'_>, feature: &CompiledFeature, cell: I64Vec2, site: &mut Site) -> Option<Pose> {
    let place = feature.spec.place;
    if place.is_in_cave() {
        return Some(first_pose(feature, site));
    }
    if feature.spec.summit {
        let rough = *site;
        let is_near = |top: &Site| (top.middle() - rough.middle()).abs().max_element() <= SUMMIT_DRIFT;
        *site = climb(sampler, feature, cell, rough, 8).filter(is_near).unwrap_or(rough);
    }
    let pose = first_pose(feature, site);
    let under = sample_under(sampler, &pose)?;
    let [low, high] = span(&under);
    if place == Place::Buried {
        return is_covered(&pose, low).then_some(pose);
    }
    let is_right =
        if place == Place::Ground { under.iter().all(is_dry) } else { under.iter().all(|it| it.water > 0.0) };
    if !is_right || high - low > 3.0 + 0.9 * pose.size.xz().max_element() as f64 {
        return None;
    }
    let mean = under.iter().map(|it| it.ground).sum::<f64>() / under.len() as f64;
    // On land that is left as it is, a door must not be under the slope.
    site.ground = if place == Place::Ground && feature.spec.clearing == 0.0 { high } else { mean };
    Some(Pose { footing: (site.ground - low) as i64 + 8, ..first_pose(feature, site) })
}

/// Adds the joints of the last pose, in an order of their own.
fn add_joints<'a>(
    sampler: &GroundSampler<'_>,
    feature: &'a CompiledFeature,
    poses: &[Pose],
    dice: &mut Dice,
    open: &mut VecDeque<OpenJoint<'a>>,
) {
    let parent = poses.len() - 1;
    let pose = poses[poses.len() - 1];
    let model = &feature.pieces()[pose.piece].blueprint;
    let mut joints: Vec<_> =
        feature.pieces()[pose.piece].joints.iter().filter(|joint| !joint.pool.is_empty()).collect();
    joints.sort_by_cached_key(|_| dice.unit().to_bits());
    for joint in joints {
        let mut at = pose.corner + pose.turn.place(joint.at, model.size);
        if pose.fit == Fit::Draped {
            at.y = (sampler.heights(&[at.xz()])[0] - 0.5).ceil() as i64 - model.ground + joint.at.y;
        }
        open.push_back(OpenJoint { at, facing: pose.turn.side(joint.facing), pool: &joint.pool, parent });
    }
}

fn try_piece(
    sampler: &GroundSampler<'_>,
    feature: &CompiledFeature,
    site: &Site,
    poses: &[Pose],
    joint: &OpenJoint<'_>,
    dice: &mut Dice,
) -> Option<Pose> {
    let index = feature
        .draw(joint.pool, dice, |index, it| poses.iter().filter(|pose| pose.piece == index).count() < it.most)?;
    let piece = &feature.pieces()[index];
    let is_mirrored = dice.unit() < 0.5;
    let has_way_in = piece.joints.iter().any(|own| own.pool.is_empty());
    let ways_in: Vec<_> = piece.joints.iter().filter(|own| own.pool.is_empty() || !has_way_in).collect();
    let own = ways_in.get((dice.unit() * ways_in.len() as f64) as usize)?;
    let mut turns = (0..4).map(|quarters| Turn::new(quarters, is_mirrored));
    let turn = turns.find(|turn| turn.side(own.facing) == joint.facing.opposite())?;
    let model = &piece.blueprint;
    let fit = piece.fit;
    let corner = joint.at + joint.facing.normal() - turn.place(own.at, model.size);
    let ground = (corner.y + model.ground) as f64;
    let mut pose = Pose { piece: index, corner, size: turn.size(model.size), turn, fit, ground, footing: 0 };
    let is_on_top = |pose: &Pose| matches!(pose.fit, Fit::Standing | Fit::Draped);
    let collides = |(index, other): (usize, &Pose)| match is_on_top(&pose) && is_on_top(other) {
        _ if index == joint.parent => false,
        true => meet(pose.corners(), other.corners()),
        false => pose.bounds().overlap(other.bounds()).is_some(),
    };
    if !pose.corners().iter().all(|&at| site.meets([at; 2])) || poses.iter().enumerate().any(collides) {
        return None;
    }
    let under = if fit == Fit::Attached { return Some(pose) } else { sample_under(sampler, &pose)? };
    let [low, high] = span(&under);
    let fits = match fit {
        Fit::Standing => under.iter().all(is_dry) && low >= ground - 3.0 && high <= ground + 3.0,
        Fit::Draped => under.iter().all(|it| is_dry(it) && it.lie.rise().length() < 0.6),
        _ => is_covered(&pose, low),
    };
    if fit == Fit::Draped {
        // Its box holds all the heights that it may lie at.
        (pose.corner.y, pose.size.y) = (low as i64 - model.ground - 3, pose.size.y + (high - low) as i64 + 6);
    }
    pose.footing = if fit == Fit::Standing { 8 } else { 0 };
    fits.then_some(pose)
}

fn sample_under(sampler: &GroundSampler<'_>, pose: &Pose) -> Option<Vec<GroundSample>> {
    let [low, high] = pose.corners();
    // The greatest models are sampled more sparsely.
    let steps = ((high - low + SPACING - 1) / SPACING).clamp(I64Vec2::ONE, I64Vec2::splat(16));
    let row = |z: i64| (0..=steps.x).map(move |x| low + (high - low) * I64Vec2::new(x, z) / steps);
    sampler.sample(&(0..=steps.y).flat_map(row).collect::<Vec<_>>()).into_iter().collect()
}

fn span(samples: &[GroundSample]) -> [f64; 2] {
    samples.iter().fold([f64::MAX, f64::MIN], |[low, high], it| [low.min(it.ground), high.max(it.ground)])
}

fn is_dry(sample: &GroundSample) -> bool {
    sample.water == 0.0 && sample.lie.shore >= DRY_MARGIN
}

fn is_covered(pose: &Pose, lowest_ground: f64) -> bool {
    (pose.corner.y + pose.size.y) as f64 + COVER <= lowest_ground
}
