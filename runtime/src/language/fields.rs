//! [`Fields`]: the left argument of `⎕TABLE` or `⎕LOAD`, from which the compiler knows the rank and the type of
//! each result.

/// Stands between the items of the left argument, which reach the runtime as one text.
pub const BETWEEN: char = '\0';
/// Starts an item that the compiler has left of a field which is not used: its title.
pub const UNREAD: char = '\u{1}';
/// With more steps, a place could outgrow the ranks and the stack.
const MAX_STEPS: usize = 100;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    Text,
    /// With the decimal mark, if it is stated.
    Number(Option<u8>),
    /// With the format, if it is not ISO 8601.
    Date(Option<String>),
}

/// One step of the way into a JSON record.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    Key(String),
    List,
}

#[derive(Clone, Debug)]
pub struct Field {
    pub place: String,
    pub is_optional: bool,
    pub holds: Type,
}

impl Type {
    fn parse(text: &str) -> Option<Self> {
        Some(match text {
            "text" => Self::Text,
            "number" => Self::Number(None),
            "number ." | "number ," => Self::Number(text.bytes().last()),
            "date" => Self::Date(None),
            _ => Self::Date(Some(text.strip_prefix("date ").filter(|format| !format.is_empty())?.into())),
        })
    }
}

impl Field {
    fn parse(item: &str) -> Result<Self, String> {
        let typed = |(at, _)| Some((&item[..at], Type::parse(&item[at + 1..])?));
        let Some((place, holds)) = item.match_indices(':').find_map(typed) else {
            return Err(format!(
                "'{item}' has no type; after a colon, write text, number, 'number .', 'number ,', date or 'date FORMAT'"
            ));
        };
        let field =
            Self { place: place.strip_suffix('?').unwrap_or(place).into(), is_optional: place.ends_with('?'), holds };
        field.check().map(|()| field)
    }

    fn check(&self) -> Result<(), String> {
        match self.number() {
            Some(0) => Err("the columns are numbered from #1, whatever ⎕IO is".into()),
            _ if self.steps().len() > MAX_STEPS => Err(format!("a field's place has at most {MAX_STEPS} steps")),
            _ => Ok(()),
        }
    }

    /// Puts what a program has computed before its place. That may not change its rank.
    pub fn start_with(&mut self, start: &str) -> Result<(), String> {
        let lists = self.lists();
        self.place.insert_str(0, start);
        if self.lists() != lists {
            return Err(format!("'{start}' has a list, but each [] must be in the literal, as in X,'[]:number'"));
        }
        self.check()
    }

    /// That of `#2`.
    pub fn number(&self) -> Option<usize> {
        self.place.strip_prefix('#').filter(|digits| !digits.starts_with('+'))?.parse().ok()
    }

    /// Whether it is found by a title or a key.
    pub fn is_titled(&self) -> bool {
        self.number().is_none() && self.place != "#file"
    }

    pub fn steps(&self) -> Vec<Step> {
        let steps = |part: &str| {
            let key = part.trim_end_matches("[]");
            [Step::Key(key.into())].into_iter().chain(std::iter::repeat_n(Step::List, (part.len() - key.len()) / 2))
        };
        self.place.split('.').flat_map(steps).collect()
    }

    pub fn lists(&self) -> usize {
        self.steps().iter().filter(|step| **step == Step::List).count()
    }

    /// That of its result, with the axis of the records.
    pub fn rank(&self) -> usize {
        1 + self.lists() + usize::from(self.is_optional) + usize::from(self.holds == Type::Text)
    }
}

#[derive(Clone, Debug)]
pub struct Fields {
    pub separator: Option<u8>,
    /// The patterns of the `skip=` items.
    pub skips: Vec<String>,
    /// The label of an `encoding=` item.
    pub encoding: Option<String>,
    /// Whether CSV has titles even if all the fields are numbered.
    pub is_titled: bool,
    /// The titles of the fields that are not used.
    pub unread: Vec<String>,
    /// There is at least one.
    pub list: Vec<Field>,
}

/// Whether CSV can have it between its fields.
pub fn can_separate(byte: u8) -> bool {
    byte.is_ascii() && !b"\"\r\n".contains(&byte)
}

impl Fields {
    /// Those that CSV must have.
    pub fn titles(&self) -> impl Iterator<Item = &str> {
        let read = self.list.iter().filter(|field| field.number().is_none()).map(|field| &field.place);
        read.chain(&self.unread).map(String::as_str)
    }

    /// Fails with what is wrong.
    pub fn parse(items: &str) -> Result<Self, String> {
        let mut fields = Self {
            separator: None,
            skips: Vec::new(),
            encoding: None,
            is_titled: false,
            unread: Vec::new(),
            list: Vec::new(),
        };
        for item in items.split(BETWEEN) {
            if let Some(title) = item.strip_prefix(UNREAD) {
                fields.unread.push(title.into());
                continue;
            }
            if let Some(pattern) = item.strip_prefix("skip=") {
                fields.skips.push(pattern.into());
                continue;
            }
            match (Field::parse(item), item.strip_prefix("sep=").map(str::as_bytes)) {
                (Ok(field), _) => fields.list.push(field),
                _ if let Some(label) = item.strip_prefix("encoding=") => {
                    if fields.encoding.replace(label.into()).is_some() {
                        return Err("the encoding is stated twice".into());
                    }
                }
                (_, Some(_)) if fields.separator.is_some() => return Err("the separator is stated twice".into()),
                (_, Some(&[separator])) if can_separate(separator) => fields.separator = Some(separator),
                (_, Some(_)) => {
                    return Err(r#"a separator is one ASCII character other than a quote or a line end, as in 'sep=|' or "sep=\t""#.into());
                }
                (Err(fault), None) => return Err(fault),
            }
        }
        if fields.list.is_empty() { Err("a table needs a field, such as 'price:number'".into()) } else { Ok(fields) }
    }
}
