use super::*;

/// Its value at (10, 20, 30), where `a` is 0.5 and any other field is −0.25.
fn value_of(text: &str) -> f64 {
    let formula = Formula::parse(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    let mut field = |mention: usize| vec![if formula.mentions()[mention].name == "a" { 0.5 } else { -0.25 }];
    let mut out = [f64::NAN];
    formula.evaluate(Points { x: &[10.0], y: &[20.0], z: &[30.0] }, &mut field, 2.0, &mut out);
    out[0]
}

#[test]
fn every_sign_and_function_gives_its_value_and_the_result_is_bounded() {
    for (text, value) in [
        ("1 - a - b * 2", 1.0),
        ("-(a + b) / -2", 0.125),
        ("MAX(b, a * 0.5, -1) − 0.125", 0.125),
        ("min(a, 'river''s course')", -0.25),
        ("abs(b) + sqrt(0.25) + sqrt(b)", 0.75),
        ("clamp(a, -1, 0.25) + clamp(b, 0, 1)", 0.25),
        ("smoothstep(0, 2, a)", 0.156_25),
        ("terrace(a + 0.0625, 4) + terrace(0.875, 1)", 1.0),
        ("mix(a, b, 0.5)", 0.125),
        ("(x + 2 * y - z) / 1.6e+1", 1.25),
        ("x", 2.0),
        ("b / 0", -2.0),
        ("(a - a) / 0", 0.0),
    ] {
        assert_eq!(value_of(text), value, "{text}");
    }
}

#[test]
fn a_mistake_is_named_at_its_column() {
    for (text, column, words) in [
        ("", 1, "missing"),
        ("a + * b", 5, "missing"),
        ("max(a, b", 4, "never closed"),
        ("a + sin(x)", 5, "unknown function"),
        ("2 * clamp(a, 1)", 5, "clamp(value, lowest, highest)"),
        ("river course", 7, "single quotes"),
        ("0,5 * a", 2, "decimal"),
        ("max(a, b * 0,3)", 13, "decimal"),
        ("a ^ 2", 3, "no powers"),
        ("1.2.3", 1, "not a number"),
        ("é * 'a", 5, "never closed"),
        (&"(".repeat(999), 33, "nested"),
    ] {
        let error = Formula::parse(text).unwrap_err();
        assert!(error.letter + 1 == column && error.message.contains(words), "{text}: {error}");
    }
}

#[test]
fn any_text_is_refused_or_gives_a_bounded_value() {
    let pieces =
        ["a", "x", "1", ".5", "-", "+", "*", "/", "(", ")", ",", "'", " ", "max(", "clamp(", "mix(", "abs(", "e"];
    let mut random = fastrand::Rng::with_seed(1);
    let texts = (0..20_000).map(|_| (0..random.usize(1..9)).map(|_| pieces[random.usize(..pieces.len())]).collect());
    let parsed: Vec<String> = texts.filter(|text: &String| Formula::parse(text).is_ok()).collect();
    assert!(parsed.len() > 500 && parsed.iter().all(|text| value_of(text).abs() <= 2.0));
}
