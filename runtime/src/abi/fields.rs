//! [`Fields`]: those of an exported function's arguments and of its result. Each passes through a global slot.

use crate::arrow::Element;

/// The kind of a result's leaves, by the elements on the left and on the right.
pub type Elements = [[Element; Element::ALL.len()]; Element::ALL.len()];

#[derive(Clone)]
pub struct ResultField {
    pub name: String,
    /// That of one record's value.
    pub rank: usize,
    /// The axis of that value that has one item or none.
    pub optional: Option<usize>,
    pub elements: Elements,
}

#[derive(Default)]
pub struct Fields {
    /// For each side: the names that the argument is unpacked to, with their slots.
    pub arguments: [Vec<(String, usize)>; 2],
    /// For each side: whether the function reads its fields as in `X.a`, so that it must be a record.
    pub are_dotted: [bool; 2],
    /// There are none unless the function gives records.
    pub result: Vec<(ResultField, usize)>,
}

impl Fields {
    pub fn encode(&self) -> String {
        let field = |(ResultField { name, rank, optional, elements }, slot): &(ResultField, usize)| {
            serde_json::json!([name, rank, optional, elements.map(|row| row.map(|element| element as usize)), slot])
        };
        serde_json::json!([self.arguments, self.are_dotted, self.result.iter().map(field).collect::<Vec<_>>()])
            .to_string()
    }

    pub fn decode(text: &[u8]) -> Self {
        let (arguments, are_dotted, result): (_, _, Vec<_>) = serde_json::from_slice(text).expect("`encode` wrote it");
        let field = |(name, rank, optional, elements, slot): (_, _, _, [[usize; _]; _], _)| {
            let elements = elements.map(|row| row.map(|number| Element::ALL[number]));
            (ResultField { name, rank, optional, elements }, slot)
        };
        Self { arguments, are_dotted, result: result.into_iter().map(field).collect() }
    }
}
