//! The plain language of the texts that a pattern matches from end to end.
//!
//! A state is the formula for "the pattern matches", with the history. For `^(?=(?:aa)*$)(?:aaa)*$`
//! the formula is an "and" of one read in each loop, and the two go round in six steps.

use super::formula::Formula;
use super::goals::Ask;
use super::machine::{HistoryId, Machine, Position};
use super::model::{ExactGraph, Model};
use crate::automata::Nfa;
use crate::budget::{Budget, cost};
use crate::expr::Alphabet;
use crate::matching::{Call, ModelError, Numbering};
use crate::syntax::Pattern;

/// A deterministic automaton whose letters all stand for characters.
pub(crate) struct PlainLanguage {
    pub(crate) automaton: Nfa,
    pub(crate) alphabet: Alphabet,
}

pub(crate) fn plain_language(
    pattern: &Pattern,
    budget: &Budget,
) -> Result<PlainLanguage, ModelError> {
    let model = Model::of(&[&ExactGraph::new(pattern, Call::FullMatch, budget)?], budget)?;
    let mut machine = Machine::new(&model, None, false, budget)?;
    let mut states = Numbering::from_iter([(machine.start(0, Ask::SUCCEEDS)?, HistoryId::START)]);
    let mut automaton = Nfa::default();
    let mut source = automaton.add_state(budget)?;
    automaton.initial.push(source);
    while let Some(&(formula, history)) = states.get_index(source as usize) {
        let at = |letter| Position { history, letter, has_mark: false, rest_matches: false };
        automaton.accepting[source as usize] =
            machine.advance([formula], at(None))? == [Formula::TRUE];
        for class in machine.dependencies(&[formula], history)?.classes {
            let Some(letter) = class.first() else { continue };
            let [next] = machine.advance([formula], at(Some(letter)))?;
            if next != Formula::FALSE {
                budget.charge(cost::INSERTION)?;
                let (target, is_new) =
                    states.insert_full((next, machine.history_after(history, letter)?));
                if is_new {
                    automaton.add_state(budget)?;
                }
                automaton.add_arc(source, Some(&class), target as u32);
            }
        }
        source += 1;
    }
    Ok(PlainLanguage { automaton: automaton.trimmed().1, alphabet: model.alphabet })
}
