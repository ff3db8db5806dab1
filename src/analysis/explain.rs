//! A lower bound in the author's terms: which loops of the pattern it rests on, with samples.

use crate::automata::{Nfa, glushkov_with_groups};
use crate::bits::Bits;
use crate::budget::{Budget, Budgeted};
use crate::expr::{Expr, OpaqueKind, Shape, Subpattern, Translator, is_opaque};
use crate::height::{EXPLAINING_STEPS, Loop, LowerBound};
use crate::syntax::{Assertion, Kind, Span};

/// How often a sample goes round its loop.
const SAMPLE_ROUNDS: usize = 3;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Explanation {
    pub(crate) loops: Vec<LoopSample>,
    /// The opaque part whose body counts for the most, and for how much.
    pub(crate) heaviest: Option<(String, u32)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct LoopSample {
    /// The innermost repeat of the pattern that goes round with `pump`.
    pub(crate) repeat: Option<Span>,
    pub(crate) pump: String,
    /// A whole match that has `pump` several times.
    pub(crate) sample: String,
}

impl Explanation {
    pub(super) fn of(
        bound: &LowerBound,
        root: Option<&Subpattern>,
        translator: &Translator,
    ) -> Self {
        let mut heaviest = None;
        if let Some(root) = root {
            find_heaviest(&root.expr, false, &mut heaviest);
        }
        let heaviest = heaviest.and_then(|(_, weight, letter)| {
            Some((translator.opaque(letter)?.1.to_owned(), weight))
        });
        let budget = Budget::steps(EXPLAINING_STEPS);
        let repeats = root
            .filter(|_| !bound.loops.is_empty())
            .and_then(|root| Repeats::of(root, &budget).ok());
        let mut loops: Vec<LoopSample> = Vec::new();
        for found in &bound.loops {
            let rounds = [found.pump.as_slice(); SAMPLE_ROUNDS].concat();
            let whole = [found.prefix.as_slice(), &rounds, &found.suffix].concat();
            let shown = |letters: &&Bits| !is_anchor(letters, translator);
            let sample = LoopSample {
                repeat: repeats
                    .as_ref()
                    .and_then(|repeats| repeats.find(found, translator, &budget).ok()?),
                pump: spell_word(found.pump.iter(), translator),
                sample: spell_word(whole.iter().filter(shown), translator),
            };
            if loops
                .iter()
                .all(|known| (known.repeat, &known.pump) != (sample.repeat, &sample.pump))
            {
                loops.push(sample);
            }
        }
        loops.sort_by_key(|sample| {
            sample.repeat.map(|span| (span.start, std::cmp::Reverse(span.end)))
        });
        Self { loops, heaviest }
    }
}

fn find_heaviest(expr: &Expr, repeats: bool, heaviest: &mut Option<(u32, u32, u32)>) {
    match *expr.shape() {
        Shape::Opaque { letter, height: weight @ 1.. } => {
            *heaviest = Some((weight + u32::from(repeats), weight, letter)).max(*heaviest);
        }
        _ => {
            let repeats = repeats || expr.as_repeat().1.max.is_none();
            expr.children().iter().for_each(|child| find_heaviest(child, repeats, heaviest));
        }
    }
}

fn is_anchor(letters: &Bits, translator: &Translator) -> bool {
    use Assertion::{LineEnd, LineStart, TextEnd, TextEndOrFinalNewline, TextStart};
    let opaque = letters.first().and_then(|letter| translator.opaque(letter));
    opaque.is_some_and(|(opaque, _)| {
        matches!(
            opaque.kind,
            OpaqueKind::Assertion(
                TextStart | TextEnd | TextEndOrFinalNewline | LineStart | LineEnd,
                _
            )
        )
    })
}

fn sample_letter(letters: &Bits, translator: &Translator) -> u32 {
    translator.alphabet.sample(letters).map(|sample| sample.1).or(letters.first()).unwrap_or(0)
}

/// A readable word of `word`. An opaque letter stands as its text in angle brackets.
pub(super) fn spell_word<'a>(
    word: impl Iterator<Item = &'a Bits>,
    translator: &Translator,
) -> String {
    // The units between two opaque letters may join into characters.
    let (mut text, mut units) = (String::new(), Vec::new());
    for letters in word {
        if let Some((unit, _)) = translator.alphabet.sample(letters) {
            units.push(unit);
        } else if let Some((_, part)) = letters.first().and_then(|letter| translator.opaque(letter))
        {
            text += &format!("{}⟨{part}⟩", translator.unit.spell(&std::mem::take(&mut units)));
        }
    }
    text + &translator.unit.spell(&units)
}

