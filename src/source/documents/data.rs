//! JSON or YAML as a flat list of values, each with its place.

use std::ops::Range;

use crate::source::literal::Literal;

#[derive(Default)]
pub(super) struct Data {
    /// A parent comes before its children. In a map, each key is followed by its value.
    pub(super) values: Vec<DataValue>,
    pub(super) comments: Vec<Range<usize>>,
    /// Where the first syntax error is.
    pub(super) error: Option<usize>,
}

pub(super) struct DataValue {
    pub(super) shape: Shape,
    pub(super) children: Vec<usize>,
}

pub(super) enum Shape {
    Map,
    List,
    Text(Literal),
    Other,
}

impl Data {
    /// Adds a value as the last child of `parent`, and returns its index.
    pub(super) fn add(&mut self, parent: Option<usize>, shape: Shape) -> usize {
        let index = self.values.len();
        self.values.push(DataValue { shape, children: Vec::new() });
        parent.into_iter().for_each(|parent| self.values[parent].children.push(index));
        index
    }

    pub(super) fn text(&self, index: usize) -> Option<&Literal> {
        if let Shape::Text(literal) = &self.values[index].shape { Some(literal) } else { None }
    }

    /// The keys and values of a map. Anything else has none.
    pub(super) fn entries(&self, index: usize) -> impl Iterator<Item = (&Literal, usize)> {
        let DataValue { shape, children } = &self.values[index];
        children
            .chunks_exact(2)
            .filter(move |_| matches!(shape, Shape::Map))
            .filter_map(|pair| Some((self.text(pair[0])?, pair[1])))
    }

    pub(super) fn get(&self, map: usize, key: &str) -> Option<usize> {
        self.entries(map).find(|entry| entry.0.text == key).map(|entry| entry.1)
    }
}
