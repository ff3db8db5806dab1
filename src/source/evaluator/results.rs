//! From records to results: which are kept, and where each is reported.
//!
//! A wrapper's sink has a record for each call, and one with a hole from when the wrapper was
//! explored. The patterns are reported at the calls. The hole is dropped if those are all the calls
//! in sight.

use std::ops::Range;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::state::{Evaluator, Record};
use super::text::{Origin, Text};
use super::unknown::{Cause, MAIN, Place, Unknown};
use crate::source::literal::{Literal, Piece, PieceOrigin};
use crate::source::program::{Expr, ExprId, FunctionId, PatternForm, Program, Sink, SinkId};

/// How many characters of an expression a reason or a hole shows.
const QUOTE_WIDTH: usize = 40;

#[derive(Default)]
pub(in crate::source) struct Evaluation {
    pub(in crate::source) found: Vec<Found>,
    /// The places where a pattern or its flags are not known, each with the reason.
    pub(in crate::source) unresolved: Vec<(Range<usize>, String)>,
}

/// One pattern, which may have holes.
pub(in crate::source) struct Found {
    pub(in crate::source) sink: Sink,
    pub(in crate::source) literal: Literal,
    pub(in crate::source) call: Range<usize>,
    /// `None` if they are not known.
    pub(in crate::source) flags: Option<String>,
    pub(in crate::source) is_composed: bool,
    /// It reaches the sink only under some condition.
    pub(in crate::source) is_conditional: bool,
}

pub(super) fn results(evaluator: &Evaluator) -> Evaluation {
    let program = evaluator.program(MAIN);
    let is_covered = |function: FunctionId| {
        let progress = &evaluator.functions[function];
        progress.was_called && !progress.has_unseen_calls
    };
    let is_of_covered = |unknown: &Unknown| matches!(unknown.cause, Cause::Parameter(function) if unknown.origin.0 == MAIN && is_covered(function));
    // The same goes for a method of a builder, which one such function makes.
    let is_of_builder = |record: &Record| {
        record.explored.is_some_and(|it| {
            is_covered(it) && program.functions[it].parent.is_some_and(is_covered)
        }) && unknowns(record).next().is_some()
    };
    let is_kept = |record: &&Record| !unknowns(record).any(is_of_covered) && !is_of_builder(record);
    let records: Vec<&Record> = evaluator.records.iter().filter(is_kept).collect();

    let mut unresolved = IndexMap::<_, _, FxBuildHasher>::default();
    for record in &records {
        let Some(unknown) = unknowns(record).next() else { continue };
        let range = match (record.sink, record.calls.last()) {
            ((MAIN, sink), _) => pattern_range(&program, sink),
            (_, call) => call.map_or(0..0, |&call| program.range(call)),
        };
        let what = if record.text.known().is_some() { "its flags are not known: " } else { "" };
        unresolved.entry(range).or_insert_with(|| {
            format!("{what}`{}` {}", quote(evaluator, unknown.origin), unknown.cause.words())
        });
    }

    // The same pattern may have come through several callers. The innermost that knows it has it.
    let key = |record: &Record, calls: &[ExprId]| {
        (
            record.sink,
            record.text.with_holes().to_owned(),
            record.flags.clone().ok(),
            calls.to_vec(),
        )
    };
    let all: FxHashSet<_> = records.iter().map(|record| key(record, &record.calls)).collect();
    let called: FxHashSet<_> =
        records.iter().filter(|it| !it.has_receiver).map(|it| key(it, &[])).collect();
    let has_inner = |record: &Record| {
        (record.has_receiver && called.contains(&key(record, &[])))
            || (1..=record.calls.len())
                .any(|skipped| all.contains(&key(record, &record.calls[skipped..])))
    };
    let open_sinks: FxHashSet<_> =
        records.iter().filter(|it| unknowns(it).next().is_some()).map(|it| it.sink).collect();
    let is_editable = |literal: ExprId| {
        program
            .sinks_reached(literal)
            .is_some_and(|sinks| sinks.iter().all(|&sink| !open_sinks.contains(&(MAIN, sink))))
    };
    let has_text =
        |record: &&Record| record.text.holes().count() < record.text.pieces().count().max(1);
    let found = records.iter().copied().filter(has_text).filter(|record| !has_inner(record)).map(
        |record| {
            let (range, call) = places(&program, record);
            let is_composed = record.sink.0 != MAIN || !program.is_written_out(record.sink.1);
            let sink = Sink {
                unsupported: record.unsupported,
                ..evaluator.program(record.sink.0).sinks[record.sink.1].0.clone()
            };
            Found {
                sink,
                literal: literal(evaluator, &record.text, range, &is_editable),
                call,
                flags: record.flags.clone().ok(),
                is_composed,
                is_conditional: record.is_conditional,
            }
        },
    );
    Evaluation { found: found.collect(), unresolved: unresolved.into_iter().collect() }
}

