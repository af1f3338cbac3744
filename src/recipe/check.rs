//! Checking a recipe's values, alone and against each other.

use super::{Field, Lode, MAX_PATH_POINTS, Problem, Range, Recipe, Role, Shape, Slot, ranges::PLACE, walk};
use crate::{
    pack::Content,
    voxel::{Block, BlockError, BlockSet, hint},
};

pub const MAX_CURVE_POINTS: usize = 32;
pub const CURVE_VALUES: Range = Range::new(-16.0, 16.0);
/// Closer points would make a wall whose slope overflows.
const LEAST_CURVE_STEP: f64 = 1e-4;
const MAX_NAMES: usize = 64;
/// Each warp samples its field up to three times, so the cost triples with each link.
const MAX_WARP_CHAIN: usize = 2;
const MAX_BALLS_PER_CELL: i32 = 8;
/// What stands in a cave reaches no further than the next chunk.
const LARGEST_IN_CAVE: f64 = 20.0;

/// What is wrong with the value of one key.
#[derive(Debug, thiserror::Error)]
enum ValueError {
    #[error("{} is out of range; use a number from {min} to {max}", short(*value))]
    OutOfRange { value: f64, min: f64, max: f64 },
    #[error("the lower end comes first; write ({second}, {first})")]
    Reversed { first: f64, second: f64 },
    #[error("a curve needs from 2 to {MAX_CURVE_POINTS} points")]
    CurveLength,
    #[error("each point must lie right of the one before, but {later} follows {earlier}")]
    CurveOrder { earlier: f64, later: f64 },
    #[error("a path may have {MAX_PATH_POINTS} points at most")]
    PathLength,
    #[error("at most {MAX_NAMES} names are allowed")]
    TooManyNames,
    #[error("it has more items than the limit of {most}")]
    TooManyItems { most: usize },
    #[error("it is longer than the limit of 1,000 bytes")]
    TooLong,
    #[error("it needs a name")]
    NoName,
    #[error("it needs a `field`: the name of one in `fields`")]
    NoField,
    #[error(transparent)]
    Block(#[from] BlockError),
    #[error("`{text}` is not a colour; write # and six hex digits, like #c08040")]
    BadColour { text: String },
    /// `kind` is `field`, `biome`, `cave_biome` or `species`.
    #[error("unknown {kind} `{name}`{advice}")]
    Unknown { kind: &'static str, name: String, advice: String },
}

impl ValueError {
    fn unknown<'a>(kind: &'static str, name: &str, known: impl Iterator<Item = &'a str>) -> Self {
        let hint = hint(name, known);
        let advice = if hint.is_empty() { format!("; add it to `{kind}s`") } else { hint };
        Self::Unknown { kind, name: name.into(), advice }
    }
}

/// A number as text, with an exponent if it is huge.
fn short(value: f64) -> String {
    if value.abs() > 1e15 { format!("{value:e}") } else { value.to_string() }
}

impl Recipe {
    /// The index of the field of that name, in any letter case.
    pub(crate) fn field_index(&self, name: &str) -> Option<usize> {
        self.fields.iter().position(|field| field.name.eq_ignore_ascii_case(name))
    }

    pub(crate) fn biome_index(&self, name: &str) -> Option<usize> {
        self.biomes.iter().position(|biome| biome.name.eq_ignore_ascii_case(name))
    }

    pub(crate) fn cave_biome_index(&self, name: &str) -> Option<usize> {
        self.cave_biomes.iter().position(|biome| biome.name.eq_ignore_ascii_case(name))
    }

    /// Whether any block that it names has a shape.
    pub(crate) fn names_shapes(&self, blocks: &BlockSet) -> bool {
        let mut found = false;
        walk(&mut self.clone(), "", &mut |_, key| {
            let texts = match &key.slot {
                Slot::Text(text, Role::Block) => std::slice::from_ref(&**text),
                Slot::Texts(texts, Role::Block) => texts.as_slice(),
                _ => return,
            };
            found |= texts.iter().any(|text| blocks.named(text).is_ok_and(|block| block.shaped().is_some()));
        });
        found
    }