/// The pattern's automaton, with the repeats around each position.
struct Repeats {
    nfa: Nfa,
    innermost: Vec<Option<u32>>,
    /// The span of each unbounded repeat, and the one around it.
    repeats: Vec<(Span, Option<u32>)>,
}

impl Repeats {
    fn of(root: &Subpattern, budget: &Budget) -> Budgeted<Self> {
        fn mark(
            part: &Subpattern,
            outer: Option<u32>,
            repeats: &mut Vec<(Span, Option<u32>)>,
        ) -> Expr {
            let children = |outer, repeats: &mut _| -> Vec<Expr> {
                part.children.iter().map(|child| mark(child, outer, repeats)).collect()
            };
            match &part.node.kind {
                _ if part.written_height == 0 || is_opaque(part.node) => part.expr.plain(false),
                Kind::Alternation(_) => Expr::union(children(outer, repeats)),
                Kind::Repeat(repeat) => {
                    let count = crate::expr::Count::greedy(repeat.min, repeat.max);
                    if repeat.max.is_some() {
                        return Expr::concat(children(outer, repeats)).repeat(count);
                    }
                    repeats.push((part.node.span, outer));
                    let number = repeats.len() as u32 - 1;
                    Expr::concat(children(Some(number), repeats)).repeat(count).capture(number)
                }
                _ => Expr::concat(children(outer, repeats)),
            }
        }
        let mut repeats = Vec::new();
        let (nfa, innermost) = glushkov_with_groups(&mark(root, None, &mut repeats), budget)?;
        Ok(Self { nfa, innermost, repeats })
    }

    /// The innermost repeat that holds the middle rounds of one run on `found`.
    fn find(
        &self,
        found: &Loop,
        translator: &Translator,
        budget: &Budget,
    ) -> Budgeted<Option<Span>> {
        const ROUNDS: usize = 8;
        let rounds = std::iter::repeat_n(&found.pump, ROUNDS).flatten();
        let word = found.prefix.iter().chain(rounds).chain(&found.suffix);
        // For each place in the word, the states reached and where in the last list each came from.
        let mut layers = vec![self.nfa.initial.iter().map(|&state| (state, 0)).collect::<Vec<_>>()];
        for letter in word.map(|letters| sample_letter(letters, translator)) {
            let mut next = Vec::new();
            for (origin, &(state, _)) in layers[layers.len() - 1].iter().enumerate() {
                for (letters, target) in self.nfa.arcs_from(state) {
                    budget.charge(4)?;
                    next.extend(
                        letters
                            .is_some_and(|letters| letters.contains(letter))
                            .then_some((target, origin)),
                    );
                }
            }
            next.sort_unstable();
            next.dedup_by_key(|step| step.0);
            layers.push(next);
        }
        let ends = &layers[layers.len() - 1];
        let Some(mut at) = ends.iter().position(|step| self.nfa.accepting[step.0 as usize]) else {
            return Ok(None);
        };
        let mut run: Vec<u32> = Vec::new();
        for layer in layers.iter().rev() {
            run.push(layer[at].0);
            at = layer[at].1;
        }
        run.reverse();
        let middle = &run[found.prefix.len() + found.pump.len() * (ROUNDS / 2 - 1) + 1..]
            [..2 * found.pump.len()];
        let around = |state: u32| {
            std::iter::successors(self.innermost[state as usize], |&repeat| {
                self.repeats[repeat as usize].1
            })
        };
        let shared = around(middle[0])
            .find(|&repeat| middle.iter().all(|&state| around(state).any(|other| other == repeat)));
        Ok(shared.map(|repeat| self.repeats[repeat as usize].0))
    }
}
