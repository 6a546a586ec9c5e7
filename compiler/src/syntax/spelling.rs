//! The ASCII spelling: a backtick and a name for each glyph. [`read`] serves the lexer, and
//! [`respell`] rewrites a file from one spelling to the other.

/// Programs depend on each of these names.
pub const NAMES: &str = "←gets →goto ∇del ⋄diamond ⍝lamp ⍺alpha ⍵omega ⍬zilde ⎕quad ⍞quotequad ∆delta ⍙deltaunderbar \
    ×times ÷divide ⌊floor ⌈ceiling ⍟log ○circle ∧and ∨or ⍲nand ⍱nor ≤le ≥ge ≠ne ≡match ≢tally \
    ∊epsilon ⍳iota ⍴rho ⍋gradeup ⍒gradedown ⍪laminate ⌽reverse ⊖reversefirst ⍉transpose ⍂diagonal ↑take ↓drop \
    ⊤encode ⊥decode ⌹domino ⊃pick ⌷squad ⊇select ∪union ∩intersection ⍸where ⍷find ⊆partition ⊂cut ⍕format \
    ⊢right ⊣left ⌿slashbar ⍀backslashbar ¨each ⍨commute ⌸key ∘jot ⍤rank ⍥over ⍣power ⍛behind ⌺stencil";

pub const LOOK_ALIKES: [(char, char); 11] = [
    ('∈', '∊'),
    ('⋆', '*'),
    ('∣', '|'),
    ('∼', '~'),
    ('−', '-'),
    ('ρ', '⍴'),
    ('ι', '⍳'),
    ('^', '∧'),
    ('⋀', '∧'),
    ('⋁', '∨'),
    ('◊', '⋄'),
];

pub fn names() -> impl Iterator<Item = (char, &'static str)> {
    NAMES.split(' ').filter_map(|entry| entry.chars().next().map(|glyph| (glyph, &entry[glyph.len_utf8()..])))
}

/// The first character that code stands for, and how many bytes spell it. A backtick that starts
/// no name stands for itself.
#[inline]
pub fn read(code: &str) -> Option<(char, usize)> {
    match code.strip_prefix('`') {
        Some(rest) => Some(read_name(rest)),
        None => code.chars().next().map(|first| (first, first.len_utf8())),
    }
}

/// The same, from after a backtick.
fn read_name(rest: &str) -> (char, usize) {
    let word = rest.split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or_default();
    match rest.trim_start_matches('.').chars().next() {
        Some('0'..='9') => ('¯', 1),
        _ if word.starts_with(|c: char| c.is_ascii_uppercase()) => ('⎕', 1),
        _ => names().find(|&(_, name)| name == word).map_or(('`', 1), |(glyph, _)| (glyph, 1 + word.len())),
    }
}

/// How many bytes the string takes that starts the code, or all of them if it is not closed.
fn quoted(code: &str, quote: char) -> usize {
    let mut escaped = false;
    let closes = |&(_, c): &(usize, char)| {
        let is_escaped = std::mem::take(&mut escaped);
        escaped = quote == '"' && c == '\\' && !is_escaped;
        c == quote && !is_escaped
    };
    code.char_indices().skip(1).find(closes).map_or(code.len(), |(at, _)| at + 1)
}

/// Strings, comments and line ends stay as they are.
pub fn respell(text: &str, to_ascii: bool) -> String {
    let mut out = String::new();
    for mut rest in text.split_inclusive(['\n', '\r']) {
        while let Some((c, mut len)) = read(rest) {
            if matches!(c, '\'' | '"') {
                len = quoted(rest, c);
            }
            let (written, after) = rest.split_at(len);
            rest = after;
            match c {
                '\'' | '"' => out += written,
                _ if to_ascii && !written.is_ascii() => push_ascii(&mut out, c, rest),
                _ if to_ascii => out += written,
                _ => {
                    out.push(c);
                    let was_named = len > 1 && written.is_ascii();
                    rest = if was_named && is_parted(c, rest) { &rest[1..] } else { rest };
                }
            }
            if matches!(c, '⍝' | '#') {
                out += std::mem::take(&mut rest);
            }
        }
    }
    out
}

/// Whether the glyph's name has a blank of its own before this code, so that a letter does not join
/// it. It has one before blanks and a letter too, so that respelling twice gives the text back.
fn is_parted(glyph: char, rest: &str) -> bool {
    !"⎕∆⍙".contains(glyph) && rest.trim_start_matches(' ').starts_with(|c: char| c.is_ascii_alphabetic())
}

fn push_ascii(out: &mut String, glyph: char, rest: &str) {
    let glyph = LOOK_ALIKES.iter().find(|(alike, _)| *alike == glyph).map_or(glyph, |&(_, glyph)| glyph);
    let letter_follows = rest.starts_with(|c: char| c.is_ascii_alphabetic());
    let is_bare = matches!(glyph, '¯' | '⎕')
        && read(&format!("`{}", rest.chars().take(2).collect::<String>())) == Some((glyph, 1));
    match names().find(|&(own, _)| own == glyph) {
        _ if is_bare => out.push('`'),
        // A blank would split the name that this starts or is part of.
        Some(_) if letter_follows && "⎕∆⍙".contains(glyph) => out.push(glyph),
        Some((_, name)) => out.extend(["`", name, if is_parted(glyph, rest) { " " } else { "" }]),
        None => out.push(glyph),
    }
}