    /// Every error and warning, errors first.
    pub(crate) fn problems(&self, content: &Content) -> Vec<Problem> {
        let mut problems = Vec::new();
        let mut lists_fit = true;
        walk(&mut self.clone(), "", &mut |path, key| {
            if lists_fit {
                let problem = self.check_slot(content, path, &mut key.slot, &mut problems).err();
                lists_fit = problem.is_none() || !matches!(key.slot, Slot::List(..));
                problems.extend(problem.map(|error| Problem::error(path, error.to_string())));
                if let Some(when) = key.idle_when.filter(|_| key.is_idle && !key.is_default && key.name != "image") {
                    problems.push(Problem::warning(path, format!("`{}` has no effect {when}", key.name)));
                }
            }
        });
        // The checks between items take time with the square of their number.
        if lists_fit {
            self.check_names(&mut problems);
            self.check_images(&mut problems);
            self.check_models(content, &mut problems);
            self.check_warps(&mut problems);
            self.check_features(&mut problems);
            self.check_hidden(&mut problems);
            self.check_formulas(&mut problems);
            self.check_design(&mut problems);
            self.check_occurrence(content.blocks(), &mut problems);
        }
        problems.sort_by_key(|problem| problem.is_warning);
        problems
    }

    fn check_slot(
        &self,
        content: &Content,
        path: &str,
        slot: &mut Slot<'_>,
        problems: &mut Vec<Problem>,
    ) -> Result<(), ValueError> {
        match slot {
            Slot::Whole(value, range) => within((**value).into(), *range),
            Slot::Number(value, range) => within(**value, *range),
            Slot::MaybeNumber(Some(value), range) => within(*value, *range),
            Slot::Span(span, range) => ordered(**span, *range),
            Slot::MaybeSpan(Some(span), range) => ordered(*span, *range),
            Slot::Vector((x, y, z), range) => [*x, *y, *z].into_iter().try_for_each(|value| within(value, *range)),
            Slot::Place((x, z), range) => within(*x, *range).and(within(*z, *range)),
            Slot::Path(points) if points.len() > MAX_PATH_POINTS => Err(ValueError::PathLength),
            Slot::Path(points) => points.iter().try_for_each(|&(x, z)| within(x, PLACE).and(within(z, PLACE))),
            Slot::Curve(points) => rising(points),
            Slot::Text(text, role) => {
                let could_be_solid = |field: &Field| field.dimensions == 2 && field.kind.noise().is_some();
                if *role == Role::SolidField && self.field_index(text).is_some_and(|i| could_be_solid(&self.fields[i]))
                {
                    let advice = format!("`{text}` is the same at every height; give it `dimensions: 3`");
                    problems.push(Problem::warning(path, advice));
                }
                // A pack may be switched off, and its world must still open.
                if *role == Role::Species && text.contains(':') && content.species_named(text).is_none() {
                    problems.push(Problem::warning(path, format!("no pack in use has `{text}`, so none will appear")));
                }
                self.check_text(content, text, *role)
            }
            Slot::File(image, _) => self.check_text(content, &image.name, Role::Prose),
            Slot::Texts(texts, _) if texts.len() > MAX_NAMES => Err(ValueError::TooManyNames),
            Slot::Texts(texts, role) => {
                for (index, text) in texts.iter().enumerate() {
                    let wrong = self.check_text(content, text, *role).err();
                    problems.extend(wrong.map(|error| Problem::error(&format!("{path}[{index}]"), error.to_string())));
                }
                Ok(())
            }
            Slot::List(list, most) => match list.items().len() {
                count if count > *most => Err(ValueError::TooManyItems { most: *most }),
                _ => Ok(()),
            },
            _ => Ok(()),
        }
    }

