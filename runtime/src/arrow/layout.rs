//! [`Layout`]: the way from an argument's `ArrowArray` down to its leaves, or to those of one of its
//! fields. The entry point is [`Layout::read`].

use super::ArrowSchema;
use super::leaves::Leaf;
use super::parallel::ItemPairing;
use super::schema::{Element, Item, List, foreign_name};
use crate::fail;
use crate::language::error::{Result, counted};
use crate::language::ranks::MAX_RANK;

/// Keys of the metadata of an argument's schema.
const FIELDS_KEY: &str = "carrier:fields";
const NULLS_KEY: &str = "carrier:nulls";
const TENSOR: &str = "arrow.fixed_shape_tensor";

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Axis {
    pub length: usize,
    pub stride: usize,
}

#[derive(Clone)]
pub enum Layer {
    List(List),
    /// A list of a fixed size, which holds an array with these axes.
    Tensor(usize, Vec<Axis>),
    /// A child of a struct.
    Field(usize),
    /// With the type of the indices.
    Dictionary(Item),
}

#[derive(Clone)]
pub struct Layout {
    /// What an error calls it.
    pub what: String,
    pub layers: Vec<Layer>,
    pub leaf: Leaf,
    /// How many of the last layers its arrays lack. Arrow's null type has no values, and so stands for any layers.
    pub absent: usize,
    /// Of a field: whether the function pairs its items with another list's. Its text loses places only if it does.
    pub pairing: ItemPairing,
}

/// Whether the schema asks for the nulls inside base arguments to be left out.
pub fn drops_nulls(schema: &ArrowSchema) -> Result<bool> {
    match schema.metadata(NULLS_KEY).as_deref() {
        None | Some("error") => Ok(false),
        Some("drop") => Ok(true),
        Some(other) => fail!(Domain, "nulls may be \"error\" or \"drop\", not \"{other}\""),
    }
}

impl Layout {
    /// One for each name if the argument has a struct, and else one. `names` are those that the function
    /// unpacks it to, and `cell` is the rank of a base argument.
    pub fn read(schema: Option<&ArrowSchema>, what: &str, names: &[&str], cell: usize) -> Result<Vec<Self>> {
        let (mut layers, pairing) = (Vec::new(), ItemPairing::Unknown);
        let listed = schema.filter(|schema| schema.is_valid()).and_then(|schema| schema.metadata(FIELDS_KEY));
        // Base arguments that are lists of empty lists may be the fields themselves, as rows.
        let may_be_rows = |layers: &[Layer]| cell >= 2 && axes(layers) >= cell;
        let record = match descend(schema, what, &mut layers)? {
            Ok(leaf @ Leaf::Plain(Item::Null)) if !names.is_empty() && (listed.is_some() || !may_be_rows(&layers)) => {
                layers.push(Layer::Field(0));
                return Ok(vec![Self { what: what.to_string(), layers, leaf, absent: 1, pairing }; names.len()]);
            }
            Ok(_) if listed.is_some() => fail!(Domain, "fields are listed for {what}, but it has none"),
            Ok(leaf) => {
                return Ok(vec![Self { what: what.to_string(), layers, leaf, absent: 0, pairing }]);
            }
            Err(record) if names.is_empty() => {
                let advice = "name one of its fields, or have the function read them, as in MUONS.pt or (PT ETA)←MUONS";
                return refuse(record, what, &layers, advice);
            }
            Err(record) => record,
        };
        let wanted: Vec<&str> = listed.as_deref().map_or_else(|| names.to_vec(), |all| all.split('\n').collect());
        if wanted.len() != names.len() {
            let (count, names) = (counted(wanted.len(), "field"), names.join(" "));
            fail!(Length, "the call lists {count} for {what}, which is unpacked to ({names})");
        }
        let field = |name: &str| {
            let (number, own) = find_field(record, name, what)?;
            let (what, mut layers) = (format!("the field {own} of {what}"), layers.clone());
            layers.push(Layer::Field(number));
            match descend(record.child(number), &what, &mut layers)? {
                Ok(leaf) => Ok(Self { what, layers, leaf, absent: 0, pairing }),
                Err(inner) => refuse(inner, &what, &layers, "pass it as the argument itself"),
            }
        };
        wanted.into_iter().map(field).collect()
    }

    /// Fails unless it is a field whose values in one record have at most this rank, so that no carrier cuts a record.
    pub fn check_dotted(&self, names: &[&str], rank: usize) -> Result<()> {
        let Some(place) = self.layers.iter().position(|layer| matches!(layer, Layer::Field(_))) else {
            fail!(Domain, "{} has no fields, but the function reads ({})", self.what, names.join(" "));
        };
        match self.rank() - 1 - axes(&self.layers[..place]) {
            own if own > rank => {
                let cure = format!("give the argument the base rank {own} in the header");
                fail!(Rank, "{} has rank {own}, but the function takes its fields at rank {rank}; {cure}", self.what)
            }
            _ => Ok(()),
        }
    }

    pub fn is_null(&self) -> bool {
        self.leaf == Leaf::Plain(Item::Null)
    }

    /// Takes the null type for lists, down to this rank.
    pub fn deepen(&mut self, rank: usize) {
        while self.is_null() && self.rank() < rank {
            self.layers.push(Layer::List(List::Plain));
            self.absent += 1;
        }
    }

    /// The layers that its arrays have.
    pub fn present(&self) -> &[Layer] {
        &self.layers[..self.layers.len() - self.absent]
    }

