//! The star height of an automaton's language.

use std::collections::{BTreeMap, BTreeSet};

use super::{Automaton, Meaning};
use crate::analysis::{Config, Error, Explanation, Report, Status, translate_with_weights};
use crate::automata::Nfa;
use crate::budget::{Budget, Budgeted, Exhausted};
use crate::expr::{Expr, Shape, is_opaque};
use crate::rewrite::minimize_automaton;
use crate::syntax::{
    CharSet, Dialect, Kind, Node, Pattern, Reference, parse, parse_label, reparse,
};

impl Automaton {
    /// Proves bounds on the star height of the automaton's language.
    ///
    /// In the report, `written_height` is the height that the automaton gives as it stands, its
    /// cycle rank, and `rewrite` is a pattern for the language even where that is no lower.
    pub fn analyze(&self, config: &Config) -> Result<Report, Error> {
        let (dialect, flags) = match &self.syntax {
            Some((dialect, flags)) if config.dialect.is_none_or(|wanted| wanted == *dialect) => {
                (*dialect, flags)
            }
            _ => (config.dialect.unwrap_or(Dialect::Rust), &config.flags),
        };
        let labels: BTreeSet<&str> =
            self.transitions.iter().filter_map(|arc| arc.label.as_deref()).collect();
        let pattern = self.pattern_of_labels(&labels, &parse("a", Some(dialect), flags)?)?;
        let mut best = self.report(&labels, &pattern, flags, &Budget::steps(0))?;
        config.escalate(|budget| {
            let granted = budget.left();
            if let Ok(report) = self.report(&labels, &pattern, flags, budget)
                && report.upper - report.lower <= best.upper - best.lower
            {
                best = report;
            }
            best.status == Status::Exact || !best.note_spending(granted, budget)
        });
        Ok(best)
    }

    /// A pattern whose items are the labels, in order. It lends its text to the result.
    fn pattern_of_labels(
        &self,
        labels: &BTreeSet<&str>,
        blank: &Pattern,
    ) -> Result<Pattern, Error> {
        let mut leaves = Vec::new();
        let mut written = Vec::new();
        let mut opaque_texts = BTreeSet::new();
        for (number, &label) in (1..).zip(labels) {
            let (text, kind) = match self.labels.get(label) {
                Some(Meaning::Ranges(ranges)) => {
                    (label, Kind::Set(CharSet::from_ranges(ranges.iter().copied())))
                }
                // A part that does not parse alone, such as `\1`, is still a letter of its own.
                Some(Meaning::Opaque(text)) => (
                    text.as_str(),
                    Kind::Recursion(Reference { group: u32::MAX - number, name: None }),
                ),
                None => (label, Kind::Set(parse_label(label)?)),
            };
            let alone = reparse(blank, text).filter(|alone| match &kind {
                Kind::Set(set) => alone.characters(&alone.root) == *set && !set.is_empty(),
                _ => is_opaque(&alone.root) && alone.group_count == 0 && opaque_texts.insert(text),
            });
            written.extend(alone.map(|_| (leaves.len(), text)));
            leaves.push(Node::built(kind, blank.flags));
        }
        let bar = if blank.dialect == Dialect::Textbook { "+" } else { "|" };
        let texts: Vec<&str> = written.iter().map(|label| label.1).collect();
        let mut pattern = reparse(blank, &texts.join(bar)).unwrap_or_else(|| blank.clone());
        let branches = match pattern.root.kind {
            Kind::Alternation(ref branches) => branches.clone(),
            _ => vec![pattern.root.clone()],
        };
        if branches.len() == written.len() && pattern.text == texts.join(bar) {
            written.iter().zip(branches).for_each(|(label, branch)| leaves[label.0] = branch);
        }
        pattern.root = Node::built(Kind::Alternation(leaves), blank.flags);
        Ok(pattern)
    }

    fn report(
        &self,
        labels: &BTreeSet<&str>,
        pattern: &Pattern,
        flags: &str,
        budget: &Budget,
    ) -> Budgeted<Report> {
        // Reading the labels is part of reading the file, so even a budget of 0 allows it.
        let (mut translator, root) = translate_with_weights(
            pattern,
            &Budget::steps(10 * crate::analysis::config::DEFAULT_STEPS),
        )?;
        let letters: BTreeMap<&str, &Expr> =
            labels.iter().copied().zip(root.children.iter().map(|part| &part.expr)).collect();
        let mut nfa = Nfa::with_states(self.states);
        nfa.initial.clone_from(&self.initial);
        self.accepting.iter().for_each(|&state| nfa.accepting[state as usize] = true);
        for arc in &self.transitions {
            match arc
                .label
                .as_deref()
                .map(|label| letters.get(label).ok_or(Exhausted))
                .transpose()?
            {
                Some(leaf) => leaf
                    .label()
                    .iter()
                    .for_each(|letters| nfa.add_arc(arc.from, Some(letters), arc.to)),
                None => nfa.add_arc(arc.from, None, arc.to),
            }
        }
        let opaque = letters.iter().filter(|label| matches!(label.1.shape(), Shape::Opaque { .. }));
        let (texts, opaque): (Vec<_>, Vec<_>) =
            opaque.map(|(&text, &leaf)| (text.to_owned(), leaf.clone())).unzip();
        let (written, bounds) =
            minimize_automaton(&nfa, opaque, (pattern, &root), &mut translator, budget);
        let explanation = Explanation::of(&bounds.lower, None, &translator);
        let report = Report::new(pattern, flags, written, bounds);
        Ok(Report { pattern: String::new(), opaque: texts, explanation, ..report })
    }
}