    fn check_text(&self, content: &Content, text: &str, role: Role) -> Result<(), ValueError> {
        match role {
            _ if text.len() > 1000 => Err(ValueError::TooLong),
            Role::Name if text.trim().is_empty() => Err(ValueError::NoName),
            Role::Block => Ok(content.blocks().check_name(text)?),
            Role::Colour if Block::parse_colour(text).is_none() => Err(ValueError::BadColour { text: text.into() }),
            Role::MaybeBiome if text.is_empty() => Ok(()),
            Role::Biome | Role::MaybeBiome if self.biome_index(text).is_none() => {
                Err(ValueError::unknown("biome", text, self.biomes.iter().map(|biome| biome.name.as_str())))
            }
            Role::CaveBiome if self.cave_biome_index(text).is_none() => {
                Err(ValueError::unknown("cave_biome", text, self.cave_biomes.iter().map(|biome| biome.name.as_str())))
            }
            Role::Species if !text.contains(':') && content.species_named(text).is_none() => {
                let hint = hint(text, content.species().map(|species| species.name.as_str()));
                let advice = if hint.is_empty() { "; the lab's Animals page lists them".into() } else { hint };
                Err(ValueError::Unknown { kind: "species", name: text.into(), advice })
            }
            Role::MaybeField if text.is_empty() => Ok(()),
            _ if role.is_field() && text.is_empty() => Err(ValueError::NoField),
            _ if role.is_field() && self.field_index(text).is_none() => {
                Err(ValueError::unknown("field", text, self.fields.iter().map(|field| field.name.as_str())))
            }
            _ => Ok(()),
        }
    }

    fn check_names(&self, problems: &mut Vec<Problem>) {
        let fields = self.fields.iter().enumerate().map(|(i, f)| ("fields", i, &f.name, self.field_index(&f.name)));
        let biomes = self.biomes.iter().enumerate().map(|(i, b)| ("biomes", i, &b.name, self.biome_index(&b.name)));
        let caves = self.cave_biomes.iter().enumerate();
        let caves = caves.map(|(i, b)| ("cave_biomes", i, &b.name, self.cave_biome_index(&b.name)));
        for (list, index, name, first) in fields.chain(biomes).chain(caves) {
            if first != Some(index) {
                let message = format!("two {list} are named `{name}`; rename one");
                problems.push(Problem::error(&format!("{list}[{index}].name"), message));
            }
        }
    }

    fn check_warps(&self, problems: &mut Vec<Problem>) {
        let warp_of = |index: &usize| self.field_index(&self.fields[*index].warp);
        for (index, field) in self.fields.iter().enumerate() {
            let chain: Vec<_> = std::iter::successors(warp_of(&index), warp_of).take(self.fields.len() + 2).collect();
            let message = if chain.contains(&index) {
                format!("`{}` warps itself, directly or through others; warp it with another field", field.name)
            } else if chain.len() > MAX_WARP_CHAIN {
                format!("a chain of warps may have {MAX_WARP_CHAIN} links at most")
            } else {
                continue;
            };
            problems.push(Problem::error(&format!("fields[{index}].warp"), message));
        }
    }

    fn check_features(&self, problems: &mut Vec<Problem>) {
        for (index, feature) in self.features.iter().enumerate() {
            let reach = feature.shape.reach(feature.size.1);
            let width = feature.cell_width();
            if reach > width && reach.is_finite() {
                let advice = match (-12..=12).find(|&chop| 16.0 * 2f64.powi(chop) >= reach) {
                    Some(chop) => format!("use `chop: {chop}`"),
                    None => "make it smaller".into(),
                };
                let message = format!("it reaches {reach:.4} blocks, but its cells are {width} wide; {advice}");
                problems.push(Problem::error(&format!("features[{index}].size"), message.replace(".0000", "")));
            }
            if feature.water.is_some() && !self.has_fresh_water() {
                let message = "`water` needs erosion to know the distance; add `erosion: (strength: 1)`";
                problems.push(Problem::warning(&format!("features[{index}].water"), message));
            }
            if feature.place.is_in_cave() && !matches!(feature.shape, Shape::Model | Shape::Ball) {
                let message = match () {
                    () if feature.size.1 > LARGEST_IN_CAVE => {
                        format!("in a cave it may be {LARGEST_IN_CAVE} blocks at most")
                    }
                    () if feature.chop < 0 => "in a cave `chop` may be 0 at least; raise `count` instead".into(),
                    () => continue,
                };
                problems.push(Problem::error(&format!("features[{index}].place"), message));
            }
            if feature.shape == Shape::Ball && feature.count > MAX_BALLS_PER_CELL {
                let message = format!("balls get at most {MAX_BALLS_PER_CELL} tries a cell; lower the chop instead");
                problems.push(Problem::error(&format!("features[{index}].count"), message));
            }
        }
    }