    pub fn is_field(&self) -> bool {
        self.layers.iter().any(|layer| matches!(layer, Layer::Field(_)))
    }

    /// The rank of an Arrow array that is laid out so.
    pub fn rank(&self) -> usize {
        1 + axes(&self.layers) + usize::from(self.leaf.element() == Element::Text)
    }
}

fn axes(layers: &[Layer]) -> usize {
    let own = |layer: &Layer| match layer {
        Layer::List(_) => 1,
        Layer::Tensor(_, axes) => axes.len(),
        Layer::Field(_) | Layer::Dictionary(_) => 0,
    };
    layers.iter().map(own).sum()
}

fn refuse<T>(schema: &ArrowSchema, what: &str, above: &[Layer], advice: &str) -> Result<T> {
    let (format, place) = (schema.format(), "[*]".repeat(axes(above) + 1));
    fail!(Domain, "{what} has the type {} (format '{format}') at {place}; {advice}", foreign_name(&format))
}

/// Adds the layers down to the leaves, or else to a struct.
fn descend<'a>(
    mut schema: Option<&'a ArrowSchema>,
    what: &str,
    layers: &mut Vec<Layer>,
) -> Result<std::result::Result<Leaf, &'a ArrowSchema>> {
    while let Some(node) = schema.filter(|node| node.is_valid()) {
        let format = node.format();
        match (node.extension().as_deref(), &*format) {
            (Some("arrow.bool8"), "c") if node.dictionary().is_none() => return Ok(Ok(Leaf::Bool8)),
            // The fields of a struct are chosen by their names, and have types of their own.
            (None, _) | (_, "+s") => {}
            (Some(TENSOR), _) if format.starts_with("+w:") => {}
            (Some(name), _) => fail!(
                Domain,
                "{what} has the extension type {name} at {}, whose meaning is not known here; convert it, {}",
                "[*]".repeat(axes(layers) + 1),
                if name == "pandas.period" { "as with .dt.to_timestamp()" } else { "or pass its storage" }
            ),
        }
        let (layer, next) = match (Leaf::of_format(&format), List::of_format(&format), node.dictionary()) {
            (Some(Leaf::Plain(index)), _, Some(values)) if index.is_integer() => {
                (Layer::Dictionary(index), Some(values))
            }
            (.., Some(_)) => break,
            (Some(leaf), ..) => return Ok(Ok(leaf)),
            (_, Some(List::Fixed(size)), _) if let Some(axes) = tensor(node, size, what)? => {
                (Layer::Tensor(size, axes), node.child(0))
            }
            (_, Some(list), _) => (Layer::List(list), node.child(0)),
            _ if format == "+s" => return Ok(Err(node)),
            _ => return refuse(node, what, layers, "cast it to booleans, numbers or strings, or lists of them"),
        };
        layers.push(layer);
        if axes(layers).max(layers.len()) + 3 > MAX_RANK {
            fail!(Limit, "the lists of {what} nest past the limit of rank {MAX_RANK}");
        }
        schema = next;
    }
    fail!(Domain, "the ArrowSchema of {what} is missing, released or incomplete")
}

/// The one with just that name, or else the one that has it in another case.
fn find_field(record: &ArrowSchema, name: &str, what: &str) -> Result<(usize, String)> {
    let children = (0..).map_while(|number| record.child(number));
    let names: Vec<String> = children.map(|child| child.name().to_string_lossy().into_owned()).collect();
    let fitting = |fits: &dyn Fn(&str) -> bool| (0..names.len()).filter(|&at| fits(&names[at])).collect::<Vec<_>>();
    let found = match fitting(&|own| own == name) {
        none if none.is_empty() => fitting(&|own| own.eq_ignore_ascii_case(name)),
        exact => exact,
    };
    match found[..] {
        [number] => Ok((number, names[number].clone())),
        [] => fail!(Domain, "{what} has no field {name}, only ({}); list those to use, with fields=", names.join(" ")),
        [a, b, ..] => fail!(Domain, "the fields {} and {} of {what} both fit {name}", names[a], names[b]),
    }
}

/// The axes of Arrow's tensor of a fixed shape, in their logical order.
fn tensor(schema: &ArrowSchema, size: usize, what: &str) -> Result<Option<Vec<Axis>>> {
    if schema.extension().as_deref() != Some(TENSOR) {
        return Ok(None);
    }
    let read = || {
        let details: serde_json::Value = serde_json::from_str(&schema.metadata("ARROW:extension:metadata")?).ok()?;
        let numbers = |key: &str| -> Option<Vec<usize>> {
            details[key].as_array()?.iter().map(|number| number.as_u64()?.try_into().ok()).collect()
        };
        let (mut stored, mut stride) = (Vec::new(), 1_usize);
        for length in numbers("shape")?.into_iter().rev() {
            stored.insert(0, Some(Axis { length, stride }));
            stride = stride.checked_mul(length)?;
        }
        let order = numbers("permutation").filter(|order| !order.is_empty());
        let order = order.unwrap_or_else(|| (0..stored.len()).collect());
        let fits = stride == size && order.len() == stored.len();
        order.into_iter().map(|axis| stored.get_mut(axis)?.take()).collect::<Option<Vec<_>>>().filter(|_| fits)
    };
    match read() {
        // A tensor of no axes stays the list of one item that it is stored as.
        Some(axes) => Ok((!axes.is_empty()).then_some(axes)),
        None => fail!(Domain, "the shape of the tensors of {what} cannot be read, or does not fit their size"),
    }
}
