//! [`Type`]: the Arrow types that a result can have, read from and written to an `ArrowSchema`.

use super::ArrowSchema;
use crate::array::Builder;
use crate::fail;
use crate::language::error::Result;
use crate::language::ranks::MAX_RANK;
use crate::language::scalar::Scalar;
use std::ffi::CString;
use std::ptr;

pub(super) const NULLABLE: i64 = 2;

/// What inference tells apart among the leaves of arguments and results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum Element {
    Bool,
    Int,
    Float,
    Text,
    /// Numbers or text: of a result that may be either, or a record that has both.
    Unknown,
}

impl Element {
    pub const ALL: [Self; 5] = [Self::Bool, Self::Int, Self::Float, Self::Text, Self::Unknown];

    pub fn is_number(self) -> bool {
        !matches!(self, Self::Text | Self::Unknown)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum List {
    Plain,
    Large,
    Fixed(usize),
}

impl List {
    pub fn of_format(format: &str) -> Option<Self> {
        match format {
            "+l" => Some(Self::Plain),
            "+L" => Some(Self::Large),
            _ => Some(Self::Fixed(format.strip_prefix("+w:")?.parse::<u32>().ok()? as usize)),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Item {
    /// The type that Arrow gives to the items of lists that are all empty.
    Null,
    Bool,
    I8,
    I16,
    I32,
    I64,
    U8,
    U16,
    U32,
    U64,
    F16,
    F32,
    F64,
    String,
    LargeString,
    StringView,
}

/// With the format and the name of each, in the order of [`Item`].
const ITEMS: [(Item, &str, &str); 16] = [
    (Item::Null, "n", "null"),
    (Item::Bool, "b", "bool"),
    (Item::I8, "c", "int8"),
    (Item::I16, "s", "int16"),
    (Item::I32, "i", "int32"),
    (Item::I64, "l", "int64"),
    (Item::U8, "C", "uint8"),
    (Item::U16, "S", "uint16"),
    (Item::U32, "I", "uint32"),
    (Item::U64, "L", "uint64"),
    (Item::F16, "e", "float16"),
    (Item::F32, "f", "float32"),
    (Item::F64, "g", "float64"),
    (Item::String, "u", "string"),
    (Item::LargeString, "U", "large_string"),
    (Item::StringView, "vu", "string_view"),
];

impl Item {
    pub fn of_format(format: &str) -> Option<Self> {
        ITEMS.iter().find(|(_, own, _)| *own == format).map(|&(item, ..)| item)
    }

    pub fn is_integer(self) -> bool {
        self != Self::Null && self.element() == Element::Int
    }

    pub fn name(self) -> &'static str {
        ITEMS[self as usize].2
    }

    pub fn element(self) -> Element {
        match self {
            Self::Bool => Element::Bool,
            Self::F16 | Self::F32 | Self::F64 => Element::Float,
            Self::String | Self::LargeString | Self::StringView => Element::Text,
            _ => Element::Int,
        }
    }
}

/// A level of lists, with the name and the flags of its child.
pub(super) type Nesting = (List, CString, i64);

pub(super) fn large_lists(count: usize) -> Vec<Nesting> {
    vec![(List::Large, c"item".into(), NULLABLE); count]
}

#[derive(Clone)]
pub struct Type {
    /// From the outermost.
    pub(super) lists: Vec<Nesting>,
    pub item: Item,
}

pub fn foreign_name(format: &str) -> &'static str {
    let names = [
        ("+s", "struct"),
        ("+m", "map"),
        ("+u", "union"),
        ("+v", "list view"),
        ("+r", "run-end encoded"),
        ("td", "date"),
        ("tt", "time"),
        ("ts", "timestamp"),
        ("tD", "duration"),
        ("ti", "interval"),
        ("d", "decimal"),
    ];
    let is_binary = format.starts_with(['z', 'Z', 'w']) || format == "vz";
    names
        .iter()
        .find(|(start, _)| format.starts_with(start))
        .map_or(if is_binary { "binary" } else { "unknown" }, |named| named.1)
}

/// The levels of lists that a caller wants, and what lies under them: an item, or else a struct.
pub(super) fn read_lists(mut node: &ArrowSchema) -> Result<(Vec<Nesting>, std::result::Result<Item, &ArrowSchema>)> {
    let mut lists = Vec::new();
    while node.is_valid() {
        let (format, is_plain) = (node.format(), node.dictionary().is_none());
        if let Some(name) = node.extension() {
            fail!(Domain, "no result has the extension type {name}");
        }
        let list = match (Item::of_format(&format), List::of_format(&format)) {
            (Some(item), _) if is_plain => return Ok((lists, Ok(item))),
            (_, Some(list)) => list,
            _ if format == "+s" => return Ok((lists, Err(node))),
            _ => {
                fail!(Domain, "no result has the type {}", if is_plain { foreign_name(&format) } else { "dictionary" })
            }
        };
        let Some(child) = node.child(0) else { break };
        lists.push((list, child.name().into(), child.flags));
        if lists.len() + 2 > MAX_RANK {
            fail!(Limit, "the lists of the result nest past the limit of rank {MAX_RANK}");
        }
        node = child;
    }
    fail!(Domain, "the ArrowSchema of the result is missing, released or incomplete")
}

/// A schema of these lists over a type. `outermost` are its name and its flags.
pub(super) fn nested(
    outermost: (CString, i64),
    lists: &[Nesting],
    format: &str,
    children: Vec<ArrowSchema>,
) -> ArrowSchema {
    let list_format = |(list, ..): &Nesting| match list {
        List::Plain => "+l".to_string(),
        List::Large => "+L".to_string(),
        List::Fixed(size) => format!("+w:{size}"),
    };
    let formats = lists.iter().map(list_format).chain([format.to_string()]);
    let names = [outermost].into_iter().chain(lists.iter().map(|(_, name, flags)| (name.clone(), *flags)));
    let levels: Vec<_> = formats.zip(names).collect();
    let wrap = |children, (format, (name, flags))| vec![Owned::schema(format, name, flags, children)];
    levels.into_iter().rev().fold(children, wrap).remove(0)
}

impl Type {
    /// The type of a result with this many axes: the one that the caller wants, or that of its
    /// items in large lists.
    pub fn of_result(wanted: Option<Self>, inferred: Element, axes: usize) -> Result<Self> {
        let item = match (&wanted, inferred) {
            (Some(Self { item: item @ (Item::Null | Item::F16 | Item::StringView), .. }), _) => {
                fail!(Domain, "no result has the type {}", item.name())
            }
            (Some(wanted), _) => wanted.item,
            (_, Element::Bool) => Item::Bool,
            (_, Element::Int) => Item::I64,
            (_, Element::Float) => Item::F64,
            (_, Element::Text) => Item::LargeString,
            (_, Element::Unknown) => {
                fail!(Domain, "on these types the result may be numbers or text, so the call must give its type")
            }
        };
        let depth = axes.saturating_sub(1 + usize::from(item.element() == Element::Text));
        match wanted {
            Some(wanted) if wanted.lists.len() == depth => Ok(wanted),
            Some(wanted) if !wanted.lists.is_empty() => {
                fail!(Rank, "the type has {} levels of lists, but the result has {depth}", wanted.lists.len())
            }
            _ => Ok(Self { lists: large_lists(depth), item }),
        }
    }

    /// The rank of an Arrow array of this type.
    pub fn rank(&self) -> usize {
        1 + self.lists.len() + usize::from(self.is_text())
    }

    pub fn is_text(&self) -> bool {
        self.item.element() == Element::Text
    }

    /// Adds a node at the builder's level `at`, which fits a level of this type, to stand under a null.
    pub fn fill(&self, out: &mut Builder, at: usize, level: usize) {
        if at == out.rank() {
            return out.push(Scalar::fill(self.is_text()));
        }
        if let Some(&(List::Fixed(size), ..)) = self.lists.get(level - 1) {
            (0..size).for_each(|_| self.fill(out, at + 1, level + 1));
        }
        out.close(at, self.is_text());
    }

    /// The same with lists as the nodes of this level.
    pub fn with_list_at(mut self, level: usize) -> Self {
        self.lists.splice(level - 1..level - 1, large_lists(1));
        self
    }

    pub fn without_list_at(mut self, level: usize) -> Self {
        self.lists.remove(level - 1);
        self
    }

    pub fn to_schema(&self) -> ArrowSchema {
        self.named(CString::default())
    }

    pub(super) fn named(&self, name: CString) -> ArrowSchema {
        nested((name, NULLABLE), &self.lists, ITEMS[self.item as usize].1, Vec::new())
    }
}

/// What a schema of ours points to.
struct Owned {
    format: CString,
    name: CString,
    children: Vec<*mut ArrowSchema>,
}

impl Owned {
    fn schema(format: String, name: CString, flags: i64, children: Vec<ArrowSchema>) -> ArrowSchema {
        let format = CString::new(format).expect("a format has no NUL");
        let children = children.into_iter().map(|child| Box::into_raw(Box::new(child))).collect();
        let owned = Box::leak(Box::new(Self { format, name, children }));
        ArrowSchema {
            format: owned.format.as_ptr(),
            name: owned.name.as_ptr(),
            metadata: ptr::null(),
            flags,
            n_children: owned.children.len() as i64,
            children: owned.children.as_mut_ptr(),
            dictionary: ptr::null_mut(),
            release: Some(Self::release),
            private_data: ptr::from_mut(owned).cast(),
        }
    }

    unsafe extern "C" fn release(schema: *mut ArrowSchema) {
        // SAFETY: `schema` made it, and the consumer releases it once.
        unsafe {
            let owned = Box::from_raw((*schema).private_data.cast::<Self>());
            (*schema).release = None;
            owned.children.iter().for_each(|&child| super::free_child(child, |child| child.release));
        }
    }
}
