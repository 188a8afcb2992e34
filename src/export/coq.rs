//! A proof as a Coq script. The axioms are hypotheses of a section, every step is an explicit
//! proof term, and nothing is left to automation.

use super::{Identifiers, monotonicity, order_laws};
use crate::budget::{Meter, Stop};
use crate::kernel::{Calculation, Cited, Direction, Proof, ProofStep, Reason, UncheckedProof, Use};
use crate::proof::{Basis, Derivation, Fact, Inference, LawBook, spell_out};
use crate::stack::deep;
use crate::term::{
    self, Equation, Head, Name, OrderedMap, Parameter, Relation, Sharing, Substitution, Term,
};
use crate::theory::{Assignment, Principle, Schema, Theory};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Terms up to this size are written out at every use.
const LARGEST_TREE: usize = 400;

const ORDER: &str = "Variable below : process -> process -> Prop.\n";
const WEAKENING: &str = "\nLemma weakening : forall {x y : process}, x = y -> below x y.\nProof.\n  intros x y equal.\n  rewrite equal.\n  apply reflexivity.\nQed.\n";

pub fn script(theory: &Theory, proof: &Proof, meter: &mut Meter) -> Result<String, Stop> {
    let unchecked = proof.unchecked();
    let terms = unchecked.terms();
    // The instances of the principles are hypotheses, which come before the names of shared terms.
    let sharing = Sharing::of(
        &terms,
        if unchecked.principles().is_empty() { LARGEST_TREE } else { usize::MAX },
    );
    let mut coq = Coq {
        theory,
        unchecked,
        sharing: &sharing,
        names: Identifiers::default(),
        hypotheses: OrderedMap::default(),
        variables: FxHashMap::default(),
        meter,
    };
    let mut body = String::new();
    let has_order = unchecked.calculations().any(|it| it.equation().has_order())
        || unchecked.claim().has_order()
        || unchecked
            .axioms()
            .iter()
            .filter_map(|it| theory.axiom(*it))
            .any(|it| it.equation.has_order());
    if has_order {
        coq.hypotheses.extend(order_laws(theory).map(|(name, law)| (name.to_owned(), law)));
        body += WEAKENING;
    }
    for at in 0..unchecked.premises.len() {
        coq.cited(Cited::Premise(at), &[]);
    }
    for (term, name) in sharing.named() {
        let definition = coq.application(term)?;
        body += &format!(
            "Let {name}{} := {definition}.\n",
            coq.binders(&term::variables([term]), " (", " : process)")
        );
    }
    for (position, lemma) in unchecked.lemmas.iter().enumerate() {
        let title = format!("Lemma {}", coq.lemma(position));
        body +=
            &coq.calculation(&title, &lemma.calculation, lemma.calculation.equation().relation)?;
    }
    body += &coq.calculation("Theorem goal", &unchecked.main, unchecked.relation)?;
    let mut hypotheses = String::new();
    for (name, equation) in std::mem::take(&mut coq.hypotheses) {
        hypotheses += &format!("Hypothesis {name} : {}.\n", coq.statement(&equation)?);
    }
    let mut declarations = if has_order { ORDER } else { "" }.to_owned();
    for (head, name) in coq.names.heads() {
        let sort = match head {
            Head::Action(_) if theory.calculus().has_prefixes() => "action".to_owned(),
            Head::Action(_) | Head::Op(_) => vec!["process"; theory.arity(head) + 1].join(" -> "),
            Head::Var(_) | Head::Nil => continue,
        };
        declarations += &format!("Variable {name} : {sort}.\n");
    }
    Ok(format!(
        "(* Written by eqbase. A schema appears as its instances for the actions that are used. *)\n\
         Section Derivation.\n\nVariables process action : Type.\nVariable zero : process.\n\
         Variable prefix : action -> process -> process.\n{declarations}\n{hypotheses}{body}\nEnd Derivation.\n"
    ))
}

/// The evidence for one relation as that for another, which is no stronger.
fn weakened(evidence: String, shown: Relation, wanted: Relation) -> String {
    if shown < wanted { format!("(weakening {evidence})") } else { evidence }
}

struct Coq<'a> {
    theory: &'a Theory,
    unchecked: &'a UncheckedProof,
    sharing: &'a Sharing,
    names: Identifiers,
    hypotheses: OrderedMap<String, Equation>,
    /// The parameters of each abbreviation.
    variables: FxHashMap<Term, String>,
    meter: &'a mut Meter,
}

