//! Searches all marked texts at once, shortest first, for those that tell two patterns apart.
//!
//! A state has a formula for each pattern. It first waits for the place where both start, then for
//! the mark, and then for the end of the text. There each formula is true or false, which puts the
//! text in one part of a Venn diagram. There are finitely many states, so a part that the search
//! does not reach is empty.
//!
//! For `^a` and `a`, the text `a` with the mark at its end is in both. After waiting for one letter,
//! the first formula is false at once, and `a` then gives a text that only the second matches.

use super::formula::Formula;
use super::goals::Ask;
use super::machine::{HistoryId, Machine, Position};
use super::model::{Boundary, Model};
use crate::bits::Bits;
use crate::budget::{Budget, Budgeted, Exhausted, cost};
use crate::matching::Numbering;
use crate::unicode::SURROGATES;

/// Caps memory when the budget is only a deadline.
const MOST_STATES: usize = 1 << 22;

/// What the mark of a text stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    /// There is none, and it only counts whether the call succeeds.
    None,
    /// A place where a match can end.
    AnyEnd,
    /// Where the first match puts this boundary.
    Boundary(Boundary),
}

/// When a search has seen enough.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Until {
    Difference,
    /// It has a text that both match.
    Agreement,
    AllParts,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct VennQuery {
    pub(crate) mark: Mark,
    /// The calls may start at any position, and not only at the first.
    pub(crate) starts_anywhere: bool,
    /// Any pattern may follow, so that the order of all matches counts and not only the first.
    pub(crate) has_rest: bool,
    pub(crate) avoids_surrogates: bool,
    pub(crate) until: Until,
}

impl VennQuery {
    /// The first difference in the spans that match, in any text.
    pub(crate) const SPANS: Self = Self {
        mark: Mark::AnyEnd,
        starts_anywhere: true,
        has_rest: false,
        avoids_surrogates: false,
        until: Until::Difference,
    };
    /// The first difference between two calls on a whole text.
    pub(crate) const CALLS: Self = Self { mark: Mark::None, starts_anywhere: false, ..Self::SPANS };
}

/// Some characters, where the calls start in them, and the mark. Without one, that is the end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct MarkedText {
    pub(crate) text: Vec<u32>,
    pub(crate) start: usize,
    pub(crate) mark: usize,
}

impl MarkedText {
    /// What comes before the start, between that and the mark, and after the mark.
    pub(crate) fn parts(&self) -> [&[u32]; 3] {
        [&self.text[..self.start], &self.text[self.start..self.mark], &self.text[self.mark..]]
    }
}

/// A shortest text of each part that has been found.
#[derive(Clone, Debug, Default)]
pub(crate) struct Venn {
    /// What only the first has, and what only the second has.
    pub(crate) only: [Option<MarkedText>; 2],
    pub(crate) both: Option<MarkedText>,
    /// The search found all that it was to, or showed that there is no more.
    pub(crate) is_settled: bool,
}

impl Venn {
    /// A shortest text that only one side has, with that side.
    pub(crate) fn difference(&self) -> Option<(usize, &MarkedText)> {
        let found =
            self.only.iter().enumerate().filter_map(|(side, text)| Some((side, text.as_ref()?)));
        found.min_by_key(|(_, found)| found.text.len())
    }

    /// `Ok(true)` if the sides are proved alike.
    pub(crate) fn is_equal(&self) -> Budgeted<bool> {
        match self.difference() {
            None if !self.is_settled => Err(Exhausted),
            found => Ok(found.is_none()),
        }
    }

    fn satisfies(&self, until: Until) -> bool {
        match until {
            Until::Difference => self.only.iter().any(Option::is_some),
            Until::Agreement => self.both.is_some(),
            Until::AllParts => self.both.is_some() && self.only.iter().all(Option::is_some),
        }
    }
}

/// Compares the two patterns of `model`, as far as the budget goes.
pub(crate) fn venn(model: &Model, query: VennQuery, budget: &Budget) -> Venn {
    let (ask, boundary) = match query.mark {
        Mark::None => (Ask::SUCCEEDS, None),
        Mark::AnyEnd => (Ask::EndsAtMark, None),
        Mark::Boundary(boundary) => (Ask::WritesAtMark, Some(boundary)),
    };
    let mut found = Venn::default();
    let mut explore = || {
        let mut machine = Machine::new(model, boundary, query.has_rest, budget)?;
        let starts = [machine.start(0, ask)?, machine.start(1, ask)?];
        budget.charge(cost::LOOKUP * model.alphabet.len() as usize)?;
        let samples = model.alphabet.samples();
        let (states, arrivals) = Default::default();
        VennSearch { machine, query, starts, samples, states, arrivals, budget }.run(&mut found)
    };
    found.is_settled = explore().is_ok();
    found
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Stage {
    BeforeStart,
    BeforeMark,
    AfterMark,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    stage: Stage,
    history: HistoryId,
    formulas: [Formula; 2],
}

/// The state that another was first reached from, and the character that was read.
type Arrival = Option<(usize, u32)>;

struct VennSearch<'a> {
    machine: Machine<'a>,
    query: VennQuery,
    starts: [Formula; 2],
    /// For each letter, how hard it is to read, and its most readable character.
    samples: Vec<(usize, u32)>,
    /// In the order of their shortest texts.
    states: Numbering<State>,
    arrivals: Vec<Arrival>,
    budget: &'a Budget,
}

