//! Seeds, and the integer hashes that all randomness comes from.

use noise::permutationtable::NoiseHasher;

/// The finaliser of SplitMix64 (Steele, Lea and Flood, 2014).
#[inline(always)]
fn mix(mut value: u64) -> u64 {
    value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}

const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// A source of randomness that depends only on what was mixed into it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Seed(pub u64);

impl Seed {
    pub fn of(text: &str) -> Self {
        Self(GOLDEN).salted(text)
    }

    pub fn salted(self, salt: &str) -> Self {
        salt.bytes().fold(self, |seed, byte| seed.with(byte.into())).with(-1)
    }

    #[inline(always)]
    pub fn with(self, number: i64) -> Self {
        Self(mix(self.0.wrapping_add((number as u64).wrapping_add(1).wrapping_mul(GOLDEN))))
    }

    /// A number from 0 up to, but not including, 1.
    #[inline(always)]
    pub fn unit(self) -> f64 {
        (self.0 >> 11) as i64 as f64 / (1u64 << 53) as f64
    }

    #[inline(always)]
    pub fn dice(self) -> Dice {
        Dice(self)
    }
}

/// A run of random numbers from one seed.
#[derive(Clone, Copy, Debug)]
pub struct Dice(Seed);

impl Dice {
    #[inline(always)]
    pub fn unit(&mut self) -> f64 {
        self.0 = self.0.with(0);
        self.0.unit()
    }

    #[inline(always)]
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.unit()
    }
}

/// Hashes lattice points for the noise kernels. Unlike the `noise` crate's table it has no short period, and it
/// vectorises without gathers.
#[derive(Clone, Copy, Debug)]
pub struct Mixer(u32, u32);

impl Mixer {
    /// What one step along x, y or z adds to a key.
    pub const STEPS: [u32; 3] = [0x8da6_b343, 0xd816_3841, 0xcb1a_b31f];

    pub fn new(seed: Seed) -> Self {
        Self(seed.0 as u32, (seed.0 >> 32) as u32)
    }

    /// The key of a lattice point, whose coordinates are whole and smaller than 2^51.
    #[inline(always)]
    pub fn key<const N: usize>(self, cell: [f64; N]) -> u32 {
        // Adding 1.5 × 2^52 leaves the integer in the low bits. A cast would saturate, and that does not vectorise.
        let mut key = self.0;
        for (whole, step) in cell.into_iter().zip(Self::STEPS) {
            key = key.wrapping_add(((whole + 6_755_399_441_055_744.0).to_bits() as u32).wrapping_mul(step));
        }
        key
    }

    #[inline(always)]
    pub fn bits(self, key: u32) -> u32 {
        let half = (key ^ key >> 16).wrapping_mul(0x7feb_352d) ^ self.1;
        (half ^ half >> 15).wrapping_mul(0x846c_a68b)
    }

    #[inline(always)]
    pub fn byte(self, key: u32) -> u32 {
        self.bits(key) >> 24
    }
}

impl NoiseHasher for Mixer {
    #[inline(always)]
    fn hash(&self, cell: &[isize]) -> usize {
        // With no loop over it, the caller's cell stays in registers.
        let along = |axis: usize| cell.get(axis).map_or(0, |&whole| (whole as u32).wrapping_mul(Self::STEPS[axis]));
        self.byte(self.0.wrapping_add(along(0)).wrapping_add(along(1)).wrapping_add(along(2))) as usize
    }
}