    /// Warns of things that can never show.
    fn check_hidden(&self, problems: &mut Vec<Problem>) {
        for (index, lode) in self.lodes.iter().enumerate().filter(|(_, lode)| lode.enabled) {
            if let Some(later) = self.lodes[index + 1..].iter().find(|later| self.hides(later, lode)) {
                let message = format!("`{}` never shows, because `{}` covers it; put it last", lode.name, later.name);
                problems.push(Problem::warning(&format!("lodes[{index}].threshold"), message));
            }
        }
        if self.sea_height().is_none() && self.rivers.iter().any(|river| river.enabled) {
            problems.push(Problem::warning("rivers", "without a `sea_level`, rivers are dry valleys at height 0"));
        }
        if self.erosion.strength > 0.0 && self.ground.is_none() {
            problems.push(Problem::warning("erosion.strength", "with `ground: None` there is nothing to erode"));
        }
        for (index, rule) in self.surface.iter().enumerate().filter(|(_, rule)| rule.enabled && !self.has_fresh_water())
        {
            for (key, _) in [("water", rule.water), ("hollow", rule.hollow)].iter().filter(|(_, span)| span.is_some()) {
                let message = format!(
                    "`{}` never matches, because `{key}` needs erosion; add `erosion: (strength: 1)`",
                    rule.name
                );
                problems.push(Problem::warning(&format!("surface[{index}].{key}"), message));
            }
        }
    }

    fn hides(&self, later: &Lode, lode: &Lode) -> bool {
        let among =
            |all: &[String], some: &[String]| some.iter().all(|a| all.iter().any(|b| a.eq_ignore_ascii_case(b)));
        let replaced =
            |lode: &Lode| if lode.replaces.is_empty() { vec![self.rock.clone()] } else { lode.replaces.clone() };
        later.enabled
            && later.field.eq_ignore_ascii_case(&lode.field)
            && later.threshold <= lode.threshold
            && later.height.is_none_or(|outer| lode.height.is_some_and(|own| outer.0 <= own.0 && own.1 <= outer.1))
            && (later.biomes.is_empty() || !lode.biomes.is_empty() && among(&later.biomes, &lode.biomes))
            && among(&replaced(later), &replaced(lode))
    }
}

fn within(value: f64, Range { allowed: (min, max), .. }: Range) -> Result<(), ValueError> {
    (min..=max).contains(&value).then_some(()).ok_or(ValueError::OutOfRange { value, min, max })
}

fn ordered((low, high): (f64, f64), range: Range) -> Result<(), ValueError> {
    within(low, range).and(within(high, range))?;
    (low <= high).then_some(()).ok_or(ValueError::Reversed { first: low, second: high })
}

fn rising(points: &[(f64, f64)]) -> Result<(), ValueError> {
    if !(2..=MAX_CURVE_POINTS).contains(&points.len()) {
        return Err(ValueError::CurveLength);
    }
    points.iter().try_for_each(|&(x, y)| within(x, CURVE_VALUES).and(within(y, CURVE_VALUES)))?;
    match points.windows(2).find(|pair| pair[1].0 - pair[0].0 < LEAST_CURVE_STEP) {
        Some(pair) => Err(ValueError::CurveOrder { earlier: pair[0].0, later: pair[1].0 }),
        None => Ok(()),
    }
}
