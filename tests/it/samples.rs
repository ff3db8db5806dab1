//! Strings that a pattern matches or nearly matches, from walks through its automaton.

use fastrand::Rng;
use serde_json::Value;
use starheight::{Automaton, AutomatonKind, Config};

/// Code points, as JavaScript and Python also match lone surrogates.
pub type Text = Vec<u32>;

/// Walks through each pattern, and each walk with a few changes.
pub fn samples(patterns: [&str; 2], config: &Config, count: usize, rng: &mut Rng) -> Vec<Text> {
    let walkers = patterns.map(|pattern| Walker::new(pattern, config));
    let mut texts: Vec<Text> = walkers
        .iter()
        .flatten()
        .flat_map(|walker| vec![walker; count / 6])
        .map(|walker| walker.walk(rng))
        .collect();
    let pool: Text =
        texts.iter().flatten().copied().chain("a0 \n".chars().map(u32::from)).collect();
    texts.push(Text::new());
    for _ in texts.len()..count {
        let mut text = texts[rng.usize(..texts.len())].clone();
        let (place, other) = (rng.usize(..=text.len()), &texts[rng.usize(..texts.len())]);
        let end = rng.usize(place..=text.len().min(place + 3));
        match rng.u8(..5) {
            0 => drop(text.drain(place..end)),
            1 => drop(text.splice(place..end, [pool[rng.usize(..pool.len())]])),
            2 => drop(text.splice(place..place, text[place..end].to_vec())),
            3 => text.extend(other.iter().take(rng.usize(1..8))),
            _ => text.insert(place, pool[rng.usize(..pool.len())]),
        }
        texts.push(text);
    }
    texts.sort_by_key(|text| (text.len(), text.clone()));
    texts.dedup();
    texts
}

enum Label {
    Ranges(Vec<(u32, u32)>),
    /// A part that wants text which its body matches.
    Body(Walker),
    Backreference,
    Nothing,
}

struct Walker {
    arcs: Vec<Vec<(usize, usize)>>,
    labels: Vec<Label>,
    /// The fewest arcs from each state to an accepting one.
    distances: Vec<usize>,
}

impl Walker {
    fn new(pattern: &str, config: &Config) -> Option<Self> {
        let json: Value = serde_json::from_str(
            &Automaton::of(pattern, AutomatonKind::Glushkov, config).ok()?.to_json(),
        )
        .ok()?;
        let number = |value: &Value| value.as_u64().unwrap() as usize;
        let meanings = json["labels"].as_object()?;
        let mut arcs = vec![Vec::new(); number(&json["states"])];
        for arc in json["transitions"].as_array()? {
            let label = meanings.keys().position(|key| arc["label"] == **key)?;
            arcs[number(&arc["from"])].push((label, number(&arc["to"])));
        }
        let mut distances = vec![usize::MAX; arcs.len()];
        json["accepting"].as_array()?.iter().for_each(|state| distances[number(state)] = 0);
        let mut is_changed = true;
        while std::mem::take(&mut is_changed) {
            for (state, arcs) in arcs.iter().enumerate().rev() {
                let nearest = arcs
                    .iter()
                    .map(|arc| distances[arc.1].saturating_add(1))
                    .min()
                    .unwrap_or(usize::MAX);
                is_changed |= nearest < distances[state];
                distances[state] = distances[state].min(nearest);
            }
        }
        let labels =
            meanings.iter().map(|(text, meaning)| Self::label(text, meaning, config)).collect();
        Some(Self { arcs, labels, distances })
    }

    fn label(text: &str, meaning: &Value, config: &Config) -> Label {
        if let Some(ranges) = meaning.get("ranges") {
            return Label::Ranges(serde_json::from_value(ranges.clone()).unwrap());
        }
        let text = text.trim_end_matches('′');
        let grouped = ["(?=", "(?<=", "(?>"]
            .iter()
            .find_map(|opener| text.strip_prefix(opener)?.strip_suffix(')'));
        match grouped.or(text.strip_suffix('+')).and_then(|body| Self::new(body, config)) {
            Some(body) => Label::Body(body),
            None if text.starts_with("(?P=")
                || text
                    .strip_prefix('\\')
                    .is_some_and(|rest| rest.starts_with(['1', '2', '3', '4', 'k', 'g'])) =>
            {
                Label::Backreference
            }
            None => Label::Nothing,
        }
    }

    fn walk(&self, rng: &mut Rng) -> Text {
        let (mut text, mut state) = (Text::new(), 0);
        let mut detours = rng.usize(..14);
        while self.distances[state] > 0 || detours > 0 {
            let here = self.distances[state];
            let is_allowed = |arc: &&(usize, usize)| {
                self.distances[arc.1] < if detours > 0 { usize::MAX } else { here }
            };
            let allowed: Vec<_> = self.arcs[state].iter().filter(is_allowed).collect();
            let Some(&(label, target)) = rng.choice(allowed) else { break };
            detours -= usize::from(self.distances[target] >= here);
            state = target;
            match &self.labels[label] {
                Label::Ranges(ranges) => {
                    // Mostly the first few ranges and their edges, where classes overlap.
                    let (first, last) = ranges[if rng.u8(..8) == 0 {
                        rng.usize(..ranges.len())
                    } else {
                        rng.usize(..ranges.len().min(5))
                    }];
                    text.push([first, last, rng.u32(first..=last.min(first + 90))][rng.usize(..3)]);
                }
                Label::Body(body) if rng.u8(..4) > 0 => text.extend(body.walk(rng)),
                Label::Backreference if !text.is_empty() => {
                    let start = if rng.bool() { 0 } else { rng.usize(..text.len()) };
                    text.extend_from_within(start..text.len().min(start + rng.usize(1..3)));
                }
                _ => {}
            }
        }
        text
    }
}
