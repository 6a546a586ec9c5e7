//! The answers about a file: hover, hints, definitions, symbols, colours and formatting.

use super::documents::{Documents, View};
use super::facts::Fact;
use super::members::Member;
use super::outline::{Definition, GLOBAL, Role};
use super::survey::{Findings, Global};
use super::text::{Location, identity};
use carrier::explain;
use carrier::source::{STANDARD, Span};
use carrier::syntax::spelling::respell;
use carrier::syntax::words::{self, Sort, Word};
use carrier_runtime::language::primitive::{TABLE, Valence};
use carrier_runtime::system::paths;
use lsp_types::{
    DocumentSymbol, Hover, HoverContents, InlayHint, InlayHintKind, InlayHintLabel, MarkupContent, MarkupKind,
    Position, Range, SemanticToken, SemanticTokenModifier, SemanticTokenType, SemanticTokensLegend, SymbolKind,
    TextEdit,
};
use serde_json::{Value, json};
use std::collections::HashMap;

const TOKEN_TYPES: [SemanticTokenType; 11] = [
    SemanticTokenType::NUMBER,
    SemanticTokenType::STRING,
    SemanticTokenType::COMMENT,
    SemanticTokenType::KEYWORD,
    SemanticTokenType::VARIABLE,
    SemanticTokenType::PARAMETER,
    SemanticTokenType::FUNCTION,
    SemanticTokenType::OPERATOR,
    SemanticTokenType::ENUM_MEMBER,
    SemanticTokenType::PROPERTY,
    SemanticTokenType::NAMESPACE,
];

pub fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TOKEN_TYPES.to_vec(),
        token_modifiers: vec![SemanticTokenModifier::DEFAULT_LIBRARY],
    }
}

impl Definition {
    /// Only the parser can tell whether `←` names a function.
    pub fn role_in(&self, findings: Option<&Findings>) -> Role {
        let is_bound = findings.is_some_and(|findings| findings.functions.binary_search(&self.span.start).is_ok());
        if is_bound { Role::Function } else { self.role }
    }
}

impl<'a> View<'a> {
    /// The names that this file can use without a module's, with the file of each.
    pub fn globals(self) -> impl Iterator<Item = (&'a str, &'a Global)> {
        self.names_of(self.findings.map_or("", |findings| &findings.module))
    }

    /// Functions come first, as they hide the rest.
    pub fn names_of(self, module: &'a str) -> impl Iterator<Item = (&'a str, &'a Global)> {
        let all = move || {
            let files = self.survey.files.iter().map(|(file, found)| (file.as_str(), found));
            let own = files.chain([(STANDARD, &self.survey.standard)]).filter(move |(_, found)| found.module == module);
            own.flat_map(|(file, found)| found.globals.iter().map(move |own| (file, own)))
        };
        let is_function = |(_, global): &(&str, &Global)| global.role == Role::Function;
        all().filter(is_function).chain(all().filter(move |named| !is_function(named)))
    }

    pub fn global(self, name: &str) -> Option<(&'a str, &'a Global)> {
        self.globals().find(|(_, global)| global.name == name)
    }

