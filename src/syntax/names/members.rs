//! Finds the wanted names among the members of a JSON object.

use super::wanted::{NameId, Precedence, WantedName};
use crate::syntax::json::Visitor;
use crate::syntax::value::FieldValue;

/// Each dot doubles the ways to read a name, so only the first few dots may be part of a member's
/// own name.
const MOST_DOTS_IN_A_MEMBER: usize = 8;

/// The wanted names as a tree. `a.b` is in it twice: as the member `a.b`, and as `b` inside `a`.
#[derive(Default)]
pub struct NameTree {
    branches: Vec<Branch>,
    /// There is a bit for the length of each branch's name, which rules out most members at once.
    lengths: u64,
}

struct Branch {
    member: Vec<u8>,
    /// The wanted name that ends at this member, if any does.
    completes: Option<NameId>,
    inside: NameTree,
}

impl NameTree {
    pub fn add(&mut self, name: &[u8], id: NameId) {
        self.add_readings(name, id, MOST_DOTS_IN_A_MEMBER);
    }

    fn add_readings(&mut self, name: &[u8], id: NameId, dots_left: usize) {
        self.branch(name).completes = Some(id);
        let dots = memchr::memchr_iter(b'.', name);
        for (dot, dots_left) in dots.zip((0..dots_left.max(1)).rev()) {
            self.branch(&name[..dot])
                .inside
                .add_readings(&name[dot + 1..], id, dots_left);
        }
    }

    /// The branch for a member, which is added if it is new.
    fn branch(&mut self, member: &[u8]) -> &mut Branch {
        let known = self
            .branches
            .iter()
            .position(|branch| branch.member == member);
        let place = known.unwrap_or_else(|| {
            self.branches.push(Branch {
                member: member.into(),
                completes: None,
                inside: Self::default(),
            });
            self.branches.len() - 1
        });
        self.lengths |= 1 << (member.len() % 64);
        &mut self.branches[place]
    }

    #[inline(always)]
    fn get(&self, member: &[u8]) -> Option<&Branch> {
        if self.lengths >> (member.len() % 64) & 1 == 0 {
            return None;
        }
        // Names are too short to be worth a call to `memcmp`.
        self.branches.iter().find(|branch| {
            branch.member.len() == member.len()
                && branch.member.iter().zip(member).all(|(a, b)| a == b)
        })
    }
}

/// Offers each wanted name the members that it could mean.
pub struct MemberSearch<'a> {
    pub text: &'a [u8],
    pub wanted: &'a mut [WantedName],
    /// Whether a wanted name such as `a.b` leads to a string `a`, which may hold the rest of it.
    pub has_met_string: &'a mut bool,
}

/// How far down the tree of names the walk has come.
#[derive(Clone, Copy, Default)]
pub struct TreePosition<'a> {
    inside: Option<&'a NameTree>,
    completes: Option<NameId>,
}

impl<'a> MemberSearch<'a> {
    pub fn top(tree: &'a NameTree) -> TreePosition<'a> {
        TreePosition {
            inside: Some(tree),
            completes: None,
        }
    }
}

impl<'a> Visitor for MemberSearch<'a> {
    type Context = TreePosition<'a>;

    #[inline(always)]
    fn enter(&mut self, outer: TreePosition<'a>, name: &[u8]) -> TreePosition<'a> {
        let branch = outer.inside.and_then(|tree| tree.get(name));
        TreePosition {
            inside: branch.map(|branch| &branch.inside),
            completes: branch.and_then(|branch| branch.completes),
        }
    }

    #[inline(always)]
    fn leave(&mut self, member: TreePosition<'a>, value: FieldValue, depth: usize) {
        let Some(inside) = member.inside else { return };
        if inside.lengths != 0 {
            *self.has_met_string |= self.text[value.span.start - 1] == b'"';
        }
        if let Some(id) = member.completes {
            self.wanted[id.0].offer(value, Precedence::member(depth));
        }
    }
}
