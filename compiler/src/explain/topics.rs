//! The help on ideas that have no glyph, and on the standard module. The entry point is [`all`].
//!
//! `topics.txt` has a block for each: its names, the first of which is its title; its text; an
//! example, after `>`; and the example's output, after `⇒`.

pub struct Topic {
    pub names: Vec<&'static str>,
    text: Vec<&'static str>,
    pub example: Vec<&'static str>,
    pub output: Vec<&'static str>,
}

pub fn all() -> impl Iterator<Item = Topic> {
    include_str!("topics.txt").split("\n\n").map(|block| {
        let (names, rest) = block.split_once('\n').expect("a topic has names and a text");
        let after = |mark: &str| rest.lines().filter_map(|line| line.strip_prefix(mark)).collect();
        let text = rest.lines().take_while(|line| !line.starts_with("> ")).collect();
        Topic { names: names.split(", ").collect(), text, example: after("> "), output: after("⇒ ") }
    })
}

impl Topic {
    pub fn render(&self) -> String {
        let indented =
            |lines: &[&str], by: usize| -> String { lines.iter().map(|line| format!("{:by$}{line}\n", "")).collect() };
        let parts = [indented(&self.text, 2), indented(&self.example, 8), indented(&self.output, 2)];
        format!("{}\n{}", self.names[0], parts.concat())
    }
}
