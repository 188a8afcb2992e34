//! The operators and the names that a file declares or includes. Each has one meaning.

use super::settings::{Included, Reader, Settings, twice};
use crate::budget::Budget;
use crate::syntax::ast::{Spanned, Statement, Word};
use crate::syntax::{Diagnostic, Place, is_free_symbol};
use crate::term::{MapSort, Name, Operator, OrderedSet};
use crate::theory::scope::Meaning;
use crate::theory::signature::Declaration;
use crate::theory::{Calculus, DeclaredParameter, Scope, Signature, Sort};
use itertools::Itertools;

impl Reader<'_> {
    pub fn signature(
        &mut self,
        statements: &[Spanned<Statement>],
        included: &Included,
        settings: &Settings,
        calculus: Calculus,
    ) -> Signature {
        let mut signature = Signature::default();
        for (operator, declaration) in
            included.iter().flat_map(|(module, _)| &module.theory.signature().declarations)
        {
            self.declare(&mut signature, *operator, declaration.clone());
        }
        let inherited = signature.declarations.len();
        for statement in statements {
            let (name, operator, arity, parameter) = match &statement.value {
                Statement::Infix(symbol) => (symbol, Operator::Infix(symbol.value), 2, None),
                Statement::Function(name, arguments) => {
                    let parameter = self.parameter(arguments);
                    let processes = arguments.iter().filter(|(_, sort)| sort.is_none()).count();
                    (
                        name,
                        Operator::Function(name.value),
                        processes,
                        self.keep(parameter).flatten(),
                    )
                }
                _ => continue,
            };
            let place = self.source.place(name.span);
            if operator.is_infix() && !is_free_symbol(operator.symbol()) {
                let error =
                    Diagnostic::error(format!("`{operator}` cannot be an infix symbol")).at(place);
                self.errors.push(error.hint("use punctuation that has no meaning yet, such as `|/`, `<|` or `;`, without letters, digits, spaces, commas or `#`"));
            } else if arity > Budget::ARITY {
                let message = format!("more than the limit of {} arguments", Budget::ARITY);
                self.errors.push(Diagnostic::error(message).at(place));
            } else {
                let declaration = Declaration { arity, parameter, rules: Vec::new(), place };
                self.declare(&mut signature, operator, declaration);
            }
        }
        let declared = signature.declarations.keys().copied();
        let known: Vec<Operator> = calculus.operators().into_iter().chain(declared).collect();
        let mut chosen: OrderedSet<Operator> =
            signature.declarations.keys().skip(inherited).copied().collect();
        if let Some((listed, _)) = &settings.signature {
            for operator in listed {
                let symbols = match operator.value.symbol() {
                    "δ" => ["δ", "delta"],
                    "ε" => ["ε", "1"],
                    symbol => [symbol; 2],
                };
                // A declared operator goes before a built-in one of its name.
                match known.iter().rfind(|known| symbols.contains(&known.symbol())) {
                    Some(known) => chosen.extend([*known]),
                    None if symbols[0] == "rec" => signature.has_recursion = true,
                    None => self.errors.push(
                        Diagnostic::error(format!("unknown operator `{}`", operator.value))
                            .at(self.source.place(operator.span))
                            .hint(format!(
                                "{} are always there; the others are: {}, rec",
                                if calculus.has_prefixes() {
                                    "`0` and prefix"
                                } else {
                                    "the actions"
                                },
                                known.iter().format(", ")
                            )),
                    ),
                }
            }
        } else {
            let alike = included
                .iter()
                .filter(|(module, _)| module.theory.calculus().named() == calculus)
                .collect_vec();
            chosen
                .extend(alike.iter().flat_map(|(module, _)| &module.theory.signature().operators));
            signature.has_recursion =
                alike.iter().any(|(module, _)| module.theory.signature().has_recursion);
            if alike.is_empty() {
                chosen.extend(calculus.default_operators());
            }
        }
        signature.operators =
            known.into_iter().filter(|operator| chosen.contains(operator)).collect();
        signature
    }

    /// The argument that is written with a sort, if one is.
    fn parameter(
        &self,
        arguments: &[(Word, Option<Word>)],
    ) -> Result<Option<DeclaredParameter>, Diagnostic> {
        let mut sorted = arguments
            .iter()
            .enumerate()
            .filter_map(|(at, (name, sort))| Some((at, name, (*sort)?)));
        let Some((position, name, word)) = sorted.next() else { return Ok(None) };
        if let Some((_, second, _)) = sorted.next() {
            return Err(Diagnostic::error("an operator has one parameter at most")
                .at(self.source.place(second.span)));
        }
        let sorts =
            [Sort::Action, Sort::Map(MapSort::Set), Sort::Map(MapSort::Renaming), Sort::Nat];
        let sort =
            sorts.into_iter().find(|it| it.name() == word.value.as_str()).ok_or_else(|| {
                let error = Diagnostic::error(format!(
                    "a parameter cannot be of the sort `{}`",
                    word.value
                ));
                error.at(self.source.place(word.span)).hint(
                    "it is an `action`, a `set`, a `renaming` or a `nat`; a process has no sort",
                )
            })?;
        Ok(Some(DeclaredParameter { name: name.value, sort, position }))
    }

    fn declare(&mut self, signature: &mut Signature, operator: Operator, declaration: Declaration) {
        let Some(known) = signature.declarations.get_mut(&operator) else {
            signature.declarations.insert(operator, declaration);
            return;
        };
        if known.place != declaration.place {
            let what = format!("the operator `{operator}`");
            self.errors.push(twice(&what, Some(&known.place), &declaration.place));
        }
        let new = declaration
            .rules
            .into_iter()
            .filter(|rule| !known.rules.iter().any(|it| it.place == rule.place));
        known.rules.extend(new.collect::<Vec<_>>());
    }

    pub fn scope(
        &mut self,
        statements: &[Spanned<Statement>],
        included: &Included,
        settings: &Settings,
        signature: &Signature,
    ) -> Scope {
        let mut declared: Vec<(Name, Meaning, Place)> = Vec::new();
        let listed = settings
            .actions
            .iter()
            .flat_map(|(actions, place)| actions.iter().map(move |action| (*action, place)));
        let tabled = settings.communication.iter().flat_map(|(table, place)| {
            table.entries().flatten().map(move |action| (action, place))
        });
        declared.extend(
            listed.chain(tabled).filter_map(|(action, place)| {
                Some((action.name()?, Meaning::Action, place.clone()))
            }),
        );
        for (operator, declaration) in &signature.declarations {
            if let Operator::Function(name) = operator {
                declared.push((*name, Meaning::Operator, declaration.place.clone()));
            }
        }
        for statement in statements {
            if let Statement::LetRec(definitions) = &statement.value {
                let names = super::resolve::named_bodies(definitions);
                declared.extend(
                    names.map(|(name, span, _)| (name, Meaning::Pending, self.source.place(span))),
                );
            }
            let (names, meaning) = match &statement.value {
                Statement::Var(names) => (&names[..], Meaning::Variable),
                Statement::Let(name, _) => (std::slice::from_ref(name), Meaning::Pending),
                _ => continue,
            };
            declared.extend(
                names
                    .iter()
                    .map(|name| (name.value, meaning.clone(), self.source.place(name.span))),
            );
        }
        let mut scope = Scope::default();
        for (name, meaning, place) in declared {
            let built_in = matches!(name.as_str(), "tau" | "nil")
                || meaning == Meaning::Operator && name.as_str() == "comm";
            match scope.meaning(name) {
                _ if built_in => self.errors.push(
                    Diagnostic::error(format!("`{name}` is built in"))
                        .at(place)
                        .hint("choose another name"),
                ),
                Some(known) if *known == meaning && meaning != Meaning::Pending => {}
                Some(_) => self.name_taken(&scope, name, &place),
                None => scope.declare(name, meaning, Some(place)),
            }
        }
        let own: OrderedSet<Name> = scope.names().collect();
        let inherited = included.iter().flat_map(|(module, _)| module.theory.scope().entries());
        for (name, meaning, place) in inherited {
            if !matches!(meaning, Meaning::Variable | Meaning::Term(_) | Meaning::Semantic(_)) {
                continue;
            }
            match (scope.meaning(name), place) {
                (None, _) => scope.declare(name, meaning.clone(), place.cloned()),
                (Some(known), Some(place)) if !own.contains(&name) && known != meaning => {
                    self.name_taken(&scope, name, place)
                }
                _ => {}
            }
        }
        scope
    }

    fn name_taken(&mut self, scope: &Scope, name: Name, place: &Place) {
        let error = twice(&format!("`{name}`"), scope.place(name), place);
        self.errors.push(error.hint("give one of them another name"));
    }
}
