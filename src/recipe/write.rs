//! Writing a recipe as RON that reads well: no defaults, and short items on one line.

use super::{Recipe, Schema, Slot};

const LINE_WIDTH: usize = 110;

impl Recipe {
    /// The recipe as RON text, which [`Recipe::from_ron`] reads back equal. Of an image it has only the name.
    ///
    /// ```
    /// use orogen::Recipe;
    ///
    /// let hills = Recipe::built_in("hills")?;
    /// assert_eq!(Recipe::from_ron(&hills.to_ron())?, hills);
    /// # Ok::<(), orogen::RecipeError>(())
    /// ```
    pub fn to_ron(&self) -> String {
        item(&mut self.clone(), 0) + "\n"
    }
}

pub(super) fn item(schema: &mut dyn Schema, depth: usize) -> String {
    let always = |name: &str| matches!(name, "format" | "sea_level" | "block_size" | "name" | "block");
    let keys = schema.keys().into_iter().filter(|key| !key.is_default || always(key.name));
    let entries = keys.map(|key| format!("{}: {}", key.name, value(key.slot, depth + 1))).collect();
    bracket(['(', ')'], entries, depth)
}

pub(super) fn value(slot: Slot<'_>, depth: usize) -> String {
    let pair = |(a, b): (f64, f64)| format!("({a}, {b})");
    match slot {
        Slot::Switch(value) => value.to_string(),
        Slot::Whole(value, _) => value.to_string(),
        Slot::Number(value, _) | Slot::MaybeNumber(Some(value), _) => value.to_string(),
        Slot::Span(span, _) | Slot::Place(span, _) | Slot::MaybeSpan(Some(span), _) => pair(*span),
        Slot::MaybeNumber(None, _) | Slot::MaybeSpan(None, _) => "None".into(),
        Slot::Vector((x, y, z), _) => format!("({x}, {y}, {z})"),
        Slot::Curve(points) | Slot::Path(points) => {
            bracket(['[', ']'], points.iter().copied().map(pair).collect(), depth)
        }
        Slot::Text(text, _) => format!("{text:?}"),
        Slot::File(image, _) => format!("{:?}", image.name),
        Slot::Texts(texts, _) => format!("{texts:?}"),
        Slot::Choice(choice) => choice.options()[choice.chosen()].into(),
        Slot::Group(group) => item(group, depth),
        Slot::List(list, _) => {
            bracket(['[', ']'], list.items().into_iter().map(|schema| item(schema, depth + 1)).collect(), depth)
        }
    }
}

fn bracket([open, close]: [char; 2], entries: Vec<String>, depth: usize) -> String {
    let line = entries.join(", ");
    let indent = "    ".repeat(depth);
    if depth > 0 && indent.len() + line.len() < LINE_WIDTH && !line.contains('\n') {
        return format!("{open}{line}{close}");
    }
    let lines: String = entries.iter().map(|entry| format!("{indent}    {entry},\n")).collect();
    format!("{open}\n{lines}{indent}{close}")
}