    pub fn quote(self, span: Span) -> &'a str {
        &self.document.text.all[span.start as usize..span.end as usize]
    }

    /// The fact about the least piece of text that holds a word.
    fn fact(self, Word { span, sort }: &Word) -> Option<&'a Fact> {
        let is_inside =
            matches!(sort, Sort::Name(_) | Sort::Comment | Sort::Keyword | Sort::Punctuation('←' | '⋄' | ':'));
        let holds = |Fact(start, end, ..): &&Fact| match is_inside {
            true => (*start, *end) == (span.start, span.end) || self.is_its_operator(*span, *start, *end),
            false => *start <= span.start && span.end <= *end,
        };
        self.findings?.facts.iter().filter(holds).min_by_key(|Fact(start, end, ..)| end - start)
    }

    /// `F¨` or `F{1}` has the facts of F's use, but braces around a name say nothing of it.
    fn is_its_operator(self, name: Span, start: u32, end: u32) -> bool {
        let before = || self.quote(Span { start, end: name.start });
        start <= name.start && name.end <= end && before().matches('{').count() == before().matches('}').count()
    }

    pub fn hover(self, position: Position, format: MarkupKind) -> Option<Hover> {
        let (text, outline) = (&self.document.text, self.document.outline());
        let at = self.with_its_marks(outline.word_at(text.byte(position))?);
        let all = match self.member(at) {
            Some(Member::Field(field)) => field.map(|field| format!("field {}: {}", field.name, field.about))?,
            member => self.about(at, member)?,
        };
        let value = if format == MarkupKind::Markdown { format!("````text\n{}\n````", all.trim_end()) } else { all };
        let contents = HoverContents::Markup(MarkupContent { kind: format, value });
        Some(Hover { contents, range: Some(text.range(outline.words[at].span)) })
    }

    /// The name that a word belongs to, if it is the dot of `R.a` or a mark of `a?:`. Any other stands for itself.
    fn with_its_marks(self, at: usize) -> usize {
        let words = &self.document.outline().words;
        if words::may_select(words, at) && at + 1 < words.len() && self.member(at + 1).is_some() {
            return at + 1;
        }
        let name = (0..=at).rev().take(3).find(|&word| !matches!(words[word].sort, Sort::Punctuation('?' | ':')));
        name.filter(|&name| words[name].sort == Sort::Field).unwrap_or(at)
    }

    fn about(self, at: usize, member: Option<Member>) -> Option<String> {
        let (text, outline) = (&self.document.text, self.document.outline());
        let (word, fact) = (&outline.words[at], self.fact(&outline.words[at]));
        let about = match (&word.sort, outline.definition_of(at)) {
            _ if member.is_some() => match member {
                Some(Member::Imported(Some((_, own)))) if own.role == Role::Function => Some(own.description.clone()),
                _ => None,
            },
            (Sort::Name(_), Some(own)) if own.role == Role::Module => return Some(own.description(text)),
            (Sort::Name(_), Some(own)) if own.role_in(self.findings) == Role::Function => Some(own.description(text)),
            (Sort::Name(name), None) if !name.starts_with(['⍺', '⍵']) => {
                self.global(name).filter(|(_, own)| own.role == Role::Function).map(|(_, own)| own.description.clone())
            }
            (Sort::Function(_) | Sort::Operator(_) | Sort::System(_) | Sort::Keyword | Sort::Punctuation(_), _) => {
                let applied = fact.map(|Fact(.., applied)| applied.iter().map(|&row| TABLE[row].primitive).collect());
                explain::in_use(self.quote(word.span), applied)
            }
            _ => None,
        };
        let saying = fact.map(|&Fact(_, _, saying, _)| self.survey.sayings[saying].clone());
        saying.into_iter().chain(about).reduce(|saying, about| format!("{saying}\n\n{about}"))
    }

    pub fn hints(self, Range { start, end }: Range) -> Vec<InlayHint> {
        let ranks = self.findings.iter().flat_map(|findings| &findings.ranks);
        let ranks = ranks.map(|(position, rank)| (*position, format!(": {rank}"), Some(InlayHintKind::TYPE)));
        let all = ranks.chain(self.unfused.iter().map(|(position, why)| (*position, why.clone(), None)));
        let hint = |(position, label, kind): (Position, String, Option<InlayHintKind>)| InlayHint {
            position,
            label: InlayHintLabel::String(label),
            kind,
            padding_left: kind.is_none().then_some(true),
            padding_right: None,
            text_edits: None,
            tooltip: None,
            data: None,
        };
        let mut hints: Vec<InlayHint> = all.filter(|(at, ..)| (start..=end).contains(at)).map(hint).collect();
        hints.sort_by_key(|hint| hint.position);
        hints
    }

    pub fn definition(self, position: Position, documents: &Documents) -> Option<Location> {
        let (text, outline) = (&self.document.text, self.document.outline());
        let byte = text.byte(position);
        let is_named = |&at: &usize| matches!(outline.words[at].sort, Sort::Name(_) | Sort::Text);
        let at = [byte, byte.saturating_sub(1)].into_iter().filter_map(|byte| outline.word_at(byte)).find(is_named)?;
        if let Some(member) = self.member(at) {
            let Member::Imported(Some((file, own))) = member else { return None };
            return (file != STANDARD).then(|| Location { uri: documents.uri(file), range: own.range });
        }
        let Sort::Name(name) = &outline.words[at].sort else { return self.included(at, documents) };
        let here = |own: &Definition| Some(Location { uri: self.document.uri.clone(), range: text.range(own.span) });
        match (outline.definition_of(at), self.global(name)) {
            (Some(own), _) => here(own),
            (None, Some((file, global))) => Some(Location { uri: documents.uri(file), range: global.range }),
            // Scope is dynamic, so it may be a caller's.
            (None, None) => here(outline.definitions.iter().find(|own| own.name == *name)?),
        }
    }

    /// The file that an `:Include` or an `:Import` names.
    fn included(self, at: usize, documents: &Documents) -> Option<Location> {
        let words = &self.document.outline().words;
        let (keyword, quoted) = (self.quote(words[at.checked_sub(1)?].span), self.quote(words[at].span));
        let path = paths::from_text(&self.document.identity).parent()?.join(&quoted[1..quoted.len() - 1]);
        let is_there = [":Include", ":Import"].iter().any(|word| keyword.eq_ignore_ascii_case(word)) && path.is_file();
        is_there.then(|| Location { uri: documents.uri(&identity(&path)), range: Range::default() })
    }

    pub fn symbols(self) -> Vec<DocumentSymbol> {
        let mut by_scope: HashMap<usize, Vec<&Definition>> = HashMap::new();
        self.document.outline().definitions.iter().for_each(|own| by_scope.entry(own.scope).or_default().push(own));
        self.symbols_in(GLOBAL, &by_scope)
    }

    /// The same as a list, for an editor that takes no tree. Each names the function that holds it.
    pub fn flat_symbols(self) -> Vec<Value> {
        let mut pending: Vec<_> = self.symbols().into_iter().rev().map(|symbol| (symbol, None)).collect();
        let mut list = Vec::new();
        while let Some((DocumentSymbol { name, kind, range, children, .. }, container)) = pending.pop() {
            pending.extend(children.into_iter().flatten().rev().map(|child| (child, Some(name.clone()))));
            let mut symbol =
                json!({"name": name, "kind": kind, "location": Location { uri: self.document.uri.clone(), range }});
            if let Some(container) = container {
                symbol["containerName"] = container.into();
            }
            list.push(symbol);
        }
        list
    }

    fn symbols_in(self, scope: usize, by_scope: &HashMap<usize, Vec<&Definition>>) -> Vec<DocumentSymbol> {
        let text = &self.document.text;
        #[expect(deprecated, reason = "the protocol's structure has the field")]
        let symbol = |own: &&Definition| DocumentSymbol {
            name: own.name.clone(),
            detail: (own.role == Role::Function).then(|| own.heading(text)),
            kind: match own.role_in(self.findings) {
                Role::Function => SymbolKind::FUNCTION,
                Role::Array | Role::Parameter => SymbolKind::VARIABLE,
                Role::Label => SymbolKind::CONSTANT,
                Role::Module => SymbolKind::MODULE,
            },
            range: text.range(own.extent),
            selection_range: text.range(own.span),
            children: own.inner.map(|inner| self.symbols_in(inner, by_scope)),
            tags: None,
            deprecated: None,
        };
        by_scope.get(&scope).into_iter().flatten().map(symbol).collect()
    }

    pub fn colours(self) -> Vec<SemanticToken> {
        let (text, outline) = (&self.document.text, self.document.outline());
        let mut globals: HashMap<&str, Role> = HashMap::new();
        self.globals().for_each(|(_, global)| _ = globals.entry(&global.name).or_insert(global.role));
        let (mut tokens, mut last, mut after_function) = (Vec::new(), Position::default(), None);
        for (at, word) in outline.words.iter().enumerate() {
            let role = |name: &str| match outline.definition_of(at) {
                Some(own) => own.role_in(self.findings),
                None if name.starts_with(['⍺', '⍵']) => Role::Parameter,
                None => globals.get(name).copied().unwrap_or(Role::Array),
            };
            let kind = match self.member(at) {
                Some(Member::Field(_)) => Some(SemanticTokenType::PROPERTY),
                Some(Member::Imported(found)) => {
                    token_type(&word.sort, |_| found.map_or(Role::Array, |(_, own)| own.role))
                }
                None if self.with_its_marks(at) != at => None,
                None => token_type(&word.sort, role),
            };
            let Some(mut kind) = kind else { continue };
            let is_slash = matches!(word.sort, Sort::Function('/' | '\\' | '⌿' | '⍀'));
            let is_operator = is_slash && (after_function == Some(at) || self.follows_a_brace(at));
            if kind == SemanticTokenType::FUNCTION || kind == SemanticTokenType::OPERATOR {
                after_function = Some(at + 1);
            }
            if is_operator {
                kind = SemanticTokenType::OPERATOR;
            }
            let Range { start, end } = text.range(word.span);
            tokens.push(SemanticToken {
                delta_line: start.line - last.line,
                delta_start: start.character - if start.line == last.line { last.character } else { 0 },
                length: end.character - start.character,
                token_type: TOKEN_TYPES.iter().position(|own| *own == kind).expect("it is in the legend") as u32,
                token_modifiers_bitset: matches!(word.sort, Sort::Function(_) | Sort::System(_)).into(),
            });
            last = start;
        }
        tokens
    }

    /// Whether the word before this one closes a direct function or a datum rank.
    fn follows_a_brace(self, at: usize) -> bool {
        self.document.outline().words[..at].last().is_some_and(|word| word.sort == Sort::Punctuation('}'))
    }

    /// As `carrier fmt` does, with an edit for each line that changes.
    pub fn format(self, to_ascii: bool) -> Vec<TextEdit> {
        let text = &self.document.text;
        let edit = |(number, &start): (usize, &usize)| {
            let (old, new) = (text.line(number), respell(text.line(number), to_ascii));
            // The first may stand for a byte-order mark, which is to stay.
            let same = usize::from(old.starts_with(' '));
            let range = Range::new(text.position(start + same), text.position(start + old.len()));
            (new != old).then(|| TextEdit::new(range, new[same..].to_string()))
        };
        text.line_starts.iter().enumerate().filter_map(edit).collect()
    }
}

