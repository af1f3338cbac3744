//! Going into globes and out of them, and where that sets a player down.

use std::sync::Arc;

use glam::DVec3;

use super::{Passage, Player, Pose, Refusal, Simulation, snapshot::HeldLand};
use crate::{
    voxel::{GlobeWindow, LandId, Level, Side, VoxelPos, WorldPos, direction},
    world::{Author, Land, LandError, Precision, VoxelReader, Way},
};

/// A place to arrive at is sought on points this many blocks apart, and this many each way from the middle.
const SPACING: f64 = 96.0;
const STEPS: i32 = 14;
/// A block further from the middle must be this much higher to be as good.
const REMOTENESS: f64 = 0.2;
/// Metres within which room for the body is sought.
const ROOM: f64 = 4.0;
/// One who arrives should see this many blocks ahead.
const VIEW: f64 = 24.0;

impl Simulation {
    /// Where a passage leads one who has come this way, and the globe that it goes through.
    pub fn way_after(&self, way: &Way, passage: Passage) -> Result<(Way, VoxelPos), Refusal> {
        match passage {
            Passage::Into(globe) => Ok((self.lands.enter(way, globe)?, globe)),
            Passage::BackTo { depth } => way.back_to(depth).ok_or(Refusal::NotInAGlobe),
        }
    }

    pub(super) fn cross(&self, author: Author, passage: Passage, pose: Pose) -> Result<(), Refusal> {
        let Author::Player(id) = author else { return Err(Refusal::NotAPlayer) };
        let (way, _) = self.way_after(&self.snapshot().player(id).way, passage)?;
        let held = self.hold(way.land)?;
        let entry = &mut self.state.lock().world.players[id.0];
        let (player, left) = (&mut entry.0, std::mem::replace(&mut entry.1, held));
        if left.id != LandId::TOP && !left.land.edits().is_empty() {
            Arc::make_mut(&mut player.places).left_at = Some((player.pose.body.feet().0.into(), player.pose.yaw));
        }
        player.go(way, pose);
        Ok(())
    }

    pub(super) fn hold(&self, id: LandId) -> Result<HeldLand, LandError> {
        Ok(HeldLand { id, land: self.lands.get(id)? })
    }

    /// The player's land, or else the last on their way that can be made, to which they are moved.
    pub(super) fn nearest_land(&self, player: &mut Player) -> HeldLand {
        if let Ok(held) = self.hold(player.way.land) {
            return held;
        }
        for (way, globe) in (0..player.way.depth()).rev().filter_map(|depth| player.way.back_to(depth)) {
            if let Ok(held) = self.hold(way.land) {
                player.go(way, player.pose.beside(&held.land, globe, Level::BLOCK));
                return held;
            }
        }
        HeldLand { id: LandId::TOP, land: self.lands.top() }
    }
}

impl Pose {
    /// This pose at a place in another land, or at the nearest that is free.
    pub fn moved_into(mut self, land: &Land, feet: WorldPos, level: Level) -> Self {
        let recipe = land.generator().recipe();
        self.body = self.body.moved_to(feet, level, recipe.block_size);
        self.body.flying |= recipe.ground.is_none();
        VoxelReader::new(land).free(&mut self.body, ROOM);
        self
    }

    /// At normal size on high ground that the land's globes show, so that what is built there shows in them.
    pub fn arriving(mut self, land: &Land) -> Self {
        let generator = land.generator();
        let part = land.shown_part();
        let middle = part.middle();
        let steps = || (-STEPS..=STEPS).map(|step| f64::from(step) * SPACING + 0.5);
        let (x, z): (Vec<_>, Vec<_>) = steps().flat_map(|z| steps().map(move |x| (middle.x + x, middle.z + z))).unzip();
        let survey = generator.survey(generator.survey_level(SPACING), &x, &z);
        let [floor, top] = part.blocks().corners().map(|corner| corner.0.y);
        let is_dry = |&it: &usize| (floor.max(survey.water[it] + 1.0)..top).contains(&survey.height[it]);
        let merit = |&it: &usize| survey.height[it] - REMOTENESS * DVec3::new(x[it], 0.0, z[it]).distance(middle);
        let best = (0..x.len()).filter(is_dry).max_by(|a, b| merit(a).total_cmp(&merit(b)));
        (self.pitch, self.body.flying) = (0.0, false);
        if let Some(best) = best.filter(|_| !generator.recipe().start.enabled) {
            let ground = generator.survey(Level::BLOCK, &[x[best]], &[z[best]]).height[0];
            let feet = WorldPos(DVec3::new(x[best], ground.round(), z[best]));
            return self.moved_into(land, feet, Level::BLOCK).facing_a_view(land);
        }
        let spawn = generator.spawn();
        let is_shown = part.blocks().contains(spawn.feet.voxel(Level::BLOCK));
        (self.yaw, self.pitch, self.body.flying) = (spawn.yaw, spawn.pitch, spawn.flying || !is_shown);
        self.moved_into(
            land,
            if is_shown { spawn.feet } else { WorldPos(middle.with_y(spawn.feet.0.y + ROOM)) },
            Level::BLOCK,
        )
    }

    /// Turned no further than it takes for nothing to stand close before the eye.
    fn facing_a_view(mut self, land: &Land) -> Self {
        let is_open =
            |yaw: &f64| land.aim(self.body.eye(), direction(*yaw, 0.0), VIEW, Level::BLOCK, Precision::Exact).is_none();
        let mut yaws = [0.0, 45.0, -45.0, 90.0, -90.0, 135.0, -135.0, 180.0].into_iter().map(|turn| self.yaw + turn);
        self.yaw = yaws.find(is_open).unwrap_or(self.yaw);
        self
    }

    /// Beside a globe and facing it. One who is small stands on its plate if there is nothing around it.
    pub fn beside(mut self, land: &Land, globe: VoxelPos, level: Level) -> Self {
        let is_solid = |at: DVec3| land.block(Level::BLOCK, WorldPos(at).voxel(Level::BLOCK)).is_solid();
        let middle = globe.0.as_dvec3() + DVec3::new(0.5, 0.0, 0.5);
        let is_small = level < Level::BLOCK;
        let (distances, drops) = if is_small { (&[0.75][..], 0..=0) } else { (&[2.0, 1.0][..], 0..=2) };
        let mut ways = Side::LEVEL.map(|side| side.normal().as_dvec3());
        ways.sort_by(|a, b| a.dot(direction(self.yaw, 0.0)).total_cmp(&b.dot(direction(self.yaw, 0.0))));
        let place = |way: DVec3, distance: f64| {
            let mut places = drops.clone().map(|drop| middle + way * distance - DVec3::Y * f64::from(drop));
            let has_room = |at: DVec3| !is_solid(at) && (is_small || !is_solid(at + DVec3::Y));
            let is_in_sight = !is_solid(middle + way);
            places.find(|&at| is_in_sight && has_room(at) && is_solid(at - DVec3::Y))
        };
        let found = distances.iter().find_map(|&distance| ways.iter().find_map(|&way| place(way, distance)));
        let on_plate = middle + ways[0] * 0.47 + DVec3::Y / 16.0;
        self = self.moved_into(land, WorldPos(found.unwrap_or(on_plate)), level);
        let sight = globe.0.as_dvec3() + GlobeWindow::MIDDLE - self.body.eye().0;
        #[allow(clippy::disallowed_methods, reason = "where the player looks decides no block")]
        let angles = [sight.x.atan2(-sight.z), sight.y.atan2(sight.with_y(0.0).length())];
        [self.yaw, self.pitch] = angles.map(f64::to_degrees);
        self
    }
}
