//! What is known of a pattern's groups before it is compiled.

use crate::budget::{Budget, Budgeted, cost};
use crate::ids::IdVec;
use crate::matching::extent::Extent;
use crate::matching::program::{Capture, CaptureId};
use crate::syntax::{CharSet, Condition, Flags, GroupKind, Kind, Node, Pattern, Special};

/// The groups whose values a program keeps. The others leave no trace in it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum KeptGroups {
    /// Those that a backreference or a condition reads. No other can change what happens.
    Referenced,
    /// All, with group 0 for the whole match.
    All,
}

pub(super) struct Survey<'p> {
    /// In the order of their groups.
    pub(super) captures: IdVec<CaptureId, Capture>,
    /// The first group of each number.
    pub(super) groups: Vec<Option<&'p Node>>,
}

/// One reason to keep a group.
struct Use {
    group: u32,
    /// Its flags, if it is a backreference.
    backreference: Option<Flags>,
    /// The pattern itself reads the group.
    is_read: bool,
}

impl<'p> Survey<'p> {
    pub(super) fn of(pattern: &'p Pattern, kept: KeptGroups, budget: &Budget) -> Budgeted<Self> {
        let mut groups = vec![None; pattern.group_count as usize + 1];
        groups[0] = Some(&pattern.root);
        let mut bodies = Vec::new();
        let mut uses: Vec<Use> = match kept {
            KeptGroups::Referenced => Vec::new(),
            KeptGroups::All => (0..=pattern.group_count)
                .map(|group| Use { group, backreference: None, is_read: false })
                .collect(),
        };
        pattern.root.walk(&mut |node| match &node.kind {
            Kind::Group(GroupKind::Capture { index, .. }, body) => {
                groups[*index as usize].get_or_insert(node);
                bodies.push((*index, &**body));
            }
            Kind::Backreference(reference) => uses.push(Use {
                group: reference.group,
                backreference: Some(node.flags),
                is_read: true,
            }),
            Kind::Conditional(conditional) => {
                if let Condition::GroupSet(reference) = &conditional.condition {
                    uses.push(Use { group: reference.group, backreference: None, is_read: true });
                }
            }
            _ => {}
        });
        uses.sort_by_key(|one| one.group);
        let mut captures = IdVec::default();
        for uses in uses.chunk_by(|a, b| a.group == b.group) {
            budget.charge(bodies.len())?;
            let mut capture = Capture {
                group: uses[0].group,
                characters: CharSet::default(),
                shortest: u32::MAX,
                longest: Some(0),
                backreferences: uses.iter().filter_map(|one| one.backreference).collect(),
                is_read: uses.iter().any(|one| one.is_read),
                in_lookaround: false,
            };
            for &(_, body) in bodies.iter().filter(|(group, _)| *group == uses[0].group) {
                let extent = Extent::of(body);
                capture.shortest = capture.shortest.min(extent.shortest);
                capture.longest = capture.longest.zip(extent.longest).map(|(a, b)| a.max(b));
                add_characters(pattern, body, &mut capture.characters, budget)?;
            }
            captures.push(capture);
        }
        Ok(Self { captures, groups })
    }
}

/// Adds every character that `node` can consume.
fn add_characters(
    pattern: &Pattern,
    node: &Node,
    set: &mut CharSet,
    budget: &Budget,
) -> Budgeted<()> {
    budget.charge(cost::INSERTION + cost::VISIT * set.ranges().len())?;
    match &node.kind {
        Kind::Literal(_) | Kind::Class(_) | Kind::Set(_) => {
            *set = set.union(&pattern.characters(node))
        }
        Kind::Backreference(_) | Kind::Recursion(_) | Kind::Special(Special::LineBreak) => {
            *set = pattern.universe();
        }
        Kind::Group(GroupKind::Look { .. }, _) => {}
        _ => node.children().try_for_each(|child| add_characters(pattern, child, set, budget))?,
    }
    Ok(())
}
