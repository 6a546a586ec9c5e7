//! Where a null is in the lists that are parallel to its own. The entry point is [`Lists::beside`].
//!
//! Two lists are **parallel** if they have one length, and so have the lists above them, at the same
//! places, up to the base argument.

/// Whether a function pairs the items of its two base arguments, place by place.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
pub enum ItemPairing {
    /// Each argument loses only its own nulls.
    Apart,
    /// Parallel lists lose the same places.
    Paired,
    /// The compiler cannot tell, so a call fails where those two would differ.
    Unknown,
}

/// All that the compiler has found of the lists that a function pairs.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Parallels {
    pub arguments: ItemPairing,
    /// On the left and on the right.
    pub fields: [PairedFields; 2],
}

/// For each field of an argument, by its place: whether a function pairs its items with those of another field,
/// or of its other argument. All from the 32nd on share one answer, which is `Unknown` if theirs differ.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct PairedFields {
    may_be_paired: u32,
    may_be_apart: u32,
}

impl PairedFields {
    fn bit(place: usize) -> u32 {
        1 << place.min(31)
    }

    pub fn of(answers: impl Iterator<Item = ItemPairing>) -> Self {
        let mut all = Self::default();
        for (place, answer) in answers.enumerate() {
            all.may_be_paired |= if answer == ItemPairing::Apart { 0 } else { Self::bit(place) };
            all.may_be_apart |= if answer == ItemPairing::Paired { 0 } else { Self::bit(place) };
        }
        all
    }

    pub fn at(self, place: usize) -> ItemPairing {
        match [self.may_be_paired, self.may_be_apart].map(|bits| bits & Self::bit(place) != 0) {
            [true, false] => ItemPairing::Paired,
            [false, true] => ItemPairing::Apart,
            _ => ItemPairing::Unknown,
        }
    }
}

/// The edges from the base arguments down to the level that is being read. Only that still has its nulls.
pub struct Lists<'a>(pub Vec<&'a [usize]>);

/// A node, by the length of the list that it is in and its place there.
#[derive(Clone, Copy)]
struct Step {
    length: usize,
    place: usize,
}

impl Lists<'_> {
    /// Gives the base argument of a node of the last level, and writes the steps down from that.
    fn way(&self, mut node: usize, steps: &mut Vec<Step>) -> usize {
        steps.clear();
        for edges in self.0.iter().rev() {
            let parent = edges.partition_point(|&start| start <= node) - 1;
            steps.insert(0, Step { length: edges[parent + 1] - edges[parent], place: node - edges[parent] });
            node = parent;
        }
        node
    }

    fn follow(&self, base: usize, steps: &[Step]) -> Option<usize> {
        self.0.iter().zip(steps).try_fold(base, |node, (edges, step)| {
            (edges[node + 1] - edges[node] == step.length).then(|| edges[node] + step.place)
        })
    }

    /// The first of some nodes that is in a list of one of these lengths, which ascend.
    pub fn first_among(&self, lengths: &[usize], nodes: &[usize]) -> Option<usize> {
        let mut steps = Vec::new();
        nodes.iter().copied().find(|&node| {
            self.way(node, &mut steps);
            lengths.binary_search(&steps[steps.len() - 1].length).is_ok()
        })
    }

    /// The first of some nodes whose base argument has, in `other`, a list as long as the node's own,
    /// which does not lose the node's place. `dropped` has the nodes that `other` loses, ascending.
    pub fn first_across(&self, nodes: &[usize], other: &Self, dropped: &[usize]) -> Option<usize> {
        let (mut steps, (last, above)) = (Vec::new(), other.0.split_last()?);
        nodes.iter().copied().find(|&node| {
            let (base, Step { length, place }) = (self.way(node, &mut steps), steps[steps.len() - 1]);
            let mut lists = above.iter().fold(base..base + 1, |nodes, edges| edges[nodes.start]..edges[nodes.end]);
            lists.any(|at| last[at + 1] - last[at] == length && dropped.binary_search(&(last[at] + place)).is_err())
        })
    }

    /// Some nodes of `other`, each with the node of these lists that is at its place.
    pub fn beside(&self, other: &Self, nodes: &[usize]) -> impl Iterator<Item = (usize, usize)> {
        let mut steps = Vec::new();
        nodes.iter().filter_map(move |&node| Some((node, self.follow(other.way(node, &mut steps), &steps)?)))
    }

    /// The nodes at the places of some others, in an argument whose base arguments have their fields as rows.
    pub fn in_other_rows(&self, nodes: &[usize]) -> Vec<usize> {
        let (mut steps, mut found) = (Vec::new(), Vec::new());
        for &node in nodes.iter().filter(|_| self.0.len() > 1) {
            let base = self.way(node, &mut steps);
            for row in 0..steps[0].length {
                steps[0].place = row;
                found.extend(self.follow(base, &steps));
            }
        }
        found
    }
}
