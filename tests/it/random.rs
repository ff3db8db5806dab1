//! Random patterns with nested stars, in the syntax that a dialect has.

use fastrand::Rng;
use starheight::Dialect;

pub struct Generator {
    pub rng: Rng,
    pub dialect: Dialect,
    groups: u32,
    closed: Vec<u32>,
}

impl Generator {
    pub fn new(seed: u64, dialect: Dialect) -> Self {
        Self { rng: Rng::with_seed(seed), dialect, groups: 0, closed: Vec::new() }
    }

    pub fn pattern(&mut self) -> String {
        (self.groups, self.closed) = (0, Vec::new());
        let size = self.rng.usize(2..7);
        self.sequence(size)
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.rng.usize(..choices.len())]
    }

    fn sequence(&mut self, size: usize) -> String {
        if size == 1 || self.rng.u8(..3) == 0 {
            return self.item(size);
        }
        let left = self.rng.usize(1..size);
        format!(
            "{}{}{}",
            self.sequence(left),
            self.pick(&["", "", "|"]),
            self.sequence(size - left)
        )
    }

    fn item(&mut self, size: usize) -> String {
        let commits =
            matches!(self.dialect, Dialect::Python | Dialect::Pcre | Dialect::Java | Dialect::Php);
        let backtracks = commits || self.dialect == Dialect::Js;
        let atom = match (size, self.rng.u8(..20)) {
            (1, 0) => return self.pick(&["^", "$", r"\b", ""]).to_owned(),
            (1, 1) if backtracks => {
                return self.pick(&["(?=a)", "(?!b)", "(?<=a)", "(?!ab)"]).to_owned();
            }
            (1, 2..5) if backtracks && !self.closed.is_empty() => {
                format!("\\{}", self.closed[self.rng.usize(..self.closed.len())])
            }
            (1, 5) if self.dialect == Dialect::Java => r"\R".to_owned(),
            (1, 5 | 6) if self.dialect == Dialect::Php => self.pick(&["é", "[éè]", "/"]).to_owned(),
            (1, ..18) => self.pick(&["a", "a", "b", "b", "-", "[ab]", "[^a]"]).to_owned(),
            (_, 0) if backtracks => {
                return format!("{}{})", self.pick(&["(?=", "(?!"]), self.sequence(size));
            }
            (_, 1) if commits => format!("(?>{})", self.sequence(size)),
            (_, 2..8 | 18) => {
                self.groups += 1;
                let (number, body) = (self.groups, self.sequence(size));
                self.closed.push(number);
                format!("({body})")
            }
            _ => format!("(?:{})", self.sequence(size)),
        };
        let count = self.pick(&["", "", "", "*", "*", "*", "+", "+", "+", "?", "{2,}", "{1,2}"]);
        let greed = match self.rng.u8(..16) {
            _ if count.is_empty() => "",
            0..3 => "?",
            3 if commits => "+",
            _ => "",
        };
        format!("{atom}{count}{greed}")
    }
}
