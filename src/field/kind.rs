//! The kinds of noise, and one octave of each.

use noise::core::{perlin, simplex, super_simplex, value};
use serde::{Deserialize, Serialize};

use super::{
    Mixer,
    cellular::{CellMeasure, cellular},
    gradient::{self, Stages},
};
use crate::simd::{self, simd};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::VariantArray)]
pub enum Kind {
    Perlin,
    Simplex,
    OpenSimplex2,
    Value,
    /// The distance to the nearest point.
    CellularF1,
    /// The distance to the second nearest.
    CellularF2,
    /// F2 − F1, which is lowest along the borders of the cells.
    CellularEdge,
    /// One random value for each cell.
    CellularValue,
}

/// Which code computes the gradient noises. All give the same bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kernels {
    Simd,
    /// The `noise` crate's functions.
    Scalar,
    /// The same, and 3D fields are sampled at every voxel rather than on a lattice. Benchmarks compare with this.
    Reference,
}

impl Kernels {
    /// SIMD, unless `OROGEN_SIMD` is `off`.
    pub fn chosen() -> Self {
        if simd::is_off() { Self::Scalar } else { Self::Simd }
    }
}

/// The measured spread of one octave of a kind.
#[derive(Clone, Copy, Debug)]
pub(super) struct Moments {
    pub mean: f64,
    pub deviation: f64,
    /// The mean distance from the mean, which ridged and billow noise are made of.
    pub folded_mean: f64,
}

impl Kind {
    /// For the cellular kinds.
    #[inline(always)]
    fn cell_measure(self) -> CellMeasure {
        match self {
            Self::CellularF1 => CellMeasure::Nearest,
            Self::CellularF2 => CellMeasure::SecondNearest,
            Self::CellularEdge => CellMeasure::Edge,
            _ => CellMeasure::Value,
        }
    }

    /// These figures decide blocks: a test holds them to the noise, and they never change.
    pub(super) fn moments(self, solid: bool) -> Moments {
        let [mean, deviation, folded_mean] = match self {
            Self::Perlin => [[0.0, 0.429, 0.345], [0.0, 0.312, 0.254]],
            Self::Simplex => [[0.0, 0.383, 0.321], [0.0, 0.279, 0.233]],
            Self::OpenSimplex2 => [[0.0, 0.421, 0.358], [0.0, 0.35, 0.293]],
            Self::Value => [[0.0, 0.453, 0.379], [0.0, 0.402, 0.331]],
            Self::CellularF1 => [[0.406, 0.167, 0.138], [0.501, 0.157, 0.127]],
            Self::CellularF2 => [[0.701, 0.146, 0.117], [0.714, 0.121, 0.097]],
            Self::CellularEdge => [[0.295, 0.21, 0.175], [0.213, 0.168, 0.136]],
            Self::CellularValue => [[0.0, 0.577, 0.5], [0.0, 0.577, 0.5]],
        }[usize::from(solid)];
        Moments { mean, deviation, folded_mean }
    }

    /// One octave at each point of a plane. Coordinates must be smaller than 2^51.
    pub fn flat(self, kernels: Kernels, mixer: Mixer, x: &[f64], y: &[f64], out: &mut [f64]) {
        let at = |i: usize| [x[i], y[i]].into();
        match (self, kernels) {
            (_, Kernels::Simd) => flat_simd(self, mixer, x, y, out),
            (Self::OpenSimplex2, _) => each(out, |i| super_simplex::super_simplex_2d(at(i), &mixer)),
            (Self::Perlin, _) => each(out, |i| perlin::perlin_2d(at(i), &mixer)),
            (Self::Simplex, _) => each(out, |i| simplex::simplex_2d(at(i), &mixer).0),
            (Self::Value, _) => each(out, |i| value::value_2d(at(i), &mixer)),
            _ => cellular(self.cell_measure(), mixer, [x, y], out),
        }
    }

    /// One octave at each point of a space. Coordinates must be smaller than 2^51.
    pub fn solid(self, kernels: Kernels, mixer: Mixer, [x, y, z]: [&[f64]; 3], out: &mut [f64]) {
        let at = |i: usize| [x[i], y[i], z[i]].into();
        match (self, kernels) {
            (_, Kernels::Simd) => solid_simd(self, mixer, x, y, z, out),
            (Self::OpenSimplex2, _) => each(out, |i| super_simplex::super_simplex_3d(at(i), &mixer)),
            (Self::Perlin, _) => each(out, |i| perlin::perlin_3d(at(i), &mixer)),
            (Self::Simplex, _) => each(out, |i| simplex::simplex_3d(at(i), &mixer).0),
            (Self::Value, _) => each(out, |i| value::value_3d(at(i), &mixer)),
            _ => cellular(self.cell_measure(), mixer, [x, y, z], out),
        }
    }
}

fn each(out: &mut [f64], value: impl Fn(usize) -> f64) {
    out.iter_mut().enumerate().for_each(|(index, out)| *out = value(index));
}

/// A loop of its own for each kernel, with no closure between the loop and the arithmetic.
macro_rules! fill {
    ($out:ident = $kernel:path, $mixer:ident, $($axis:ident),+) => {{
        $(let $axis = &$axis[..$out.len()];)+
        for index in 0..$out.len() {
            $out[index] = $kernel($mixer, $($axis[index]),+);
        }
    }};
}

simd! {
    fn flat_simd(kind: Kind, mixer: Mixer, x: &[f64], y: &[f64], out: &mut [f64]) {
        match kind {
            Kind::Perlin => gradient::Perlin::fill(mixer, [x, y], out),
            Kind::Simplex => gradient::Simplex::fill(mixer, [x, y], out),
            Kind::OpenSimplex2 => fill!(out = super::open_simplex::open_simplex_2d, mixer, x, y),
            Kind::Value => fill!(out = gradient::value_2d, mixer, x, y),
            _ => cellular(kind.cell_measure(), mixer, [x, y], out),
        }
    }

    fn solid_simd(kind: Kind, mixer: Mixer, x: &[f64], y: &[f64], z: &[f64], out: &mut [f64]) {
        match kind {
            Kind::Perlin => gradient::Perlin::fill(mixer, [x, y, z], out),
            Kind::Simplex => gradient::Simplex::fill(mixer, [x, y, z], out),
            Kind::OpenSimplex2 => fill!(out = super::open_simplex::open_simplex_3d, mixer, x, y, z),
            Kind::Value => fill!(out = gradient::value_3d, mixer, x, y, z),
            _ => cellular(kind.cell_measure(), mixer, [x, y, z], out),
        }
    }
}