impl Coq<'_> {
    fn lemma(&mut self, position: usize) -> String {
        self.names.label("lemma", self.unchecked.lemmas[position].name.as_str())
    }

    fn binders<'n>(
        &mut self,
        variables: impl IntoIterator<Item = &'n Name>,
        open: &str,
        close: &str,
    ) -> String {
        let names = variables.into_iter().map(|name| self.names.head(Head::Var(*name))).join(" ");
        if names.is_empty() { names } else { format!("{open}{names}{close}") }
    }

    fn term(&mut self, term: &Term) -> Result<String, Stop> {
        let name = if term.as_recursive().is_none() { self.sharing.name(term) } else { None };
        let Some(name) = name else {
            return deep(|| self.application(term));
        };
        if !self.variables.contains_key(term) {
            let parameters = self.binders(&term::variables([term]), " ", "");
            self.variables.insert(term.clone(), parameters);
        }
        Ok(format!("({name}{})", self.variables[term]))
    }

    fn function(&mut self, head: Head) -> String {
        let name = self.names.head(head);
        if head.action().is_some() && self.theory.calculus().has_prefixes() {
            format!("prefix {name}")
        } else {
            name
        }
    }

    fn application(&mut self, term: &Term) -> Result<String, Stop> {
        let args: Vec<String> = term.args().iter().map(|arg| self.term(arg)).try_collect()?;
        let function = self.function(term.head());
        self.written(if args.is_empty() {
            function
        } else {
            format!("({function} {})", args.join(" "))
        })
    }

    /// Counts text against the limits, since each enclosing term copies it.
    fn written(&mut self, text: String) -> Result<String, Stop> {
        self.meter.tick(1 + text.len() / 64).map(|()| text)
    }

    fn statement(&mut self, equation: &Equation) -> Result<String, Stop> {
        let quantifier = self.binders(&equation.variables(), "forall ", " : process, ");
        let mut parts = Vec::new();
        for part in equation.premises().iter().chain([equation]) {
            let left = self.term(&part.left)?;
            let right = self.term(&part.right)?;
            parts.push(match part.relation {
                Relation::Equal => format!("{left} = {right}"),
                Relation::Below => format!("below {left} {right}"),
            });
        }
        Ok(quantifier + &parts.join(" -> "))
    }

    /// The Coq name and the statement of what is cited.
    fn cited(&mut self, source: Cited, actions: &[(Name, Parameter)]) -> (String, Equation) {
        let equation = self.unchecked.statement(self.theory, source, actions);
        let equation = equation.expect("a checked proof cites only what is in force");
        let name = match source {
            Cited::Lemma(position) => return (self.lemma(position), equation),
            Cited::Axiom(name) => {
                let assignment: Assignment = actions.iter().map(|(_, action)| *action).collect();
                self.names.instance("axiom", name, &assignment)
            }
            Cited::Premise(position) => format!("premise_{}", position + 1),
            Cited::Antisymmetry | Cited::Principle(_) => "antisymmetry".to_owned(),
        };
        self.hypotheses.insert(name.clone(), equation.clone());
        (name, equation)
    }

    /// The hypothesis for one instance of a principle.
    fn principle(&mut self, principle: Principle, cited: &Use) -> Result<(String, Equation), Stop> {
        let instance = self
            .unchecked
            .instance(self.theory, cited, self.meter)
            .ok_or(Stop::Defect("a checked proof has no instance of its principle"))?;
        let known = self
            .hypotheses
            .iter()
            .find(|(_, other)| **other == instance)
            .map(|(name, _)| name.clone());
        let name = known.unwrap_or_else(|| format!("{principle}_{}", self.hypotheses.len() + 1));
        self.hypotheses.insert(name.clone(), instance.clone());
        Ok((name, instance))
    }

    /// The proof term for one use, and what it proves.
    fn applied(&mut self, cited: &Use) -> Result<(Equation, String), Stop> {
        let unchanged = Substitution::default();
        let ((name, general), substitution) = match cited.source {
            Cited::Principle(principle) => (self.principle(principle, cited)?, &unchanged),
            source => (self.cited(source, &cited.actions), &cited.substitution),
        };
        let mut text = self.instance(&name, &general, substitution)?;
        for (at, premise) in cited.premises.iter().zip(general.premises()) {
            let (name, lemma) = self.cited(Cited::Lemma(*at), &[]);
            let evidence = self.instance(&name, &lemma, &Substitution::default())?;
            text = format!("({text} {})", weakened(evidence, lemma.relation, premise.relation));
        }
        if cited.direction == Direction::RightToLeft {
            text = format!("(eq_sym {text})");
        }
        Ok((cited.direction.read(&substitution.apply_to(&general.conclusion())), text))
    }

    fn instance(
        &mut self,
        name: &str,
        equation: &Equation,
        substitution: &Substitution,
    ) -> Result<String, Stop> {
        let values = equation
            .variables()
            .into_iter()
            .map(|name| substitution.get(name).cloned().unwrap_or_else(|| Term::var(name)));
        let values: Vec<String> = values.map(|value| self.term(&value)).try_collect()?;
        Ok(if values.is_empty() {
            name.to_owned()
        } else {
            format!("({name} {})", values.join(" "))
        })
    }

    fn congruence(&mut self, head: Head, args: Vec<String>) -> Result<String, Stop> {
        let function = self.function(head);
        let text = match args.len() {
            1 => format!("(f_equal ({function}) {})", args[0]),
            arity @ 2..=5 => format!("(f_equal{arity} {function} {})", args.join(" ")),
            _ => args.iter().fold(format!("(eq_refl {function})"), |applied, arg| {
                format!("(f_equal2 (fun f t => f t) {applied} {arg})")
            }),
        };
        self.written(text)
    }

    /// The proof term for `step`, from those for the sides of some instances.
    fn rewriting(
        &mut self,
        step: Equation,
        instances: &FxHashMap<Equation, String>,
    ) -> Result<String, Stop> {
        let Equation { left: from, right: to, relation, .. } = &step;
        if from == to {
            return Ok(if relation.is_equal() { "eq_refl" } else { "(reflexivity _)" }.to_owned());
        }
        if let Some(instance) = instances.get(&step.equated()) {
            return Ok(instance.clone());
        }
        let parts = from.args().iter().zip(to.args());
        let parts = parts.map(|(from, to)| Equation::new(from.clone(), to.clone()).with(*relation));
        let args: Vec<String> =
            parts.map(|it| deep(|| self.rewriting(it, instances))).try_collect()?;
        if relation.is_equal() {
            return self.congruence(from.head(), args);
        }
        let name = format!("monotone_{}", self.names.head(from.head()));
        self.hypotheses.insert(name.clone(), monotonicity(self.theory, from.head()));
        self.written(format!("({name}{} {})", " _ _".repeat(args.len()), args.join(" ")))
    }

    /// The proof term of a spelled-out rearrangement, whose facts carry their Coq names.
    fn rearranging(&mut self, derivation: &Derivation) -> Result<String, Stop> {
        let premises: Vec<String> = derivation
            .inference()
            .premises()
            .map(|premise| deep(|| self.rearranging(premise)))
            .try_collect()?;
        match derivation.inference() {
            Inference::Cite(fact, _, substitution) => {
                self.instance(fact.schema.name.as_str(), &fact.schema.equation, substitution)
            }
            Inference::Reverse(_) => self.written(format!("(eq_sym {})", premises[0])),
            Inference::Chain(..) => {
                self.written(format!("(eq_trans {} {})", premises[0], premises[1]))
            }
            Inference::Inside(_) => self.congruence(derivation.from().head(), premises),
            _ => Ok(format!("(eq_refl {})", self.term(derivation.from())?)),
        }
    }

    fn step(
        &mut self,
        from: &Term,
        ProofStep { relation, reason, to }: &ProofStep,
    ) -> Result<String, Stop> {
        match reason {
            Reason::Rewrite(uses) => {
                let mut instances = FxHashMap::default();
                for cited in uses {
                    let (instance, text) = self.applied(cited)?;
                    instances
                        .insert(instance.equated(), weakened(text, instance.relation, *relation));
                }
                self.rewriting(Equation::new(from.clone(), to.clone()).with(*relation), &instances)
            }
            Reason::Rearrange(laws) => {
                let facts = laws.iter().map(|law| {
                    let (name, equation) = self.cited(*law, &[]);
                    Arc::new(Fact {
                        schema: Arc::new(Schema::plain(Name::new(&name), equation)),
                        basis: Basis::Axiom,
                    })
                });
                let book = LawBook::new(&facts.collect::<Vec<_>>());
                let steps = spell_out(&book, from, to, self.meter)?
                    .ok_or(Stop::Defect("a rearrangement could not be spelled out"))?;
                Ok(weakened(self.rearranging(&steps)?, Relation::Equal, *relation))
            }
        }
    }

    fn calculation(
        &mut self,
        title: &str,
        calculation: &Calculation,
        relation: Relation,
    ) -> Result<String, Stop> {
        let equation = calculation.equation().with(relation);
        let stated = equation.variables();
        let mut text = format!(
            "\n{title} : {}.\nProof.\n{}",
            self.statement(&equation)?,
            self.binders(&stated, "  intros ", ".\n")
        );
        // A variable that only the steps mention may be any process.
        for variable in term::variables(calculation.terms().chain(calculation.substituted()))
            .difference(&stated)
        {
            text += &format!("  pose ({} := zero).\n", self.names.head(Head::Var(*variable)));
        }
        for (from, step) in calculation.moves() {
            let to = self.term(&step.to)?;
            let evidence = weakened(self.step(from, step)?, step.relation, relation);
            self.meter.store((to.len() + evidence.len()) / 4)?;
            text += &match relation {
                Relation::Equal => format!("  transitivity {to}.\n"),
                Relation::Below => format!("  apply (transitivity _ _ {to}).\n"),
            };
            text += &format!("  {{ exact {evidence}. }}\n");
        }
        Ok(text
            + if relation.is_equal() {
                "  reflexivity.\nQed.\n"
            } else {
                "  apply reflexivity.\nQed.\n"
            })
    }
}
