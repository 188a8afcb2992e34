//! A proof as a Coq script. The axioms are hypotheses of a section, every step is an explicit
//! proof term, and nothing is left to automation.

use super::Identifiers;
use crate::budget::{Meter, Stop};
use crate::kernel::{Calculation, Cited, Direction, Proof, Reason, UncheckedProof, Use};
use crate::proof::{Basis, Derivation, Fact, Inference, LawBook, spell_out};
use crate::stack::deep;
use crate::term::{self, Equation, Head, Name, OrderedMap, Parameter, Sharing, Substitution, Term};
use crate::theory::{Assignment, Schema, Theory};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Terms up to this size are written out at every use.
const LARGEST_TREE: usize = 400;

pub fn script(theory: &Theory, proof: &Proof, meter: &mut Meter) -> Result<String, Stop> {
    let unchecked = proof.unchecked();
    let terms = unchecked.terms();
    let sharing = Sharing::of(&terms, LARGEST_TREE);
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
    for (term, name) in sharing.named() {
        let definition = coq.application(term)?;
        body += &format!(
            "Let {name}{} := {definition}.\n",
            coq.binders(&term::variables([term]), " (", " : process)")
        );
    }
    for (position, lemma) in unchecked.lemmas.iter().enumerate() {
        let title = format!("Lemma {}", coq.lemma(position));
        body += &coq.calculation(&title, &lemma.calculation)?;
    }
    body += &coq.calculation("Theorem goal", &unchecked.main)?;
    let mut hypotheses = String::new();
    for (name, equation) in std::mem::take(&mut coq.hypotheses) {
        hypotheses += &format!("Hypothesis {name} : {}.\n", coq.statement(&equation)?);
    }
    let mut declarations = String::new();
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
        let Some(name) = self.sharing.name(term) else { return deep(|| self.application(term)) };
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
        Ok(format!("{quantifier}{} = {}", self.term(&equation.left)?, self.term(&equation.right)?))
    }

    /// The Coq name and the statement of what is cited.
    fn cited(&mut self, source: Cited, actions: &[(Name, Parameter)]) -> (String, Equation) {
        match source {
            Cited::Lemma(position) => {
                (self.lemma(position), self.unchecked.lemmas[position].calculation.equation())
            }
            Cited::Axiom(name) => {
                let assignment: Assignment = actions.iter().map(|(_, action)| *action).collect();
                let axiom =
                    self.theory.axiom(name).expect("a checked proof cites only axioms in force");
                let name = self.names.instance("axiom", name, &assignment);
                let equation = axiom.instance(self.theory, &assignment);
                self.hypotheses.insert(name.clone(), equation.clone());
                (name, equation)
            }
        }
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

    fn rewriting(
        &mut self,
        from: &Term,
        to: &Term,
        instances: &FxHashMap<Equation, String>,
    ) -> Result<String, Stop> {
        if from == to {
            return Ok("eq_refl".to_owned());
        }
        if let Some(instance) = instances.get(&Equation::new(from.clone(), to.clone())) {
            return Ok(instance.clone());
        }
        let args = from
            .args()
            .iter()
            .zip(to.args())
            .map(|(from, to)| deep(|| self.rewriting(from, to, instances)))
            .try_collect()?;
        self.congruence(from.head(), args)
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
            Inference::Same | Inference::Instance(..) | Inference::Rearrange(_) => {
                Ok(format!("(eq_refl {})", self.term(derivation.from())?))
            }
        }
    }

    fn step(&mut self, from: &Term, to: &Term, reason: &Reason) -> Result<String, Stop> {
        match reason {
            Reason::Rewrite(uses) => {
                let mut instances = FxHashMap::default();
                for Use { source, direction, actions, substitution } in uses {
                    let (name, equation) = self.cited(*source, actions);
                    let forward = self.instance(&name, &equation, substitution)?;
                    let text = if *direction == Direction::LeftToRight {
                        forward
                    } else {
                        format!("(eq_sym {forward})")
                    };
                    instances.insert(direction.read(&substitution.apply_to(&equation)), text);
                }
                self.rewriting(from, to, &instances)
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
                self.rearranging(&steps)
            }
        }
    }

    fn calculation(&mut self, title: &str, calculation: &Calculation) -> Result<String, Stop> {
        let equation = calculation.equation();
        let stated = equation.variables();
        let mut text = format!(
            "\n{title} : {}.\nProof.\n{}",
            self.statement(&equation)?,
            self.binders(&stated, "  intros ", ".\n")
        );
        // A variable that only the steps mention may be any process.
        for variable in term::variables(calculation.terms()).difference(&stated) {
            text += &format!("  pose ({} := zero).\n", self.names.head(Head::Var(*variable)));
        }
        for (from, step) in calculation.moves() {
            let to = self.term(&step.to)?;
            let evidence = self.step(from, &step.to, &step.reason)?;
            self.meter.store((to.len() + evidence.len()) / 4)?;
            text += &format!("  transitivity {to}.\n  {{ exact {evidence}. }}\n");
        }
        Ok(text + "  reflexivity.\nQed.\n")
    }
}
