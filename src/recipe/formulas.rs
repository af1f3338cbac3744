//! The fields that formulas read: checking them, and following a field that is renamed.

use super::{Field, Problem, Recipe};
use crate::{
    field::{Formula, FormulaError},
    voxel::hint,
};

/// One value of a formula may take this many samples of other fields, their warps and formulas included.
const MOST_SAMPLES: u32 = 64;

impl Field {
    /// Its formula, if it has one that can be read.
    pub(crate) fn parsed_formula(&self) -> Option<Formula> {
        self.is_formula().then(|| Formula::parse(&self.formula).ok())?
    }
}

impl Recipe {
    /// The indices of the fields that a field's formula names, each once.
    pub(crate) fn formula_inputs(&self, field: &Field) -> Vec<usize> {
        let formula = field.parsed_formula();
        let mentions = formula.iter().flat_map(Formula::mentions);
        let mut inputs: Vec<_> = mentions.filter_map(|mention| self.field_index(&mention.name)).collect();
        inputs.sort_unstable();
        inputs.dedup();
        inputs
    }

    pub(super) fn check_formulas(&self, problems: &mut Vec<Problem>) {
        if !self.fields.iter().any(Field::is_formula) {
            return;
        }
        let samples = self.samples_per_value();
        for (index, field) in self.fields.iter().enumerate().filter(|(_, field)| field.is_formula()) {
            let path = format!("fields[{index}].formula");
            if let Err(error) = self.check_formula(&field.formula) {
                problems.push(Problem { letter: Some(error.letter), ..Problem::error(&path, error.to_string()) });
            } else if samples[index].is_none() {
                let message = format!("`{}` leads to a field that reads itself, through formulas or warps", field.name);
                problems.push(Problem::error(&path, message));
            } else if samples[index] > Some(MOST_SAMPLES) {
                let message = format!("it samples over {MOST_SAMPLES} fields, with those that they read; use fewer");
                problems.push(Problem::error(&path, message));
            }
        }
    }

    fn check_formula(&self, text: &str) -> Result<(), FormulaError> {
        let formula = Formula::parse(text)?;
        let Some(unknown) = formula.mentions().iter().find(|it| self.field_index(&it.name).is_none()) else {
            return Ok(());
        };
        let hint = hint(&unknown.name, self.fields.iter().map(|field| field.name.as_str()));
        let advice = if hint.is_empty() { "; add it to `fields`" } else { &hint };
        Err(FormulaError {
            letter: unknown.letters.start,
            message: format!("unknown field `{}`{advice}", unknown.name),
        })
    }

    /// For each field, how many fields are sampled for one of its values. One that leads into a circle has no number.
    fn samples_per_value(&self) -> Vec<Option<u32>> {
        let inputs: Vec<_> = self.fields.iter().map(|field| self.formula_inputs(field)).collect();
        let warps: Vec<_> = self.fields.iter().map(|field| self.field_index(&field.warp)).collect();
        let mut samples = vec![None; self.fields.len()];
        let count = |samples: &[Option<u32>], index: usize| {
            // A warp is sampled once for each axis.
            let of_warp = warps[index].map_or(Some(0), |warp| Some(samples[warp]?.saturating_mul(3)))?;
            inputs[index].iter().try_fold(of_warp.saturating_add(1), |sum, &it| Some(sum.saturating_add(samples[it]?)))
        };
        while let Some((index, found)) =
            (0..samples.len()).filter(|&it| samples[it].is_none()).find_map(|it| Some((it, count(&samples, it)?)))
        {
            samples[index] = Some(found);
        }
        samples
    }

    /// Has every formula that names the field `old` name `new`.
    pub(super) fn rename_in_formulas(&mut self, old: &str, new: &str) {
        for field in &mut self.fields {
            let Some(formula) = field.parsed_formula() else { continue };
            let mut letters: Vec<_> = field.formula.chars().collect();
            for mention in formula.mentions().iter().rev().filter(|mention| mention.name.eq_ignore_ascii_case(old)) {
                letters.splice(mention.letters.clone(), Formula::spelling_of(new).chars());
            }
            field.formula = letters.into_iter().collect();
        }
    }
}
