//! Automata as plain data with readable labels: what `automaton` prints and `--automaton` reads.

mod height;
mod json;
mod labels;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Config, Error, config};
use crate::automata::{Dfa, Nfa, determinize, glushkov, minimal_dfa, thompson, universal};
use crate::budget::{Budget, Exhausted};
use crate::expr::{Expr, Translator};
use crate::matching::marked::{PlainLanguage, plain_language};
use crate::syntax::{Dialect, letters_for_unit, parse};
use labels::Labels;

/// A construction of an automaton from a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum AutomatonKind {
    /// A few states and ε-transitions for each operator.
    Thompson,
    /// A start state and one state for each letter of the pattern.
    Glushkov,
    /// The subset construction on Glushkov's automaton.
    Dfa,
    /// The deterministic automaton with the fewest states, without a dead one.
    Minimal,
    /// The automaton into which every automaton for the language maps.
    Universal,
}

/// A finite automaton whose transitions read classes of characters or opaque parts.
///
/// ```
/// use starheight::{Automaton, AutomatonKind, Config};
///
/// let config = Config::default();
/// let minimal = Automaton::of("(a(ab)*b)*", AutomatonKind::Minimal, &config)?;
/// assert_eq!(minimal.state_count(), 3);
/// let report = Automaton::from_json(&minimal.to_json())?.analyze(&config)?;
/// assert_eq!((report.lower, report.upper), (1, 1));
/// # Ok::<(), starheight::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Automaton {
    pub(crate) kind: Option<AutomatonKind>,
    /// The dialect and flags that opaque labels are written in.
    pub(crate) syntax: Option<(Dialect, String)>,
    pub(crate) states: usize,
    pub(crate) initial: Vec<u32>,
    pub(crate) accepting: Vec<u32>,
    pub(crate) transitions: Vec<Transition>,
    /// A label that is not here is a character or class of the Rust dialect.
    pub(crate) labels: BTreeMap<String, Meaning>,
    /// Why a minimal automaton that was built here is not bideterministic.
    pub(crate) obstacle: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Transition {
    pub(crate) from: u32,
    pub(crate) to: u32,
    /// `None` reads nothing. The field must be there all the same, so that a slip is no ε.
    #[serde(deserialize_with = "Option::deserialize")]
    pub(crate) label: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Meaning {
    /// Inclusive ranges of characters.
    Ranges(Vec<(u32, u32)>),
    /// The text of an opaque part, which means the same in any pattern.
    Opaque(String),
    /// An opaque part that means nothing outside its own pattern, with its written height.
    Dependent { height: u32 },
}

impl Automaton {
    /// Builds the automaton of this kind for `pattern`.
    pub fn of(pattern: &str, kind: AutomatonKind, config: &Config) -> Result<Self, Error> {
        let pattern = parse(pattern, config.dialect, &config.flags)?;
        let budget = &config.start(10 * config::DEFAULT_STEPS);
        let mut translator = Translator::new(&[&pattern], budget)?;
        let root = translator.part(&pattern, &pattern.root, &mut Expr::height).ok_or(Exhausted)?;
        let expr = root.expr.clone();
        let mut minimal = None;
        let nfa = match kind {
            AutomatonKind::Thompson => thompson(&expr, budget)?,
            AutomatonKind::Glushkov => glushkov(&expr, budget)?,
            AutomatonKind::Dfa => determinize(&glushkov(&expr, budget)?, budget)?.to_nfa(),
            AutomatonKind::Minimal => {
                minimal.insert(minimal_dfa(&glushkov(&expr, budget)?, budget)?).to_nfa()
            }
            AutomatonKind::Universal => {
                universal(&minimal_dfa(&glushkov(&expr, budget)?, budget)?, budget)?
            }
        };
        let labels = Labels::new(&pattern, Some(&root), &translator, budget)?;
        Self::labelled(nfa, minimal, kind, labels, config, budget)
    }

    /// The automaton of what `pattern` matches from end to end, with no opaque label. That language
    /// has no expression to follow, so any `kind` but `Dfa` and `Universal` gives the minimal one.
    ///
    /// ```
    /// use starheight::{Automaton, AutomatonKind, Config};
    ///
    /// let minimal = Automaton::resolved("^(?:ab)*$", AutomatonKind::Minimal, &Config::default())?;
    /// assert_eq!(minimal.state_count(), 2);
    /// # Ok::<(), starheight::Error>(())
    /// ```
    pub fn resolved(pattern: &str, kind: AutomatonKind, config: &Config) -> Result<Self, Error> {
        let pattern = parse(pattern, config.dialect, &config.flags)?;
        let budget = &config.start(10 * config::DEFAULT_STEPS);
        let PlainLanguage { automaton, alphabet } = plain_language(&pattern, budget)?;
        let (nfa, minimal, kind) = match kind {
            AutomatonKind::Dfa => (determinize(&automaton, budget)?.to_nfa(), None, kind),
            AutomatonKind::Universal => {
                (universal(&minimal_dfa(&automaton, budget)?, budget)?, None, kind)
            }
            _ => {
                let minimal = minimal_dfa(&automaton, budget)?;
                (minimal.to_nfa(), Some(minimal), AutomatonKind::Minimal)
            }
        };
        let translator = Translator::over(alphabet, pattern.unit);
        Self::labelled(
            nfa,
            minimal,
            kind,
            Labels::new(&pattern, None, &translator, budget)?,
            config,
            budget,
        )
    }

    fn labelled(
        nfa: Nfa,
        minimal: Option<Dfa>,
        kind: AutomatonKind,
        mut labels: Labels,
        config: &Config,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let transitions = labels.transitions(&nfa, budget)?;
        let meanings = std::mem::take(&mut labels.meanings);
        Ok(Self {
            kind: Some(kind),
            syntax: Some((labels.pattern.dialect, letters_for_unit(labels.pattern, &config.flags))),
            states: nfa.state_count(),
            accepting: nfa.accepting_states().collect(),
            initial: nfa.initial,
            transitions,
            labels: meanings,
            obstacle: minimal.and_then(|minimal| labels.obstacle(&minimal)),
        })
    }

    /// The number of states. They are numbered from 0.
    pub fn state_count(&self) -> usize {
        self.states
    }
}
