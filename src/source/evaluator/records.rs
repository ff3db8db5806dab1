//! What happens at a sink: each pattern that can reach it is recorded, with its flags.

use std::rc::Rc;

use super::state::{Evaluator, Record, SinkProgress};
use super::text::Text;
use super::unknown::{Cause, MAIN, ModuleId, Unknown};
use super::value::{Arguments, Outcome, Regex, Value};
use crate::source::program::{Argument, FlagBit, FlagSource, PatternForm, Sink, SinkId};
use crate::syntax::Delimited;

type SinkPlace = (ModuleId, SinkId);

impl Evaluator<'_> {
    /// For a call that turns out to be of another method.
    pub(super) fn pass_over(&mut self, (module, id): SinkPlace) -> Value {
        if module == MAIN && !self.run.is_muted {
            // It may have been settled before anything was known of its receiver.
            self.records.retain(|record| {
                self.sinks[id] != SinkProgress::Settled || record.sink != (module, id)
            });
            self.sinks[id] = SinkProgress::Reached;
        }
        Value::Undefined
    }

    /// Returns the regex.
    pub(super) fn record(&mut self, place: SinkPlace, arguments: &Arguments) -> Outcome {
        let program = self.program(place.0);
        let sink = &program.sinks[place.1].0;
        let given = |Argument(position, keyword)| {
            arguments.get(position, keyword).cloned().unwrap_or(Value::Undefined)
        };
        let flags = sink.flags.argument().map_or(Value::Undefined, given);
        let regex = self.each_of(&[given(sink.pattern), flags], &mut |this, pair| {
            let is_list = matches!(pair[0], Value::List(_) | Value::Object(_));
            if sink.form == PatternForm::One || !is_list {
                return this.record_one(place, sink, &pair[0], &pair[1]);
            }
            let contents = match sink.form {
                PatternForm::List => this.values_of(&pair[0])?,
                _ => this.contents(&pair[0])?,
            };
            this.each(&contents, &mut |this, items| {
                for item in if let Value::Items(items) = items {
                    items
                } else {
                    std::slice::from_ref(items)
                } {
                    let is_row = sink.form == PatternForm::Keys && matches!(item, Value::List(_));
                    let item =
                        if is_row { this.index(item, &Value::Integer(0))? } else { item.clone() };
                    this.each(&item, &mut |this, item| {
                        this.record_one(place, sink, item, &pair[1])
                    })?;
                }
                Ok(this.unknown(Cause::RunTime))
            })
        })?;
        if place.0 == MAIN && !self.run.is_muted && self.sinks[place.1] == SinkProgress::Unreached {
            self.sinks[place.1] = SinkProgress::Reached;
        }
        Ok(regex)
    }

    fn record_one(
        &mut self,
        place: SinkPlace,
        sink: &Sink,
        pattern: &Value,
        flags: &Value,
    ) -> Outcome {
        let has_new_flags =
            matches!(sink.flags, FlagSource::Letters(_)) && !matches!(flags, Value::Undefined);
        let mut text = match pattern {
            // It is recorded where it was made.
            Value::Regex(_) if !has_new_flags => return Ok(pattern.clone()),
            Value::Regex(regex) => regex.source.clone(),
            Value::Text(text) => text.clone(),
            _ if sink.is_tentative || pattern.is_nothing() && !sink.compiles => {
                return Ok(self.unknown_from([pattern]));
            }
            Value::Unknown(_) => self.text_of(pattern),
            _ => Rc::new(Text::hole(Rc::new(self.new_unknown(Cause::NotText)))),
        };
        self.charge(text.cost())?;
        let mut unsupported = sink.unsupported;
        let flags = match (&sink.flags, flags) {
            (FlagSource::Fixed(flags), _) => Ok(flags.clone()),
            (FlagSource::Letters(_), Value::Undefined) => Ok(String::new()),
            (FlagSource::Letters(_), Value::Text(letters)) if letters.known().is_some() => {
                Ok(letters.with_holes().to_owned())
            }
            (FlagSource::Bits(_, meanings), Value::Undefined | Value::Integer(_)) => {
                let bits = if let Value::Integer(bits) = flags { *bits } else { 0 };
                let mut letters = String::new();
                for (_, meaning) in meanings.iter().filter(|meaning| bits & meaning.0 != 0) {
                    match *meaning {
                        FlagBit::Letter(letter) => letters.push(letter),
                        FlagBit::Unsupported(option) => unsupported = Some(option),
                        FlagBit::Literal => return Ok(self.unknown(Cause::RunTime)),
                    }
                }
                Ok(if text.is_bytes {
                    format!("a{}b", letters.trim_start_matches('a'))
                } else {
                    letters
                })
            }
            (FlagSource::AfterDelimiter, _) => without_delimiters(&mut text, &mut unsupported),
            _ => Err(Rc::new(self.derived([flags]))),
        };
        let regex = match &flags {
            Ok(flags) => Value::Regex(Rc::new(Regex {
                source: text.clone(),
                flags: flags.clone(),
                dialect: sink.dialect,
            })),
            Err(unknown) => Value::Unknown(unknown.clone()),
        };
        if self.is_recorded(place, &text) {
            self.records.push(Record {
                sink: place,
                calls: self.run.calls.clone(),
                is_conditional: !self.paths.assumed.is_empty(),
                explored: self.run.explored,
                has_receiver: self.run.receiver.is_some(),
                text,
                flags,
                unsupported,
            });
        }
        Ok(regex)
    }

    /// A regex that another file makes counts here only if some of it comes from here.
    fn is_recorded(&self, (module, id): SinkPlace, text: &Text) -> bool {
        let is_ours = |place: (ModuleId, _)| place.0 == MAIN || self.run.passed.contains(&place);
        !self.run.is_muted
            && match module {
                MAIN => self.sinks[id] != SinkProgress::Settled,
                _ => {
                    !self.run.calls.is_empty()
                        && text
                            .pieces()
                            .filter_map(|piece| piece.1.place())
                            .chain(text.holes().map(|hole| hole.origin))
                            .any(is_ours)
                }
            }
    }
}

/// Makes `text` the body of `/body/flags`, and returns the flags.
fn without_delimiters(
    text: &mut Rc<Text>,
    unsupported: &mut Option<&'static str>,
) -> Result<String, Rc<Unknown>> {
    let whole = text.with_holes();
    let Some((body, flags)) = Delimited::body_and_flags(whole) else {
        let hole = text.holes().last().cloned();
        *unsupported = Some("missing or unmatched delimiters").filter(|_| hole.is_none());
        if let Some(hole) = hole {
            *text = Rc::new(Text::hole(hole));
        }
        return Ok(String::new());
    };
    let flags = text.slice(flags);
    *text = Rc::new(text.slice(body));
    flags.holes().next().cloned().map_or(Ok(flags.with_holes().to_owned()), Err)
}
