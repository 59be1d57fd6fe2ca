//! The uses of a walk through a JSON object: to find members, learn a shape, or list names.

use std::ops::Range;

use super::json::Visitor;
use super::named::Wanted;
use super::shape::Kind;
use super::value::FieldValue;

/// Names as a tree: `a.b` is both the member `a.b`, and `b` in the member `a`.
#[derive(Clone, Default)]
pub struct Paths {
    steps: Vec<Step>,
    /// A bit for the length of each step's name, which rules out most members at once.
    lengths: u64,
}

#[derive(Clone)]
struct Step {
    name: Vec<u8>,
    /// The wanted name that this ends, if any.
    ends: Option<usize>,
    inner: Paths,
}

impl Paths {
    pub fn add(&mut self, name: &[u8], number: usize) {
        // Each dot doubles the ways to read a name, so only the first few may be a member's own.
        self.add_within(name, number, 8);
    }

    fn add_within(&mut self, name: &[u8], number: usize, choices: usize) {
        self.step(name).ends = Some(number);
        for (dot, choices) in memchr::memchr_iter(b'.', name).zip((0..choices.max(1)).rev()) {
            self.step(&name[..dot])
                .inner
                .add_within(&name[dot + 1..], number, choices);
        }
    }

    fn step(&mut self, name: &[u8]) -> &mut Step {
        let place = self
            .steps
            .iter()
            .position(|step| step.name == name)
            .unwrap_or_else(|| {
                self.steps.push(Step {
                    name: name.into(),
                    ends: None,
                    inner: Self::default(),
                });
                self.steps.len() - 1
            });
        self.lengths |= 1 << (name.len() % 64);
        &mut self.steps[place]
    }

    #[inline(always)]
    fn get(&self, name: &[u8]) -> Option<&Step> {
        if self.lengths >> (name.len() % 64) & 1 == 0 {
            return None;
        }
        // Names are too short to be worth a call to `memcmp`.
        let is_same = |step: &&Step| {
            step.name.len() == name.len() && step.name.iter().zip(name).all(|(a, b)| a == b)
        };
        self.steps.iter().find(is_same)
    }
}

/// Collects the members' strings, numbers and constants.
pub struct Scalars<'a> {
    pub text: &'a [u8],
    pub values: Vec<(Range<usize>, Kind)>,
}

impl Visitor for Scalars<'_> {
    type Place = ();

    fn enter(&mut self, (): (), _: &[u8]) {}

    fn leave(&mut self, (): (), FieldValue { span, .. }: FieldValue, _: usize) {
        match self.text[span.start - 1..] {
            [b'"', ..] => self.values.push((span, Kind::String(b'"'))),
            [_, b'{' | b'[', ..] => {}
            _ => self.values.push((span, Kind::Word)),
        }
    }

    fn nowhere() {}
}

/// Offers each wanted name the members that it could mean.
pub struct Search<'a>(pub &'a mut [Wanted]);

impl<'a> Visitor for Search<'a> {
    /// The paths that go on from here, and the name that ends here.
    type Place = (Option<&'a Paths>, Option<usize>);

    #[inline(always)]
    fn enter(&mut self, (paths, _): Self::Place, name: &[u8]) -> Self::Place {
        let step = paths.and_then(|paths| paths.get(name));
        step.map_or((None, None), |step| (Some(&step.inner), step.ends))
    }

    #[inline(always)]
    fn leave(&mut self, (_, ends): Self::Place, value: FieldValue, depth: usize) {
        if let Some(number) = ends {
            self.0[number].offer(value, depth);
        }
    }

    fn nowhere() -> Self::Place {
        (None, None)
    }
}

/// Lists the path of every member that is no object, for a message.
#[derive(Default)]
pub struct Listing {
    pub names: Vec<Vec<u8>>,
    path: Vec<Vec<u8>>,
}

impl Listing {
    /// Keeps only the first names, after a walk that was given up midway.
    pub fn forget_after(&mut self, count: usize) {
        self.names.truncate(count);
        self.path.clear();
    }
}

impl Visitor for Listing {
    /// How many names there were on entering; none inside an array.
    type Place = Option<usize>;

    fn enter(&mut self, place: Self::Place, name: &[u8]) -> Self::Place {
        self.path.push(name.into());
        place.map(|_| self.names.len())
    }

    fn leave(&mut self, inner: Self::Place, _: FieldValue, _: usize) {
        if inner == Some(self.names.len()) {
            self.names.push(self.path.join(&b'.'));
        }
        self.path.pop();
    }

    fn nowhere() -> Self::Place {
        None
    }
}