impl VennSearch<'_> {
    fn run(&mut self, found: &mut Venn) -> Budgeted<()> {
        self.wait(HistoryId::START, None)?;
        let mut current = 0;
        while current < self.states.len() && !found.satisfies(self.query.until) {
            self.visit(current, found)?;
            current += 1;
        }
        Ok(())
    }

    /// Adds the state in which the calls start here, and that in which they start later.
    fn wait(&mut self, history: HistoryId, arrival: Arrival) -> Budgeted<()> {
        let stage =
            if self.query.mark == Mark::None { Stage::AfterMark } else { Stage::BeforeMark };
        self.add(State { stage, history, formulas: self.starts }, arrival)?;
        if self.query.starts_anywhere {
            let formulas = [Formula::FALSE; 2];
            self.add(State { stage: Stage::BeforeStart, history, formulas }, arrival)?;
        }
        Ok(())
    }

    fn add(&mut self, state: State, arrival: Arrival) -> Budgeted<()> {
        self.budget.charge(cost::LOOKUP)?;
        if self.states.len() >= MOST_STATES {
            return Err(Exhausted);
        }
        if self.states.insert(state) {
            self.arrivals.push(arrival);
        }
        Ok(())
    }

    fn visit(&mut self, current: usize, found: &mut Venn) -> Budgeted<()> {
        let State { stage, history, formulas } = self.states[current];
        let dependencies = self.machine.dependencies(&formulas, history)?;
        let rests: &[bool] = if dependencies.on_rest { &[true, false] } else { &[true] };
        for &rest_matches in rests {
            let has_mark = stage == Stage::BeforeMark;
            let end = Position { history, letter: None, has_mark, rest_matches };
            let part = match self.machine.advance(formulas, end)? {
                [Formula::FALSE, Formula::FALSE] => continue,
                [_, Formula::FALSE] => &mut found.only[0],
                [Formula::FALSE, _] => &mut found.only[1],
                _ => &mut found.both,
            };
            part.get_or_insert_with(|| self.text_of(current));
        }
        if stage == Stage::AfterMark && formulas.iter().all(|formula| formula.is_constant()) {
            return Ok(());
        }
        self.budget.charge(cost::ALLOCATION + self.samples.len())?;
        let best = |class: &Bits| class.iter().min_by_key(|&letter| self.samples[letter as usize]);
        let mut letters: Vec<u32> = dependencies.classes.iter().filter_map(best).collect();
        letters.sort_unstable_by_key(|&letter| self.samples[letter as usize]);
        let marks: &[bool] = if stage == Stage::BeforeMark { &[false, true] } else { &[false] };
        for letter in letters {
            let character = self.samples[letter as usize].1;
            if self.query.avoids_surrogates && (SURROGATES.0..=SURROGATES.1).contains(&character) {
                continue;
            }
            let arrival = Some((current, character));
            if stage == Stage::BeforeStart {
                let history = self.machine.history_after(history, letter)?;
                self.wait(history, arrival)?;
                continue;
            }
            for &has_mark in marks {
                for &rest_matches in rests {
                    let here = Position { history, letter: Some(letter), has_mark, rest_matches };
                    let formulas = self.machine.advance(formulas, here)?;
                    if formulas != [Formula::FALSE; 2] {
                        let stage = if has_mark { Stage::AfterMark } else { stage };
                        let history = self.machine.history_after(history, letter)?;
                        self.add(State { stage, history, formulas }, arrival)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// The shortest text that ends in the state number `last`.
    fn text_of(&self, last: usize) -> MarkedText {
        let (mut text, mut start, mut after_mark, mut state) = (Vec::new(), 0, 0, last);
        while let Some((earlier, character)) = self.arrivals[state] {
            text.push(character);
            start += usize::from(self.states[earlier].stage == Stage::BeforeStart);
            after_mark += usize::from(self.states[state].stage == Stage::AfterMark);
            state = earlier;
        }
        text.reverse();
        let mark = text.len() - if self.query.mark == Mark::None { 0 } else { after_mark };
        MarkedText { text, start, mark }
    }
}
