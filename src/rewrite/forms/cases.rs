//! Runs the tables of cases that stand beside each form.

use super::{Form, Forms, Method};
use crate::budget::Budget;
use crate::expr::random::{matches, words};
use crate::expr::{Count, Expr, Shape, Translator};
use crate::syntax::{Dialect, parse};

/// The characters of the cases, which are the letters from 1 on. Letter 0 has all others.
const LETTERS: &str = "abc";
/// No case has this letter, or any after it.
pub(super) const NEXT_LETTER: u32 = 4;

/// Checks that `form` turns the first of each pair into the second, where `-` stands for no result,
/// and that both match the same short words.
pub(super) fn check(cases: &[(&str, &str)], form: impl Fn(&Expr, &Budget) -> Option<Expr>) {
    let budget = Budget::steps(100_000_000);
    let short_words = words(LETTERS.len() as u32, 6);
    let long_runs = (7..40).map(|length| vec![0; length]);
    let words: Vec<Vec<u32>> = (short_words.into_iter().chain(long_runs))
        .map(|word| word.iter().map(|letter| letter + 1).collect())
        .collect();
    let mut found = Vec::new();
    for &(before, _) in cases {
        let patterns = [LETTERS, before].map(|text| parse(text, Some(Dialect::Js), "").unwrap());
        let mut translator = Translator::new(&patterns.each_ref(), &budget).unwrap();
        let expr = translator.expr(&patterns[1], &patterns[1].root).unwrap().plain(false);
        let after = form(&expr, &budget);
        if let Some(after) = &after {
            let differs = |word: &&Vec<u32>| matches(&expr, word) != matches(after, word);
            assert_eq!(words.iter().find(differs), None, "{before} became {}", spell(after));
        }
        found.push((before, after.as_ref().map_or("-".to_owned(), spell)));
    }
    let found: Vec<_> = found.iter().map(|(before, after)| (*before, after.as_str())).collect();
    assert_eq!(found, cases);
}

/// The form of at most `height` that `method` finds.
pub(super) fn with_method(method: Method, height: u32) -> impl Fn(&Expr, &Budget) -> Option<Expr> {
    move |expr, budget| match Forms::of_expr(expr.clone(), NEXT_LETTER).find(method, height, budget)
    {
        Ok(Some(Form::Expr(form))) => Some(form),
        Ok(None) => None,
        _ => panic!("{} is too large", spell(expr)),
    }
}

/// `expr` as a pattern, with plain brackets for its groups.
pub(super) fn spell(expr: &Expr) -> String {
    let bracketed = |inner: &Expr, is_needed: bool| match is_needed {
        true => format!("({})", spell(inner)),
        false => spell(inner),
    };
    match expr.shape() {
        Shape::Letters(letters) => {
            let text: String =
                letters.iter().filter_map(|it| LETTERS.chars().nth(it as usize - 1)).collect();
            if text.len() == 1 { text } else { format!("[{text}]") }
        }
        Shape::Opaque { letter, .. } => format!("<{}>", letter - NEXT_LETTER),
        Shape::Union(branches) => branches.iter().map(spell).collect::<Vec<_>>().join("|"),
        Shape::Repeat { body, count } => {
            let count = match *count {
                Count::STAR => "*".to_owned(),
                Count::PLUS => "+".to_owned(),
                Count::OPTIONAL => "?".to_owned(),
                Count { min, max: None, .. } => format!("{{{min},}}"),
                Count { min, max: Some(max), .. } if min == max => format!("{{{min}}}"),
                Count { min, max: Some(max), .. } => format!("{{{min},{max}}}"),
            };
            bracketed(body, !body.children().is_empty()) + &count
        }
        _ => {
            expr.children().iter().map(|item| bracketed(item, item.branches().len() > 1)).collect()
        }
    }
}
