//! Getting a body out of solid voxels, after the land or its own size has changed.

use glam::{DVec3, I64Vec3};

use super::{Body, Solidity};

/// Metres between the nearest places tried. Further out they are further apart.
const FIRST_STRIDE: f64 = 0.25;
/// How many heights are tried on the way down from the sky.
const SOUNDINGS: i64 = 32;

impl Body {
    /// Whether any solid voxel is known to be inside it.
    pub fn is_stuck(&self, voxels: &impl Solidity) -> bool {
        !self.is_ghost() && self.aabb().is_free(voxels) == Some(false)
    }

    /// Moves a stuck body to the nearest free place within `reach` metres, and says whether it is free now.
    ///
    /// It looks along 26 directions, upward ones first, so a small hollow between them can be missed.
    pub fn free(&mut self, reach: f64, voxels: &impl Solidity) -> bool {
        if !self.is_stuck(voxels) {
            return true;
        }
        let directions = [1.0, 0.0, -1.0].into_iter().flat_map(|y| {
            [0.0, 1.0, -1.0].into_iter().flat_map(move |z| [0.0, 1.0, -1.0].map(|x| DVec3::new(x, y, z)))
        });
        let mut nearer = 0.0;
        while nearer < reach {
            let distance = (nearer + FIRST_STRIDE).max(nearer * 1.25);
            let along = |direction: DVec3, metres| (direction * self.units(metres) as f64).as_i64vec3();
            let nearest = (directions.clone().filter_map(DVec3::try_normalize))
                .filter(|&direction| self.fits(along(direction, distance), voxels))
                .map(|direction| self.close_in(along(direction, nearer), along(direction, distance), voxels))
                .min_by(|a, b| a.as_dvec3().length().total_cmp(&b.as_dvec3().length()));
            if let Some(offset) = nearest {
                self.jump_by(offset);
                return true;
            }
            nearer = distance;
        }
        false
    }

    /// Moves a stuck body straight up until it is free, and says whether it is.
    ///
    /// `sky` is a height in blocks above which there is only air. With it the body comes out on the surface, and not in
    /// a cave on the way.
    pub fn lift(&mut self, sky: Option<f64>, voxels: &impl Solidity) -> bool {
        if !self.is_stuck(voxels) {
            return true;
        }
        let room = self.limit() - self.feet.y;
        let fits = |rise: &i64| self.fits(I64Vec3::Y * *rise, voxels);
        let to_sky = sky.map(|sky| ((sky - self.feet().0.y) / self.unit()).ceil() as i64);
        let range = match to_sky.filter(|rise| (1..=room).contains(rise)).filter(fits) {
            Some(top) => {
                let stride = top / SOUNDINGS + 1;
                let free = (0..SOUNDINGS).map(|i| top - i * stride).take_while(|rise| *rise > 0 && fits(rise)).last();
                free.map(|free| ((free - stride).max(0), free))
            }
            None => std::iter::successors(Some(self.units(FIRST_STRIDE).max(1)), |rise| rise.checked_mul(2))
                .take_while(|&rise| rise <= room)
                .find(fits)
                .map(|free| (free / 2, free)),
        };
        let Some((stuck, free)) = range else { return false };
        self.jump_by(self.close_in(I64Vec3::Y * stuck, I64Vec3::Y * free, voxels));
        true
    }

    fn fits(&self, offset: I64Vec3, voxels: &impl Solidity) -> bool {
        (self.feet + offset).abs().max_element() <= self.limit()
            && self.aabb().moved(offset).is_free(voxels) == Some(true)
    }

    /// Bisects to a free offset that touches what is in the way.
    fn close_in(&self, mut stuck: I64Vec3, mut free: I64Vec3, voxels: &impl Solidity) -> I64Vec3 {
        while (free - stuck).abs().max_element() > 1 {
            let middle = stuck + (free - stuck) / 2;
            *(if self.fits(middle, voxels) { &mut free } else { &mut stuck }) = middle;
        }
        free
    }

    fn jump_by(&mut self, offset: I64Vec3) {
        self.feet += offset;
        self.velocity = DVec3::ZERO;
        self.eye_motion = DVec3::ZERO;
    }
}
