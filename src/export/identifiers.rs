//! ASCII identifiers for other tools. Each has a prefix for its kind, so that no name of the
//! user's can be a keyword, and distinct names never share an identifier.

use crate::term::{Head, Name, Operator, OrderedMap, Parameter};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Identifiers {
    heads: OrderedMap<Head, String>,
    labels: FxHashMap<(&'static str, String), String>,
    taken: FxHashSet<String>,
}

impl Identifiers {
    /// The identifier of a symbol; for a prefix, that of its action.
    pub fn head(&mut self, head: Head) -> String {
        if let Some(known) = self.heads.get(&head) {
            return known.clone();
        }
        let identifier = match head {
            Head::Nil => "zero".to_owned(),
            Head::Op(Operator::Sum) => "choice".to_owned(),
            Head::Op(Operator::Parallel) => "par".to_owned(),
            Head::Op(Operator::LeftMerge) => "lmerge".to_owned(),
            Head::Op(Operator::CommMerge) => "cmerge".to_owned(),
            Head::SEQUENCE => "seq".to_owned(),
            Head::DEADLOCK => "deadlock".to_owned(),
            Head::EMPTY => "empty".to_owned(),
            Head::Op(operator @ Operator::Map(_, map)) => {
                self.label(operator.symbol(), &map.to_string())
            }
            Head::Op(Operator::Parametrised(operator)) => self.label(
                "op",
                &format!("{} {}", operator.contents().name, operator.contents().parameter),
            ),
            Head::Op(Operator::Recursive(process)) => {
                self.label("rec", &format!("{process} {}", self.heads.len()))
            }
            Head::Op(declared) => self.label("op", declared.symbol()),
            Head::Action(action) if action.is_visible() => self.label("act", &action.to_string()),
            Head::Action(_) => "tau".to_owned(),
            Head::Var(name) if name.looks_like_variable() => name.to_string(),
            Head::Var(name) => self.label("var", name.as_str()),
        };
        self.heads.insert(head, identifier.clone());
        identifier
    }

    /// The symbols that have been given identifiers, in order.
    pub fn heads(&self) -> impl Iterator<Item = (Head, &str)> {
        self.heads.iter().map(|(head, identifier)| (*head, identifier.as_str()))
    }

    /// The identifier of one instance of a schema.
    pub fn instance(&mut self, kind: &'static str, schema: Name, actions: &[Parameter]) -> String {
        self.label(
            kind,
            &actions.iter().fold(schema.to_string(), |text, action| format!("{text} {action}")),
        )
    }

    pub fn label(&mut self, kind: &'static str, text: &str) -> String {
        let taken = &mut self.taken;
        let identifier = self.labels.entry((kind, text.to_owned())).or_insert_with(|| {
            let spelled = text.chars().map(|c| match c {
                _ if c.is_ascii_alphanumeric() => c.to_string(),
                '\'' => "co_".to_owned(),
                ' ' | '_' | '-' | '[' => "_".to_owned(),
                '(' | ')' | ']' | ',' | '{' | '}' | '>' => String::new(),
                _ => format!("u{:x}", u32::from(c)),
            });
            let mut identifier = format!("{kind}_{}", spelled.collect::<String>());
            while !taken.insert(identifier.clone()) {
                identifier.push('0');
            }
            identifier
        });
        identifier.clone()
    }
}
