//! The nodes of an e-graph.

use crate::term::Head;
use egg::{Id, Language};
use smallvec::SmallVec;
use std::hash::{Hash, Hasher};

pub type Args = SmallVec<[Id; 4]>;

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Node {
    pub head: Head,
    pub args: Args,
}

// egg clones and hashes a node several times for each one that it adds, and the derived forms of
// both are much slower than these.
impl Clone for Node {
    #[inline]
    fn clone(&self) -> Node {
        Node::new(self.head, &self.args)
    }
}

impl Hash for Node {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.head.hash(state);
        for arg in self.args.iter() {
            arg.hash(state);
        }
    }
}

impl Node {
    #[inline]
    pub fn new(head: Head, args: &[Id]) -> Node {
        let args = match *args {
            [first] => Args::from_buf_and_len([first; 4], 1),
            [first, second] => Args::from_buf_and_len([first, second, second, second], 2),
            _ => Args::from_slice(args),
        };
        Node { head, args }
    }
}

impl Language for Node {
    type Discriminant = Head;

    fn discriminant(&self) -> Head {
        self.head
    }

    fn matches(&self, other: &Node) -> bool {
        self.head == other.head && self.args.len() == other.args.len()
    }

    fn children(&self) -> &[Id] {
        &self.args
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.args
    }
}
