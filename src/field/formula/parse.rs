//! Reading the text of a formula.

use super::{Formula, Mention, Operation, Step};

const NO_POWERS: &str = "there are no powers; write a * a, or sqrt(a)";
const MOST_NESTED: usize = 32;

/// Each function's name, and the values that it takes. A last `…` stands for any number more.
const FUNCTIONS: [(&str, &str); 8] = [
    ("min", "a, b, …"),
    ("max", "a, b, …"),
    ("abs", "value"),
    ("sqrt", "value"),
    ("clamp", "value, lowest, highest"),
    ("smoothstep", "from, to, value"),
    ("terrace", "value, steps"),
    ("mix", "a, b, share"),
];

/// A mistake in a formula.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("at column {} of the formula: {message}", .letter + 1)]
pub struct FormulaError {
    /// The index of the letter where it is.
    pub letter: usize,
    pub message: String,
}

fn is_name_letter(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// Whether a field's name needs no quotes.
pub fn is_plain_name(name: &str) -> bool {
    let is_axis = ["x", "y", "z"].iter().any(|axis| name.eq_ignore_ascii_case(axis));
    name.starts_with(char::is_alphabetic) && name.chars().all(is_name_letter) && !is_axis
}

impl Formula {
    pub fn parse(text: &str) -> Result<Self, FormulaError> {
        let formula = Self { steps: Vec::new(), mentions: Vec::new() };
        let mut parser = Parser { letters: text.chars().collect(), at: 0, depth: 0, formula };
        parser.sum()?;
        match parser.peek() {
            None => Ok(parser.formula),
            Some(')') => parser.fail(parser.at, "this bracket closes none; remove it"),
            Some('^') => parser.fail(parser.at, NO_POWERS),
            Some(',') => parser.fail(parser.at, "a comma goes only between a function's values; a decimal has a point"),
            Some(_) => {
                parser.fail(parser.at, "+, -, * or / is missing here; a name with spaces goes in 'single quotes'")
            }
        }
    }
}

struct Parser {
    letters: Vec<char>,
    at: usize,
    depth: usize,
    formula: Formula,
}

type Parsed = Result<(), FormulaError>;

impl Parser {
    fn fail<T>(&self, letter: usize, message: impl Into<String>) -> Result<T, FormulaError> {
        Err(FormulaError { letter, message: message.into() })
    }

    /// The next letter that is not a space. The signs that word processors put in count as the plain ones.
    fn peek(&mut self) -> Option<char> {
        self.take_while(char::is_whitespace);
        Some(match *self.letters.get(self.at)? {
            '−' | '–' => '-',
            '×' => '*',
            '÷' => '/',
            letter => letter,
        })
    }

    fn take(&mut self, letter: char) -> bool {
        let is_next = self.peek() == Some(letter);
        self.at += usize::from(is_next);
        is_next
    }

    fn take_while(&mut self, is_wanted: impl Fn(char) -> bool) -> String {
        let taken: String = self.letters[self.at..].iter().take_while(|letter| is_wanted(**letter)).collect();
        self.at += taken.chars().count();
        taken
    }

    fn push(&mut self, steps: &[Step]) {
        self.formula.steps.extend(steps);
    }

    fn sum(&mut self) -> Parsed {
        self.chain([('+', Operation::Add), ('-', Operation::Subtract)], Self::product)
    }

    fn product(&mut self) -> Parsed {
        self.chain([('*', Operation::Multiply), ('/', Operation::Divide)], Self::value)
    }

    /// Reads `operand`s with any of these signs between them.
    fn chain(&mut self, signs: [(char, Operation); 2], operand: fn(&mut Self) -> Parsed) -> Parsed {
        operand(self)?;
        while let Some((_, operation)) = signs.into_iter().find(|(sign, _)| self.take(*sign)) {
            operand(self)?;
            self.push(&[Step::Apply(operation)]);
        }
        Ok(())
    }

    fn value(&mut self) -> Parsed {
        let first = self.peek();
        let start = self.at;
        self.depth += 1;
        if self.depth > MOST_NESTED {
            return self.fail(start, format!("it is nested more than {MOST_NESTED} deep"));
        } else if self.take('-') {
            self.value()?;
            self.push(&[Step::Number(-1.0), Step::Apply(Operation::Multiply)]);
        } else if self.take('+') {
            self.value()?;
        } else if self.take('(') {
            self.sum()?;
            self.close(start)?;
        } else if self.take('\'') {
            self.quoted_name(start)?;
        } else if first.is_some_and(|letter| letter.is_ascii_digit() || letter == '.') {
            self.number(start)?;
        } else if first.is_some_and(is_name_letter) {
            self.word(start)?;
        } else {
            return self.fail(start, "a number, a field or a bracket is missing here");
        }
        self.depth -= 1;
        Ok(())
    }

    fn close(&mut self, opening: usize) -> Parsed {
        match self.peek() {
            _ if self.take(')') => Ok(()),
            None => self.fail(opening, "this bracket is never closed"),
            Some('^') => self.fail(self.at, NO_POWERS),
            Some(_) => {
                self.fail(self.at, "+, -, *, / or ) is missing here; a name with spaces goes in 'single quotes'")
            }
        }
    }

    fn number(&mut self, start: usize) -> Parsed {
        let mut text = self.take_while(|letter| letter.is_ascii_digit() || matches!(letter, '.' | 'e' | 'E'));
        if text.ends_with(['e', 'E']) {
            text += &self.take_while(|letter| matches!(letter, '+' | '-'));
            text += &self.take_while(|letter| letter.is_ascii_digit());
        }
        let Some(number) = text.parse().ok().filter(|number: &f64| number.is_finite()) else {
            return self.fail(start, format!("`{text}` is not a number"));
        };
        self.push(&[Step::Number(number)]);
        Ok(())
    }

    /// Two quotes in a row stand for one in the name.
    fn quoted_name(&mut self, start: usize) -> Parsed {
        let mut name = String::new();
        loop {
            name += &self.take_while(|letter| letter != '\'');
            if !self.take('\'') {
                return self.fail(start, "this quote is never closed");
            } else if self.letters.get(self.at) != Some(&'\'') {
                self.mention(name, start..self.at);
                return Ok(());
            }
            name.push('\'');
            self.at += 1;
        }
    }

    fn mention(&mut self, name: String, letters: std::ops::Range<usize>) {
        self.push(&[Step::Field(self.formula.mentions.len())]);
        self.formula.mentions.push(Mention { name, letters });
    }

    fn word(&mut self, start: usize) -> Parsed {
        let word = self.take_while(is_name_letter);
        let end = self.at;
        match word.to_lowercase().as_str() {
            name if self.take('(') => self.call(name, start)?,
            "x" => self.push(&[Step::X]),
            "y" => self.push(&[Step::Y]),
            "z" => self.push(&[Step::Z]),
            _ => self.mention(word, start..end),
        }
        Ok(())
    }

    /// Whether the digits that have just been read are a whole number, and not the end of a name or a decimal.
    fn ends_with_a_number(&self) -> bool {
        let before = self.letters[..self.at].iter().rev().find(|letter| !letter.is_ascii_digit());
        before.is_none_or(|&letter| !is_name_letter(letter) && letter != '.')
    }

    fn call(&mut self, name: &str, start: usize) -> Parsed {
        let opening = self.at - 1;
        let Some((_, values)) = FUNCTIONS.into_iter().find(|(known, _)| *known == name) else {
            let known = FUNCTIONS.map(|(name, _)| name).join(", ");
            return self.fail(start, format!("unknown function `{name}`; there are {known}"));
        };
        let mut count = 0;
        while count == 0 || self.take(',') {
            self.sum()?;
            count += 1;
            // These take any number of values, so a decimal comma would pass for one more.
            let around = self.letters.get(self.at - 1..self.at + 2);
            if values.ends_with('…') && matches!(around, Some(['0'..='9', ',', '0'..='9'])) && self.ends_with_a_number()
            {
                return self.fail(self.at, "a decimal has a point; between two values, put a space after the comma");
            }
            match (name, count) {
                ("min", 2..) | ("clamp", 3) => self.push(&[Step::Apply(Operation::Min)]),
                ("max", 2..) | ("clamp", 2) => self.push(&[Step::Apply(Operation::Max)]),
                ("abs", 1) => self.push(&[Step::Number(0.0), Step::Apply(Operation::Abs)]),
                ("sqrt", 1) => self.push(&[Step::Number(0.0), Step::Apply(Operation::Sqrt)]),
                ("terrace", 2) => self.push(&[Step::Apply(Operation::Terrace)]),
                ("smoothstep", 3) => self.push(&[Step::Smoothstep]),
                ("mix", 3) => self.push(&[Step::Mix]),
                _ => {}
            }
        }
        self.close(opening)?;
        let is_right = if values.ends_with('…') { count >= 2 } else { count == values.split(',').count() };
        if is_right { Ok(()) } else { self.fail(start, format!("write {name}({values})")) }
    }
}
