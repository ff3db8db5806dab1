//! What the next letter tells of each assertion and lookaround in a program.

use crate::bits::Bits;
use crate::expr::{Expr, OpaqueKind, Shape, Translator};
use crate::ids::{Id, IdVec};
use crate::matching::{ExprProgram, Meaning, ModelError, OpaqueId, OpaqueTest, SetId};
use crate::syntax::Pattern;

/// A test of the position. Where the next letter does not decide it, it may go either way.
#[derive(Clone, Copy)]
pub(super) struct PositionTest {
    /// The next letters on which it must hold, and those on which it may.
    pub(super) sure: SetId,
    pub(super) possible: SetId,
    pub(super) at_end: Option<bool>,
    /// The thread goes on if the test does not hold.
    pub(super) negated: bool,
}

/// One for each test of a program. There are at most 64, so a set of them is one word.
pub(super) struct PositionTests(pub(super) IdVec<OpaqueId, PositionTest>);

impl PositionTests {
    /// Adds the sets of letters that the tests tell apart to those of `program`.
    pub(super) fn of(
        program: &mut ExprProgram,
        translator: &Translator,
        pattern: &Pattern,
    ) -> Result<Self, ModelError> {
        if program.tests.len() > u64::BITS as usize {
            return Err(ModelError::Unmodelled);
        }
        let mut set = |letters: Bits| SetId::from_index(program.sets.insert_full(letters).0);
        let no_letter = set(Bits::default());
        let unknown =
            PositionTest { sure: no_letter, possible: SetId::ANY, at_end: None, negated: false };
        let tests = program.tests.iter().map(|&test| {
            let OpaqueTest::Letter(letter) = test else { return Ok(unknown) };
            let (opaque, _) = translator.opaque(letter).ok_or(ModelError::Unmodelled)?;
            Ok(match (&opaque.kind, opaque.bodies.first()) {
                (&OpaqueKind::Assertion(assertion, flags), _) => {
                    let meaning = Meaning::of(assertion, pattern, flags);
                    let (mut sure, mut possible) = (Bits::default(), Bits::default());
                    for (letter, characters) in translator.alphabet.iter() {
                        let holds = meaning.given_next(Some(characters));
                        if holds == Some(true) {
                            sure.insert(letter);
                        }
                        if holds != Some(false) {
                            possible.insert(letter);
                        }
                    }
                    let at_end = meaning.given_next(None);
                    PositionTest {
                        sure: set(sure),
                        possible: set(possible),
                        at_end,
                        negated: false,
                    }
                }
                (&OpaqueKind::Look { behind, negated }, Some(body)) => {
                    let Some(first) = first_letters(body).filter(|_| !behind) else {
                        return Ok(unknown);
                    };
                    let possible = set(first);
                    let sure = if body.children().is_empty() { possible } else { no_letter };
                    PositionTest { sure, possible, at_end: Some(false), negated }
                }
                _ => return Err(ModelError::Unmodelled),
            })
        });
        tests.collect::<Result<_, _>>().map(Self)
    }
}

/// The letters that can start `expr`, unless it can be empty or start with an opaque part.
fn first_letters(expr: &Expr) -> Option<Bits> {
    /// Returns false if an opaque part can come first.
    fn collect(expr: &Expr, first: &mut Bits) -> bool {
        match expr.shape() {
            Shape::Opaque { .. } => return false,
            Shape::Letters(letters) => first.union_with(letters),
            shape => {
                for child in expr.children() {
                    if !collect(child, first) {
                        return false;
                    }
                    if matches!(shape, Shape::Concat(_)) && !child.is_nullable() {
                        break;
                    }
                }
            }
        }
        true
    }
    let mut first = Bits::default();
    (!expr.is_nullable() && collect(expr, &mut first)).then_some(first)
}
