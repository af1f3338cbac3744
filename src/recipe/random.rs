//! Random recipes that pass the checks, with values that favour the ends of their ranges.

use fastrand::Rng;

use super::{
    Attachment, FieldKind, FileKind, NamedFile, Range, Recipe, Role, Shape, Slot, ranges::PLACE, shared_model, walk,
};
use crate::pack::Content;

fn number(random: &mut Rng, range: Range) -> f64 {
    match random.u8(..12) {
        0 => range.allowed.0,
        1 => range.allowed.1,
        _ if range.logarithmic => range.usual.0 * (range.usual.1 / range.usual.0).powf(random.f64()),
        _ => range.usual.0 + (range.usual.1 - range.usual.0) * random.f64(),
    }
}

fn span(random: &mut Rng, range: Range) -> (f64, f64) {
    let a = number(random, range);
    let b = number(random, range);
    (a.min(b), a.max(b))
}

fn text(random: &mut Rng, role: Role, path: &str) -> String {
    match role {
        Role::Prose => ["", "a \"quoted\" \\ wörd\n"][random.usize(..2)].into(),
        Role::Name => path.trim_end_matches(".name").into(),
        Role::Block => ["air", "stone", "water", "leaves", "tuft", "#102030"][random.usize(..6)].into(),
        Role::Colour => "#20c0ff".into(),
        Role::Biome => "biomes[0]".into(),
        Role::MaybeBiome => ["", "biomes[0]"][random.usize(..2)].into(),
        Role::Formula => ["terrace('fields[0]', 3) - y / 90", "x / z", "max('fields[0]', abs('fields[1]'))"]
            [random.usize(..3)]
        .into(),
        Role::CaveBiome => "cave_biomes[0]".into(),
        Role::MaybeField if random.bool() => String::new(),
        _ => format!("fields[{}]", random.u8(..3)),
    }
}

pub fn random_recipe(random: &mut Rng) -> Recipe {
    let mut recipe = Recipe::default();
    walk(&mut recipe, "", &mut |path, key| match &mut key.slot {
        // Animals decide no block, so they take no turn of the dice.
        _ if matches!(path, "wildlife" | "animals") => {}
        Slot::Switch(value) => **value = random.u8(..5) > 0,
        Slot::Whole(value, range) => **value = number(random, *range).round() as i32,
        Slot::Number(value, range) => **value = number(random, *range),
        Slot::MaybeNumber(value, range) => **value = (random.u8(..4) > 0).then(|| number(random, *range)),
        Slot::Span(value, range) => **value = span(random, *range),
        Slot::MaybeSpan(value, range) => **value = (random.u8(..5) == 0).then(|| span(random, *range)),
        Slot::Vector(value, range) => **value = [(); 3].map(|()| number(random, *range)).into(),
        Slot::Place(value, range) => **value = [(); 2].map(|()| number(random, *range)).into(),
        Slot::Path(points) => {
            **points = (0..random.u8(2..5)).map(|_| [(); 2].map(|()| number(random, PLACE)).into()).collect()
        }
        Slot::Curve(points) if random.bool() => **points = vec![(0.0, -16.0), (0.000_2, 16.0)],
        Slot::Text(value, role) => **value = text(random, *role, path),
        Slot::Texts(values, role) => values.extend((random.u8(..4) == 0).then(|| text(random, *role, path))),
        Slot::Choice(choice) => choice.choose(random.usize(..choice.options().len())),
        Slot::List(list, _) => {
            let least = [("fields", 3), ("biomes", 1), ("cave_biomes", 1)]
                .iter()
                .find(|(name, _)| *name == path)
                .map_or(0, |list| list.1);
            for _ in 0..least + random.u8(..3) {
                list.add();
            }
        }
        Slot::Curve(_) | Slot::Group(_) | Slot::File(..) => {}
    });
    // The formulas read the first two fields, so those must read none.
    for field in recipe.fields.iter_mut().take(2).filter(|field| field.is_formula()) {
        field.kind = FieldKind::Dunes;
    }
    for field in recipe.fields.iter_mut().filter(|field| field.kind == FieldKind::Image) {
        let size = [random.u32(1..40), random.u32(1..40)];
        let pixels: Vec<_> = (0..size[0] * size[1]).map(|_| random.u8(..)).collect();
        field.encoding = crate::field::Encoding::Usual;
        let name = format!("{}.png", field.name);
        field.image = Attachment::of_bytes(
            FileKind::HeightMap,
            &name,
            crate::field::grey_png(size, &pixels),
            Content::built_in(),
        )
        .unwrap()
        .into();
    }
    for (index, field) in recipe.fields.iter_mut().enumerate().take(3).filter(|(_, field)| !field.warp.is_empty()) {
        field.warp = if index == 1 { "fields[0]".into() } else { String::new() };
    }
    // Erosion is slow to start, and replaces much that should be tried without it.
    if random.u8(..4) > 0 {
        recipe.erosion.strength = 0.0;
    }
    fit_design(&mut recipe, random);
    for feature in &mut recipe.features {
        feature.size = (feature.size.0.min(40_000.0), feature.size.1.min(40_000.0));
        feature.count = feature.count.min(if feature.shape == Shape::Ball { 8 } else { 128 });
        feature.water = feature.water.filter(|_| recipe.erosion.strength > 0.0);
        // One shape in so many would seldom be tried.
        feature.shape = if feature.shape != Shape::Ball && random.u8(..6) == 0 { Shape::Model } else { feature.shape };
        if feature.shape == Shape::Model {
            feature.chop = feature.chop.max(0);
            feature.model = shared_model(
                ["orogen:well", "orogen:tower", "orogen:mine_head"][random.usize(..3)],
                Content::built_in(),
            );
        } else {
            feature.model = NamedFile::default();
            feature.models = Vec::new();
        }
        for piece in &mut feature.models {
            let (model, pool) = [("lane", "lanes"), ("cottage", "houses"), ("gallery", "galleries")][random.usize(..3)];
            piece.model = shared_model(&format!("orogen:{model}"), Content::built_in());
            piece.pool = pool.into();
            piece.joints.clear();
        }
        if feature.place.is_in_cave() {
            (feature.size, feature.chop) = ((feature.size.0.min(20.0), feature.size.1.min(20.0)), feature.chop.max(0));
        }
        while feature.shape.reach(feature.size.1).max(feature.site_width()) > feature.cell_width() {
            feature.chop += 1;
        }
    }
    recipe
}

/// Brings the keys that must agree with others into line.
fn fit_design(recipe: &mut Recipe, random: &mut Rng) {
    let biomes = recipe.biomes.len() as f64;
    for biome in &mut recipe.biomes {
        biome.share = biome.share.filter(|_| random.u8(..3) == 0).map(|share| share / biomes);
    }
    for landform in &mut recipe.landforms {
        let least = (landform.reach() * 4.0).ceil();
        landform.scatter = if random.bool() { 0.0 } else { landform.scatter.max(least) };
    }
    let is_eroded = recipe.erosion.strength > 0.0;
    let drained = recipe.fields.iter_mut().find(|field| field.is_image() && !is_eroded);
    recipe.streams.field = drained.map_or_else(String::new, |field| {
        field.turn = 0.0;
        field.warp.clear();
        field.name.clone()
    });
}
