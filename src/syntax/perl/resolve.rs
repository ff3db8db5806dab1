//! The checks that need the whole tree: references point at groups, and lookbehinds have a length.

use super::lexer::Lexer;
use crate::syntax::error::{ErrorKind, Fault};
use crate::syntax::{Condition, Dialect, GroupKind, Kind, NESTING_LIMIT, Node, Reference, Special};

pub(super) fn resolve(root: &mut Node, lexer: &Lexer) -> Result<(), Fault> {
    resolve_references(root, lexer)?;
    if lexer.dialect == Dialect::Js {
        return Ok(());
    }
    let mut groups = vec![Group::default(); lexer.group_count as usize + 1];
    let (mut lookbehinds, mut clash, mut has_reset) = (Vec::new(), None, false);
    root.walk(&mut |node| match &node.kind {
        Kind::Group(GroupKind::Capture { index, name }, body) => {
            let group = &mut groups[*index as usize];
            group.body.get_or_insert(body);
            if name.as_deref().is_some_and(|name| *group.name.get_or_insert(name) != name) {
                clash = Some(node.span);
            }
        }
        Kind::Group(GroupKind::BranchReset, _) => has_reset = true,
        Kind::Group(GroupKind::Look { behind: true, .. }, body) => {
            lookbehinds.push((node.span, &**body))
        }
        Kind::Conditional(conditional) if is_other(&conditional.condition, &["*naplb"]) => {
            lookbehinds.push((node.span, &conditional.yes));
        }
        _ => {}
    });
    if let Some(span) = clash {
        return Err(ErrorKind::DuplicateName.over(span));
    }
    let pcre = lexer.dialect == Dialect::Pcre;
    let limit = if pcre { 65535 } else { u64::from(u32::MAX) };
    let mut measure = Measure { text: lexer.text, pcre, has_reset, groups, depth: 0 };
    for (span, body) in lookbehinds {
        let branches = match &body.kind {
            Kind::Alternation(branches) if pcre => branches,
            _ => std::slice::from_ref(body),
        };
        for branch in branches {
            match measure.length(branch) {
                Some(length) if length <= limit => {}
                Some(_) => return Err(ErrorKind::LongLookbehind.over(span)),
                None => return Err(ErrorKind::VariableLookbehind.over(span)),
            }
        }
    }
    Ok(())
}

fn is_other(condition: &Condition, names: &[&str]) -> bool {
    matches!(condition, Condition::Other(name) if names.contains(&&**name))
}

fn resolve_references(node: &mut Node, lexer: &Lexer) -> Result<(), Fault> {
    let resolve = |reference: &mut Reference, lowest| {
        if let Some(name) = &reference.name {
            reference.group = lexer.names.get(name).copied().unwrap_or(u32::MAX);
        }
        (lowest..=lexer.group_count).contains(&reference.group)
    };
    let exists = match &mut node.kind {
        Kind::Backreference(reference) => resolve(reference, 1),
        Kind::Recursion(reference) => resolve(reference, 0),
        Kind::Conditional(conditional) => match &mut conditional.condition {
            Condition::GroupSet(reference) => resolve(reference, 1),
            // A group that is named like a recursion test takes precedence.
            Condition::Other(test) if test.starts_with('R') => match lexer.names.get(test) {
                Some(&group) => {
                    conditional.condition =
                        Condition::GroupSet(Reference { group, name: Some(test.clone()) });
                    true
                }
                None => match test.strip_prefix("R&") {
                    Some(name) => lexer.names.contains_key(name),
                    None => {
                        test.len() == 1
                            || test[1..].parse().is_ok_and(|group: u32| group <= lexer.group_count)
                    }
                },
            },
            _ => true,
        },
        _ => true,
    };
    if !exists {
        return Err(ErrorKind::UnknownGroup.over(node.span));
    }
    node.children_mut().try_for_each(|child| resolve_references(child, lexer))
}

#[derive(Clone, Default)]
struct Group<'a> {
    body: Option<&'a Node>,
    name: Option<&'a str>,
    /// Set once measuring starts, so that a group which reaches itself has no length.
    length: Option<Option<u64>>,
}

struct Measure<'a> {
    text: &'a str,
    pcre: bool,
    has_reset: bool,
    groups: Vec<Group<'a>>,
    depth: usize,
}

impl<'a> Measure<'a> {
    /// The one length of every match, as the engine works it out.
    fn length(&mut self, node: &'a Node) -> Option<u64> {
        // Chains of references are not bounded by nesting.
        if self.depth > 5 * NESTING_LIMIT {
            return Some(u64::MAX);
        }
        self.depth += 1;
        let length = self.measure(node);
        self.depth -= 1;
        length
    }

    fn measure(&mut self, node: &'a Node) -> Option<u64> {
        let source = &self.text[node.span.range()];
        match &node.kind {
            Kind::Literal(_) | Kind::Class(_) | Kind::Set(_) => Some(1),
            Kind::Special(Special::Sequence) => (!matches!(source, r"\X" | r"\C")).then_some(1),
            Kind::Special(Special::LineBreak) => None,
            Kind::Empty | Kind::SetFlags(_) | Kind::Assertion(_) | Kind::Special(_) => Some(0),
            Kind::Group(GroupKind::Look { .. }, _) => Some(0),
            Kind::Group(_, body) => self.length(body),
            Kind::Concat(nodes) => {
                let text = self.text;
                let goes_on = |node: &&Node| {
                    let source = &text[node.span.range()];
                    !(matches!(node.kind, Kind::Special(_))
                        && (source.starts_with("(*F") || source.starts_with("(*ACCEPT")))
                };
                nodes
                    .iter()
                    .take_while(goes_on)
                    .try_fold(0, |sum: u64, node| Some(sum.saturating_add(self.length(node)?)))
            }
            Kind::Alternation(branches) => {
                let first = self.length(&branches[0])?;
                branches[1..]
                    .iter()
                    .all(|branch| self.length(branch) == Some(first))
                    .then_some(first)
            }
            Kind::Repeat(repeat) => match (self.length(&repeat.body), &repeat.body.kind) {
                (_, Kind::Group(GroupKind::Look { behind: false, .. }, _)) => Some(0),
                (_, Kind::Conditional(look)) if is_other(&look.condition, &["*napla"]) => Some(0),
                (Some(0), _) if !self.pcre => Some(0),
                _ if !self.pcre && repeat.max == Some(0) => Some(0),
                (length, _) => length
                    .filter(|_| repeat.max == Some(repeat.min))
                    .map(|length| length.saturating_mul(repeat.min.into())),
            },
            Kind::Backreference(_) if self.has_reset => None,
            Kind::Backreference(reference) | Kind::Recursion(reference) => {
                let index = reference.group as usize;
                if self.groups[index].body?.span.range().contains(&node.span.start) {
                    return None;
                }
                if self.groups[index].length.is_none() {
                    self.groups[index].length = Some(None);
                    self.groups[index].length = Some(self.length(self.groups[index].body?));
                }
                self.groups[index].length?
            }
            Kind::Conditional(conditional)
                if is_other(&conditional.condition, &["DEFINE", "*napla", "*naplb"]) =>
            {
                Some(0)
            }
            Kind::Conditional(conditional) => {
                let yes = self.length(&conditional.yes)?;
                match &conditional.no {
                    Some(no) => self.length(no).filter(|&no| no == yes),
                    None => (self.pcre || yes == 0).then_some(yes),
                }
            }
        }
    }
}
