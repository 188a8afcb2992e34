//! A Maude module with the equations oriented as the engine orients them, derived lemmas included.
//! Commutativity and associativity become attributes, and what has no direction is `nonexec`. A unit
//! as an attribute would make distributive rules loop, so a rule comes with its instances for the unit.

use super::{Identifiers, functional, range};
use crate::budget::{Budget, Meter, Stop};
use crate::kernel::Direction;
use crate::rewrite::{Prover, Role, orient};
use crate::term::{self, Equation, Head, Instantiation, Operator, OrderedSet, Substitution, Term};
use crate::theory::{LawKind, Schema, Theory, instances, quantifier};
use crate::trial;
use itertools::Itertools;

/// Whether a term's variables are Maude's own, or constants as in a goal.
#[derive(Clone, Copy, PartialEq)]
enum MaudeVariables {
    Free,
    Frozen,
}

struct ModuleWriter<'a> {
    names: Identifiers,
    meter: &'a mut Meter,
}

impl ModuleWriter<'_> {
    /// An underscore would mark an argument.
    fn name(&mut self, head: Head) -> String {
        self.names.head(head).replace('_', "-")
    }

    fn term(&mut self, term: &Term, variables: MaudeVariables) -> Result<String, Stop> {
        let mut name = |head: Head| {
            let sort = if matches!(head, Head::Var(_)) && variables == MaudeVariables::Free {
                ":Process"
            } else {
                ""
            };
            self.names.head(head).replace('_', "-") + sort
        };
        let mut text = String::new();
        functional(term, &mut name, &mut text, self.meter).map(|()| text)
    }

    /// `except` is an instance of the left side on which the equation would not terminate.
    fn equation(
        &mut self,
        label: &str,
        equation: &Equation,
        runs: bool,
        except: Option<Term>,
    ) -> Result<String, Stop> {
        let readings = except.iter().flat_map(|term| {
            [term.clone(), Term::new(term.head(), term.args().iter().rev().cloned())]
        });
        let guard = readings
            .filter_map(|term| Substitution::matching(&[(&equation.left, &term)]))
            .next()
            .unwrap_or_default();
        let mut differences = Vec::new();
        for (variable, value) in guard.iter().filter(|(_, value)| value.is_closed()) {
            differences.push(format!(
                "{} =/= {}",
                self.term(&Term::var(variable), MaudeVariables::Free)?,
                self.term(value, MaudeVariables::Free)?
            ));
        }
        let left = self.term(&equation.left, MaudeVariables::Free)?;
        let right = self.term(&equation.right, MaudeVariables::Free)?;
        Ok(match (&differences[..], runs && except.is_none()) {
            ([], true) => format!("  eq [{label}] : {left} = {right} .\n"),
            ([], false) => format!("  eq [{label}] : {left} = {right} [nonexec] .\n"),
            _ => format!("  ceq [{label}] : {left} = {right} if {} .\n", differences.join(" or ")),
        })
    }
}

/// The direction in which Maude can run an axiom with premises: they are equations between smaller
/// terms, over the variables of the side that is matched.
fn runnable(theory: &Theory, axiom: &Schema) -> Option<Direction> {
    if axiom.equation.has_order() {
        return None;
    }
    let direction = orient(theory.calculus(), axiom)?;
    let rule = direction.read(&axiom.equation);
    let mut given = rule.premises().iter().flat_map(Equation::sides);
    (given.all(|side| side.size() < rule.left.size())
        && rule.variables() == term::variables([&rule.left]))
    .then_some(direction)
}

/// What is said of the axioms that the module lacks, if there are any.
pub fn left_out(theory: &Theory) -> Option<String> {
    let axioms = theory.axioms().iter();
    let mut lacking = axioms.filter(|it| !it.equation.is_plain() && runnable(theory, it).is_none());
    let names = lacking.by_ref().map(|it| it.name).join(", ");
    (!names.is_empty()).then(|| {
        format!("the module leaves out {names}: Maude runs neither an inequation, nor an axiom with premises that does not simplify")
    })
}