fn token_type(sort: &Sort, role: impl Fn(&str) -> Role) -> Option<SemanticTokenType> {
    let is_function = |name: &str| TABLE.iter().any(|row| row.glyph == name && row.valence != Valence::Niladic);
    Some(match sort {
        Sort::Number | Sort::Punctuation('⍬') => SemanticTokenType::NUMBER,
        Sort::Text => SemanticTokenType::STRING,
        Sort::Comment => SemanticTokenType::COMMENT,
        Sort::Keyword | Sort::Punctuation('∇' | '→') => SemanticTokenType::KEYWORD,
        Sort::Name(name) => match role(name) {
            Role::Function => SemanticTokenType::FUNCTION,
            Role::Array => SemanticTokenType::VARIABLE,
            Role::Parameter => SemanticTokenType::PARAMETER,
            Role::Label => SemanticTokenType::ENUM_MEMBER,
            Role::Module => SemanticTokenType::NAMESPACE,
        },
        Sort::Field => SemanticTokenType::PROPERTY,
        Sort::System(name) if !is_function(name) => SemanticTokenType::VARIABLE,
        Sort::System(_) | Sort::Function(_) => SemanticTokenType::FUNCTION,
        Sort::Operator(_) => SemanticTokenType::OPERATOR,
        Sort::Punctuation(_) | Sort::Unreadable => return None,
    })
}
