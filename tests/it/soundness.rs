//! No lower bound passes the written height of an equal expression, however that was made.

use fastrand::Rng;
use starheight::{Comparison, Config, Dialect, Report, Status, UpperBy, analyze, compare};

use crate::patterns::config;

#[derive(Clone)]
enum Term {
    Text(&'static str),
    Then(Box<[Term; 2]>),
    Or(Box<[Term; 2]>),
    Star(Box<Term>),
}

fn then(first: &Term, second: &Term) -> Term {
    Term::Then(Box::new([first.clone(), second.clone()]))
}

fn or(first: &Term, second: &Term) -> Term {
    Term::Or(Box::new([first.clone(), second.clone()]))
}

fn star(body: &Term) -> Term {
    Term::Star(Box::new(body.clone()))
}

/// The last two are opaque letters, one of them with a star of its own.
const LETTERS: [&str; 6] = ["a", "b", "c", "[ab]", r"(?:\b)", "(?:(?=c+))"];

impl Term {
    fn random(rng: &mut Rng, size: usize, letters: &[&'static str]) -> Self {
        let left = rng.usize(1..size.max(2));
        let term = match rng.u8(..3) {
            _ if size == 1 => Self::Text(letters[rng.usize(..letters.len())]),
            0 => or(&Self::random(rng, left, letters), &Self::random(rng, size - left, letters)),
            _ => then(&Self::random(rng, left, letters), &Self::random(rng, size - left, letters)),
        };
        if rng.u8(..5) < 2 { star(&term) } else { term }
    }

    fn text(&self) -> String {
        match self {
            Self::Text(text) => (*text).to_owned(),
            Self::Then(parts) => parts[0].text() + &parts[1].text(),
            Self::Or(parts) => format!("(?:{}|{})", parts[0].text(), parts[1].text()),
            Self::Star(body) => format!("(?:{})*", body.text()),
        }
    }

    /// An equal term, by identities of Kleene algebra.
    fn scrambled(&self, rng: &mut Rng) -> Self {
        let empty = &Self::Text("");
        match self {
            Self::Text(_) => self.clone(),
            Self::Then(parts) => match &**parts {
                [x, Self::Or(choices)] if rng.bool() => {
                    or(&then(x, &choices[0]), &then(x, &choices[1]))
                }
                [x, y] => then(&x.scrambled(rng), &y.scrambled(rng)),
            },
            Self::Or(parts) => or(&parts[1].scrambled(rng), &parts[0].scrambled(rng)),
            Self::Star(body) => match (&body.scrambled(rng), rng.u8(..6)) {
                (Self::Or(parts), 0 | 1) => {
                    then(&star(&parts[0]), &star(&then(&parts[1], &star(&parts[0]))))
                }
                (Self::Or(parts), 2) => star(&then(&star(&parts[0]), &star(&parts[1]))),
                (Self::Then(parts), 0..3) => or(
                    empty,
                    &then(&parts[0], &then(&star(&then(&parts[1], &parts[0])), &parts[1])),
                ),
                (body, 3) => then(&star(&then(body, body)), &or(body, empty)),
                (body, 4) => star(&star(body)),
                (body, _) => star(body),
            },
        }
    }
}

/// Analyses equal patterns, and checks every bound against every other.
fn check_together(patterns: &[String], config: &Config) -> Vec<Report> {
    let reports: Vec<Report> =
        patterns.iter().map(|pattern| analyze(pattern, config).unwrap()).collect();
    // A rewrite without some assertion says nothing of the patterns that keep it.
    let with_same_letters = reports.iter().filter(|report| report.upper_by != UpperBy::Assertions);
    let least = with_same_letters.map(|report| report.upper).min().unwrap_or(u32::MAX);
    for report in &reports {
        assert!(report.lower <= least && report.upper <= report.written_height, "{reports:#?}");
        assert_eq!(
            report.rewrite.is_some() || report.rewrite_omitted,
            report.upper < report.written_height
        );
        if let Some(rewrite) = &report.rewrite {
            let mut unchanged = config.clone();
            unchanged.budget = Some(0);
            assert_eq!(
                analyze(rewrite, &unchanged).unwrap().written_height,
                report.upper,
                "{report:#?}"
            );
            let mut unlimited = config.clone();
            unlimited.budget = None;
            assert_eq!(
                compare(&report.pattern, rewrite, &unlimited),
                Ok(Comparison::Equal),
                "{report:#?}"
            );
        }
    }
    reports
}

fn rounds(usual: usize) -> usize {
    usual * std::env::var("SOUNDNESS_FACTOR").map_or(1, |factor| factor.parse().unwrap())
}

#[test]
fn bounds_hold_for_expressions_scrambled_by_identities() {
    let (mut rng, mut config) = (Rng::with_seed(21), config(Dialect::Js, ""));
    let mut high = 0;
    for round in 0..rounds(150) {
        // Small budgets end the search at every kind of place.
        config.budget = Some(if round % 3 == 0 { 1 << rng.u32(8..20) } else { 2_000_000 });
        let term =
            Term::random(&mut rng, 2 + round % 6, &LETTERS[..if round % 4 == 0 { 6 } else { 4 }]);
        let once = term.scrambled(&mut rng);
        let patterns = [term.text(), once.text(), term.scrambled(&mut rng).text()];
        high += usize::from(check_together(&patterns, &config)[1].lower > 1);
    }
    assert!(high > 5, "the test must meet bounds that are not free");
}

/// Eliminates the states in `order`. States 0 and 1 are the start and the end.
fn eliminated(mut arcs: Vec<Vec<Option<Term>>>, order: &[usize]) -> String {
    for &state in order {
        let round = arcs[state][state].take().map_or(Term::Text(""), |body| star(&body));
        let exits = std::mem::replace(&mut arcs[state], vec![None; order.len() + 2]);
        for row in &mut arcs {
            let Some(entry) = row[state].take() else { continue };
            for (known, exit) in row.iter_mut().zip(&exits) {
                if let Some(exit) = exit {
                    let path = then(&entry, &then(&round, exit));
                    *known = Some(known.as_ref().map_or(path.clone(), |known| or(known, &path)));
                }
            }
        }
    }
    arcs[0][1].as_ref().map_or("[]".to_owned(), Term::text)
}

#[test]
fn bounds_hold_for_every_elimination_of_a_random_nfa() {
    let (mut rng, mut config) = (Rng::with_seed(22), config(Dialect::Js, ""));
    config.budget = Some(2_000_000);
    let (mut high, mut exact, mut total) = (0, 0, 0);
    for round in 0..rounds(60) {
        let mut order: Vec<usize> = (2..4 + round % 3).collect();
        let mut arcs = vec![vec![None; order.len() + 2]; order.len() + 2];
        for _ in 0..2 * order.len() + 1 {
            let letter = LETTERS[rng.usize(..if round % 5 == 0 { 6 } else { 3 })];
            arcs[rng.usize(2..order.len() + 2)][rng.usize(2..order.len() + 2)] =
                Some(Term::Text(letter));
        }
        arcs[0][2] = Some(Term::Text(""));
        (0..2).for_each(|_| arcs[rng.usize(2..order.len() + 2)][1] = Some(Term::Text("")));
        let patterns = [(); 4].map(|()| {
            rng.shuffle(&mut order);
            eliminated(arcs.clone(), &order)
        });
        for report in check_together(&patterns, &config) {
            high += usize::from(report.lower > 1 || report.upper_by == UpperBy::Assertions);
            exact += usize::from(report.status == Status::Exact);
            total += 1;
        }
    }
    assert!(
        10 * high > total && 10 * exact > 9 * total,
        "{high} above 1 and {exact} exact, of {total}"
    );
}

fn height(pattern: &str) -> u32 {
    let report = analyze(pattern, &config(Dialect::Rust, "")).unwrap();
    assert_eq!(report.status, Status::Exact, "{report:#?}");
    report.upper
}

/// Eggan (1963): each level stars two copies of the last over new letters, and one more letter.
#[test]
fn eggans_family_has_the_published_heights() {
    fn family(level: u32, letters: &mut impl Iterator<Item = char>) -> String {
        let inner = if level > 1 {
            family(level - 1, letters) + &family(level - 1, letters)
        } else {
            String::new()
        };
        format!("({inner}{})*", letters.next().unwrap())
    }
    for level in 1..=4 {
        assert_eq!(height(&family(level, &mut ('a'..='z'))), level);
    }
}

/// Dejean and Schützenberger (1966), over two letters.
#[test]
fn the_binary_family_has_the_published_heights() {
    let mut pattern = "(ab)*".to_owned();
    for level in 1..=4 {
        assert_eq!(height(&pattern), level);
        pattern = format!("(a{{{0}}}{pattern}b{{{0}}}{pattern})*", 1 << level);
    }
}

/// A path of n + 1 states has cycle rank ⌊log₂(n + 1)⌋.
#[test]
fn brackets_nested_n_deep_need_log_n_stars() {
    let mut pattern = String::new();
    for depth in 1..=15u32 {
        pattern = format!("(?:a{pattern}b)*");
        assert_eq!(height(&pattern), (depth + 1).ilog2(), "{pattern}");
    }
}