pub fn module(prover: &Prover, goal: Option<&Equation>, meter: &mut Meter) -> Result<String, Stop> {
    let theory = prover.theory();
    let (range, title) = range(theory, goal, meter)?;
    let mut writer = ModuleWriter { names: Identifiers::default(), meter };
    let mut text = format!("*** The rules of {title}.\nfmod RULES is\n  sorts Action Process .\n");
    let is_prefix = theory.calculus().has_prefixes();
    if is_prefix {
        text += "  op zero : -> Process .\n  op prefix : Action Process -> Process .\n";
    }
    for action in range.iter().filter_map(|it| it.action()) {
        let sort = if is_prefix { "Action" } else { "Process" };
        text += &format!("  op {} : -> {sort} .\n", writer.name(Head::Action(action)));
    }
    for variable in goal.iter().flat_map(|goal| goal.variables()) {
        text += &format!("  op {} : -> Process .\n", writer.name(Head::Var(variable)));
    }
    let laws = |operator: Operator| prover.laws().of(operator);
    // Maude would try every split of a nest against an equation that defines its operator.
    let nests = |operator: Operator| laws(operator).is_ac() && !prover.defines(operator);
    let mut parameters = OrderedSet::from_iter(range.iter().copied());
    let schemata = prover.facts().iter().chain(prover.clauses()).map(|fact| &fact.schema);
    for schema in
        schemata.filter(|it| it.equation.parameters().iter().any(|it| it.action().is_none()))
    {
        let instances = instances::over(theory, schema, &range, writer.meter)?;
        parameters.extend(instances.iter().flat_map(|(_, instance)| instance.parameters()));
    }
    let parameters = parameters.into_iter().collect_vec();
    for operator in
        trial::heads_over(theory, &parameters).into_iter().filter_map(|(head, _)| head.operator())
    {
        let attributes = if nests(operator) {
            " [assoc comm]"
        } else if laws(operator).has(LawKind::Commutative) {
            " [comm]"
        } else {
            ""
        };
        let sorts = "Process ".repeat(theory.signature().arity(operator));
        text += &format!(
            "  op {} : {sorts}-> Process{attributes} .\n",
            writer.name(Head::Op(operator))
        );
    }
    for (position, (fact, role)) in prover.roles().enumerate() {
        let is_attribute = |law: crate::theory::Law| {
            law.kind == LawKind::Commutative
                || law.kind == LawKind::Associative && nests(law.operator)
        };
        if fact.law().is_some_and(is_attribute) {
            continue;
        }
        for (assignment, instance) in instances::over(theory, &fact.schema, &range, writer.meter)? {
            let name = if fact.schema.place.is_some() {
                fact.schema.name
            } else {
                crate::term::Name::new(&position.to_string())
            };
            let label = writer
                .names
                .instance(
                    if theory.axiom(name).is_some() { "axiom" } else { "lemma" },
                    name,
                    &assignment,
                )
                .replace('_', "-");
            let mut actions = Instantiation::renaming(&quantifier::renaming(
                theory,
                &fact.schema.over,
                &assignment,
            ));
            text += &match &role {
                Role::Oriented(direction, except) => {
                    let rule = direction.read(&instance);
                    let except = except.as_ref().map(|it| actions.term(it));
                    let mut lines = writer.equation(&label, &rule, true, except)?;
                    for collapsed in prover.collapsed(fact, &rule) {
                        lines += &writer.equation(&label, &collapsed, true, None)?;
                    }
                    lines
                }
                Role::BuiltIn | Role::Unused => {
                    let shrinking = [instance.clone(), instance.reversed()]
                        .into_iter()
                        .find_or_first(|it| it.left.size() > it.right.size());
                    let shrinking = shrinking.unwrap_or(instance);
                    writer.equation(
                        &label,
                        &shrinking,
                        matches!(role, Role::BuiltIn) && shrinking.right.as_var().is_some(),
                        None,
                    )?
                }
            };
        }
    }
    for axiom in theory.axioms().iter().filter(|it| it.equation.is_conditional()) {
        let Some(direction) = runnable(theory, axiom) else { continue };
        for (assignment, instance) in instances::over(theory, axiom, &range, writer.meter)? {
            let label = writer.names.instance("axiom", axiom.name, &assignment).replace('_', "-");
            let rule = direction.read(&instance);
            let mut parts = Vec::new();
            for part in std::iter::once(&rule).chain(rule.premises()) {
                let left = writer.term(&part.left, MaudeVariables::Free)?;
                parts.push(format!("{left} = {}", writer.term(&part.right, MaudeVariables::Free)?));
            }
            text += &format!("  ceq [{label}] : {} if {} .\n", parts[0], parts[1..].join(" /\\ "));
        }
    }
    text.extend(left_out(theory).map(|remark| format!("  *** Note: {}.\n", super::ascii(remark))));
    for axiom in theory.axioms().iter().filter(|it| it.is_family() && !it.over.numbers().is_empty())
    {
        let remark = super::ascii(super::first_members_only(axiom));
        text += &format!("  *** Note: {remark} and at most {} bound actions.\n", Budget::BINDERS);
    }
    text += "endfm\n";
    if let Some(goal) = goal {
        text += &format!(
            "red {} == {} .\nquit\n",
            writer.term(&goal.left, MaudeVariables::Frozen)?,
            writer.term(&goal.right, MaudeVariables::Frozen)?
        );
    }
    Ok(text)
}
