//! Formulas, which make one field of others: `max(ranges, hills * 0.3) - 0.1`.
//!
//! A formula is a list of steps on a stack. Each step works on all the points at once, so it is one vectorised loop.

mod parse;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub use parse::FormulaError;

use super::{Points, smoothstep};
use crate::simd::simd;

/// The share of a terrace's width in which it climbs to the next.
const RISER: f64 = 0.25;

#[derive(Clone, Debug)]
pub struct Formula {
    steps: Vec<Step>,
    /// Each place where it names a field, in order.
    mentions: Vec<Mention>,
}

/// A field's name in a formula.
#[derive(Clone, Debug)]
pub struct Mention {
    pub name: String,
    /// The letters that it takes, quotes included.
    pub letters: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Step {
    Number(f64),
    /// An index into the mentions.
    Field(usize),
    X,
    Y,
    Z,
    /// Takes the top two values, and leaves one.
    Apply(Operation),
    /// Takes two edges and a value.
    Smoothstep,
    /// Takes two values and a share.
    Mix,
}

/// The last three ignore their second value.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Min,
    Max,
    Terrace,
    Abs,
    Sqrt,
    Ease,
}

#[derive(Clone)]
enum Value {
    Everywhere(f64),
    AtEachPoint(Vec<f64>),
}

impl Formula {
    pub fn mentions(&self) -> &[Mention] {
        &self.mentions
    }

    pub fn reads_height(&self) -> bool {
        self.steps.contains(&Step::Y)
    }

    /// How a formula writes a field's name.
    pub fn spelling_of(name: &str) -> String {
        if parse::is_plain_name(name) { name.into() } else { format!("'{}'", name.replace('\'', "''")) }
    }

    /// Its values at `points`, within ±`limit`. Where it has none, as for 0 / 0, it is 0. `field` gives the values of
    /// the mention of that index.
    pub fn evaluate(&self, points: Points<'_>, field: &mut dyn FnMut(usize) -> Vec<f64>, limit: f64, out: &mut [f64]) {
        let mut stack = Vec::new();
        for step in &self.steps {
            let mut pop = || stack.pop().expect("a parsed formula gives each step its values");
            let value = match *step {
                Step::Number(number) => Value::Everywhere(number),
                Step::Field(mention) => Value::AtEachPoint(field(mention)),
                Step::X => Value::AtEachPoint(points.x.into()),
                Step::Y if points.y.is_empty() => Value::Everywhere(0.0),
                Step::Y => Value::AtEachPoint(points.y.into()),
                Step::Z => Value::AtEachPoint(points.z.into()),
                Step::Apply(operation) => {
                    let right = pop();
                    combine(operation, pop(), right)
                }
                Step::Smoothstep => {
                    let [value, high, low] = [pop(), pop(), pop()];
                    let width = combine(Operation::Subtract, high, low.clone());
                    let share = combine(Operation::Divide, combine(Operation::Subtract, value, low), width);
                    combine(Operation::Ease, share, Value::Everywhere(0.0))
                }
                Step::Mix => {
                    let [share, to, from] = [pop(), pop(), pop()];
                    let gain = combine(Operation::Multiply, combine(Operation::Subtract, to, from.clone()), share);
                    combine(Operation::Add, gain, from)
                }
            };
            stack.push(value);
        }
        match stack.pop() {
            Some(Value::AtEachPoint(values)) => copy_within_limit(&values, limit, out),
            Some(Value::Everywhere(number)) => out.fill(within_limit(number, limit)),
            None => out.fill(0.0),
        }
    }
}

#[inline(always)]
fn within_limit(value: f64, limit: f64) -> f64 {
    if value.is_nan() { 0.0 } else { value.max(-limit).min(limit) }
}

/// The result takes the place of one of the lists, so that no step allocates.
#[inline(always)]
fn combine_with(left: Value, right: Value, operation: impl Fn(f64, f64) -> f64) -> Value {
    match (left, right) {
        (Value::Everywhere(left), Value::Everywhere(right)) => Value::Everywhere(operation(left, right)),
        (Value::AtEachPoint(mut lefts), Value::Everywhere(right)) => {
            for left in &mut lefts {
                *left = operation(*left, right);
            }
            Value::AtEachPoint(lefts)
        }
        (Value::Everywhere(left), Value::AtEachPoint(mut rights)) => {
            for right in &mut rights {
                *right = operation(left, *right);
            }
            Value::AtEachPoint(rights)
        }
        (Value::AtEachPoint(mut lefts), Value::AtEachPoint(rights)) => {
            for (left, right) in lefts.iter_mut().zip(&rights) {
                *left = operation(*left, *right);
            }
            Value::AtEachPoint(lefts)
        }
    }
}

#[inline(always)]
fn terrace(value: f64, steps: f64) -> f64 {
    let scaled = value * steps;
    let step = scaled.floor();
    (step + smoothstep((scaled - step - 1.0) * (1.0 / RISER) + 1.0)) / steps
}

simd! {
    fn combine(operation: Operation, left: Value, right: Value) -> Value {
        match operation {
            Operation::Add => combine_with(left, right, |a, b| a + b),
            Operation::Subtract => combine_with(left, right, |a, b| a - b),
            Operation::Multiply => combine_with(left, right, |a, b| a * b),
            Operation::Divide => combine_with(left, right, |a, b| a / b),
            // Unlike `min` and `max`, these give the same sign of 0 on every platform.
            Operation::Min => combine_with(left, right, |a, b| if b < a { b } else { a }),
            Operation::Max => combine_with(left, right, |a, b| if b > a { b } else { a }),
            Operation::Terrace => combine_with(left, right, terrace),
            Operation::Abs => combine_with(left, right, |a, _| a.abs()),
            Operation::Sqrt => combine_with(left, right, |a, _| if a > 0.0 { a.sqrt() } else { 0.0 }),
            Operation::Ease => combine_with(left, right, |a, _| smoothstep(a)),
        }
    }

    fn copy_within_limit(values: &[f64], limit: f64, out: &mut [f64]) {
        for (out, &value) in out.iter_mut().zip(values) {
            *out = within_limit(value, limit);
        }
    }
}