fn unknowns(record: &Record) -> impl Iterator<Item = &Unknown> {
    record.text.holes().chain(record.flags.as_ref().err()).map(|unknown| &**unknown)
}

fn pattern_range(program: &Program, sink: SinkId) -> Range<usize> {
    let (spec, _) = &program.sinks[sink];
    let argument = program.call_of(sink).and_then(|call| program.argument(call, spec.pattern));
    argument.map_or(spec.range.clone(), |argument| program.range(argument))
}

/// Where the pattern of `record` is reported, and the call that makes it.
fn places(program: &Program, record: &Record) -> (Range<usize>, Range<usize>) {
    let own =
        record.text.pieces().filter_map(|piece| piece.1.place()).filter(|place| place.0 == MAIN);
    let written: Vec<_> = own.map(|place| program.range(place.1)).collect();
    let only = written
        .first()
        .filter(|first| {
            record.text.pieces().all(|piece| piece.1.place().is_some())
                && written.iter().all(|it| it == *first)
        })
        .cloned();
    let holds_a_piece = |range: &Range<usize>| {
        written.iter().any(|it| range.start <= it.start && it.end <= range.end)
    };
    let Some(&outermost) = record.calls.first() else {
        let (range, call) =
            (pattern_range(program, record.sink.1), program.sinks[record.sink.1].0.range.clone());
        let is_a_list = program.sinks[record.sink.1].0.form != PatternForm::One
            || program.call_of(record.sink.1).is_none();
        return (only.filter(|_| is_a_list).unwrap_or(range), call);
    };
    let call = program.range(outermost);
    match program.expr(outermost) {
        Expr::Call(it) => {
            let argument = it.arguments.iter().map(|&it| program.range(it)).find(holds_a_piece);
            (only.filter(|_| argument.is_some()).or(argument).unwrap_or(call.clone()), call)
        }
        // A class whose base compiles one of its members.
        _ => written.first().map_or((call.clone(), call), |first| (first.clone(), first.clone())),
    }
}

fn literal(
    evaluator: &Evaluator,
    text: &Text,
    range: Range<usize>,
    is_editable: &dyn Fn(ExprId) -> bool,
) -> Literal {
    let mut literal = Literal { text: String::new(), range, pieces: Vec::new() };
    for (bytes, origin) in text.pieces() {
        let (start, mut shown) = (literal.text.len(), text.with_holes()[bytes].to_owned());
        let origin = match origin {
            Origin::Hole(hole) => {
                shown = format!("${{{}}}", quote(evaluator, hole.place));
                PieceOrigin::Hole { is_escaped: hole.is_escaped }
            }
            &(Origin::Written { literal: (module, id), .. } | Origin::Derived((module, id))) => {
                let file = &evaluator.modules[module].file;
                match (origin, file.program.expr(id)) {
                    _ if module != MAIN => PieceOrigin::Imported {
                        path: file.path.clone(),
                        place: file.program.position(id),
                    },
                    (&Origin::Written { offset, doubled, .. }, Expr::Quoted(string)) => {
                        PieceOrigin::Written {
                            string: string.clone(),
                            offset,
                            doubled,
                            is_editable: is_editable(id),
                        }
                    }
                    _ => PieceOrigin::Derived(file.program.range(id)),
                }
            }
            Origin::Computed => PieceOrigin::Computed,
        };
        literal.text += &shown;
        literal.pieces.push(Piece { bytes: start..literal.text.len(), origin });
    }
    literal
}

/// The source of an expression, on one short line.
fn quote(evaluator: &Evaluator, (module, id): Place) -> String {
    let program = &evaluator.modules[module].file.program;
    let source = program.source.get(program.range(id)).unwrap_or("");
    let head: String = source.chars().take(4 * QUOTE_WIDTH).collect();
    let words = head.split_whitespace().collect::<Vec<_>>().join(" ");
    match words.char_indices().nth(QUOTE_WIDTH) {
        Some((end, _)) => format!("{}…", &words[..end]),
        None => words,
    }
}
