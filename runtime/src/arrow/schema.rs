//! [`Type`]: the Arrow types that a result can have, read from and written to an `ArrowSchema`.

use super::ArrowSchema;
use crate::array::Builder;
use crate::fail;
use crate::language::error::Result;
use crate::language::ranks::MAX_RANK;
use crate::language::scalar::Scalar;
use std::ffi::CString;
use std::ptr;

const NULLABLE: i64 = 2;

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

pub struct Type {
    /// From the outermost.
    pub lists: Vec<List>,
    pub item: Item,
    /// The name and the flags of each list's child.
    fields: Vec<(CString, i64)>,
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

impl Type {
    /// The type that a caller wants.
    pub fn read(schema: &ArrowSchema) -> Result<Self> {
        let (mut lists, mut fields, mut schema) = (Vec::new(), Vec::new(), Some(schema));
        while let Some(node) = schema.filter(|node| node.is_valid()) {
            let (format, is_plain) = (node.format(), node.dictionary().is_none());
            if let Some(name) = node.extension() {
                fail!(Domain, "no result has the extension type {name}");
            }
            fields.extend((!lists.is_empty()).then(|| (node.name().into(), node.flags)));
            lists.push(match (Item::of_format(&format), List::of_format(&format)) {
                (Some(item), _) if is_plain => return Ok(Self { lists, item, fields }),
                (_, Some(list)) => list,
                _ => fail!(
                    Domain,
                    "no result has the type {}",
                    if is_plain { foreign_name(&format) } else { "dictionary" }
                ),
            });
            if lists.len() + 2 > MAX_RANK {
                fail!(Limit, "the lists of the result nest past the limit of rank {MAX_RANK}");
            }
            schema = node.child(0);
        }
        fail!(Domain, "the ArrowSchema of the result is missing, released or incomplete")
    }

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
            _ => Ok(Self { lists: vec![List::Large; depth], item, fields: vec![(c"item".into(), NULLABLE); depth] }),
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
        if let Some(&List::Fixed(size)) = self.lists.get(level - 1) {
            (0..size).for_each(|_| self.fill(out, at + 1, level + 1));
        }
        out.close(at, self.is_text());
    }

    pub fn to_schema(&self) -> ArrowSchema {
        let list_format = |list: &List| match list {
            List::Plain => "+l".to_string(),
            List::Large => "+L".to_string(),
            List::Fixed(size) => format!("+w:{size}"),
        };
        let formats = self.lists.iter().map(list_format).chain([ITEMS[self.item as usize].1.to_string()]);
        let fields = [(CString::default(), NULLABLE)].into_iter().chain(self.fields.iter().cloned());
        let levels: Vec<_> = formats.zip(fields).collect();
        let wrap = |child, (format, (name, flags))| Some(Owned::schema(format, name, flags, child));
        levels.into_iter().rev().fold(None, wrap).expect("a type has an item")
    }
}

/// What a schema of ours points to.
struct Owned {
    format: CString,
    name: CString,
    child: *mut ArrowSchema,
}

impl Owned {
    fn schema(format: String, name: CString, flags: i64, child: Option<ArrowSchema>) -> ArrowSchema {
        let (format, n_children) = (CString::new(format).expect("a format has no NUL"), child.is_some().into());
        let child = child.map_or(ptr::null_mut(), |child| Box::into_raw(Box::new(child)));
        let owned = Box::leak(Box::new(Self { format, name, child }));
        ArrowSchema {
            format: owned.format.as_ptr(),
            name: owned.name.as_ptr(),
            metadata: ptr::null(),
            flags,
            n_children,
            children: &raw mut owned.child,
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
            super::free_child(owned.child, |child| child.release);
        }
    }
}
