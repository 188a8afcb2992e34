//! The state space of a parallel composition under restrictions, hidings and renamings, from those of its
//! parts. A search says which parts to merge next. The manual has the argument under `state-spaces`.

use super::space::{Rooted, StateSpace, UpTo};
use crate::budget::{Budget, Meter, Stop};
use crate::kernel::lts::{Label, Labels, State, StateGraph, Step, TransitionSystem};
use crate::kernel::rejection::{Fault, Rejection, require};
use crate::term::{Action, ActionMap, Effect, Head, Operator, OrderedSet, Term};
use crate::theory::{Communication, Theory};
use itertools::Itertools;

type Maps = Vec<(Effect, ActionMap)>;

/// The term is related to the maps over the merge of the parts.
pub struct Composition<'t> {
    theory: &'t Theory,
    term: Term,
    /// The innermost first.
    maps: Maps,
    parts: Vec<Rooted>,
}

/// A step of one part, alone or in communication with an earlier one of these.
struct JointStep {
    label: Label,
    part: usize,
    to: State,
    with: Option<usize>,
}

/// The actions, and all that some of them give together.
fn with_results(
    communication: &Communication,
    actions: impl IntoIterator<Item = Action>,
) -> OrderedSet<Action> {
    let mut actions = OrderedSet::from_iter(actions);
    let mut next = 0;
    while let Some(&action) = actions.get_index(next) {
        let mut results = communication.partners(action);
        results.retain(|(partner, _)| actions.contains(partner));
        actions.extend(results.into_iter().map(|(_, result)| result));
        next += 1;
    }
    actions
}

/// The steps of some parts side by side, with labels that they share.
struct Product<'a> {
    parts: Vec<&'a Rooted>,
    labels: Labels,
    /// For each part, the shared label for each of its own.
    shared: Vec<Vec<Label>>,
    /// For each label, those that it communicates with, each with the result.
    partners: Vec<Vec<[Label; 2]>>,
    steps: Vec<JointStep>,
    /// For each label, the positions of the steps that have it.
    labelled: Vec<Vec<usize>>,
}

impl<'a> Product<'a> {
    fn new(communication: &Communication, parts: Vec<&'a Rooted>) -> Product<'a> {
        let actions =
            with_results(communication, parts.iter().flat_map(|it| it.graph.labels.actions()));
        let mut labels = Labels::default();
        for action in actions.iter() {
            labels.of_action(*action);
        }
        let own = parts.iter().map(|it| it.graph.labels.actions());
        let shared = own.map(|all| all.map(|it| labels.of_action(it)).collect()).collect();
        let mut partners = Vec::new();
        for action in labels.actions().collect_vec() {
            let mut present = communication.partners(action);
            present.retain(|(partner, _)| actions.contains(partner));
            let labelled = |(partner, result)| [partner, result].map(|it| labels.of_action(it));
            partners.push(present.into_iter().map(labelled).collect());
        }
        let labelled = vec![Vec::new(); partners.len()];
        Product { parts, labels, shared, labelled, partners, steps: Vec::new() }
    }

    /// Lists the steps of a state, but for termination.
    fn list_steps(&mut self, state: &[State], meter: &mut Meter) -> Result<(), Stop> {
        self.steps.drain(..).for_each(|step| self.labelled[step.label.index()].clear());
        for (part, own) in state.iter().enumerate() {
            let first = self.steps.len();
            for &Step { label, to } in
                self.parts[part].graph.steps(*own).iter().filter(|it| it.label != Label::DONE)
            {
                let label = self.shared[part][label.index()];
                self.steps.push(JointStep { label, part, to, with: None });
                for &[partner, label] in &self.partners[label.index()] {
                    let joint = |at: &usize| JointStep { label, part, to, with: Some(*at) };
                    self.steps.extend(self.labelled[partner.index()].iter().map(joint));
                }
                meter.fits(self.steps.len() * 4)?;
            }
            (first..self.steps.len())
                .for_each(|at| self.labelled[self.steps[at].label.index()].push(at));
        }
        meter.tick(state.len() + self.steps.len())
    }

    /// The reachable states, unless they are more than `most`. `fate` says what becomes of each action.
    fn explore(
        mut self,
        fate: &dyn Fn(Action) -> Option<Action>,
        most: usize,
        meter: &mut Meter,
    ) -> Result<Option<StateGraph>, Stop> {
        let fates = self.labels.actions().map(fate).collect_vec();
        let mut graph = StateGraph::default();
        let mut labels = vec![None; fates.len()];
        // The state after termination has no parts.
        let mut states =
            OrderedSet::from_iter([self.parts.iter().map(|it| it.roots[0]).collect_vec()]);
        let mut steps = Vec::new();
        let mut target = Vec::new();
        while let Some(state) = states.get_index(graph.len()).cloned() {
            if states.len() > most {
                return Ok(None);
            }
            self.list_steps(&state, meter)?;
            for step in &self.steps {
                let Some(action) = fates[step.label.index()] else { continue };
                target.clone_from(&state);
                std::iter::successors(Some(step), |it| Some(&self.steps[it.with?]))
                    .for_each(|it| target[it.part] = it.to);
                let to = states
                    .get_index_of(&target)
                    .unwrap_or_else(|| states.insert_full(target.clone()).0);
                let label = *labels[step.label.index()]
                    .get_or_insert_with(|| graph.labels.of_action(action));
                steps.push(Step { label, to: State(to as u32) });
            }
            let mut parts = self.parts.iter().zip(&state);
            if !state.is_empty() && parts.all(|(part, own)| part.graph.can(*own, Label::DONE)) {
                let to = State(states.insert_full(Vec::new()).0 as u32);
                steps.push(Step { label: Label::DONE, to });
            }
            meter.node(steps.len() + state.len() / 2)?;
            graph.push(steps.drain(..));
        }
        Ok(Some(graph))
    }
}

impl<'t> Composition<'t> {
    fn apart(mut term: &Term) -> Option<(Maps, Vec<Term>)> {
        let mut maps = Vec::new();
        while let Head::Op(Operator::Map(effect, map)) = term.head() {
            maps.push((effect, Some(map).filter(|it| !it.is_generic())?));
            term = &term.args()[0];
        }
        maps.reverse();
        let operands = term.operands(Operator::Parallel);
        let parts = operands.take(Budget::COMPOSED_PARTS + 1).cloned().collect_vec();
        (parts.len() <= Budget::COMPOSED_PARTS && maps.len() + parts.len() > 1)
            .then_some((maps, parts))
    }

    /// The operands of the merge under the maps, if the term has either.
    pub fn parts_of(theory: &Theory, term: &Term) -> Option<Vec<Term>> {
        let (_, parts) = Composition::apart(term)?;
        if theory.communication().is_any() { None } else { Some(parts) }
    }

    /// Accepts a state space for each of the [parts](Composition::parts_of).
    pub fn new(
        theory: &'t Theory,
        term: &Term,
        spaces: Vec<StateSpace>,
    ) -> Result<Composition<'t>, Rejection> {
        let parts = Composition::parts_of(theory, term).ok_or(Fault::OtherTerms)?;
        require(spaces.iter().map(|it| &it.terms[..]).eq(parts.chunks(1)), Fault::OtherTerms)?;
        let are_own = spaces.iter().all(|it| it.theory.has_semantics_of(theory.identity()));
        require(are_own, Fault::OtherTheory)?;
        let maps = Composition::apart(term).map(|(maps, _)| maps).unwrap_or_default();
        let parts = spaces.into_iter().map(|it| it.system).collect();
        Ok(Composition { theory, term: term.clone(), maps, parts })
    }

    pub fn parts(&self) -> &[Rooted] {
        &self.parts
    }

    /// What the maps make of an action.
    fn image(&self, action: Action) -> Option<Action> {
        self.maps
            .iter()
            .try_fold(action, |action, (effect, map)| effect.label(map.image(action).ok()?))
    }

    fn product(
        parts: Vec<&Rooted>,
        communication: &Communication,
        fate: &dyn Fn(Action) -> Option<Action>,
        most: usize,
        meter: &mut Meter,
    ) -> Result<Option<Rooted>, Stop> {
        let up_to = parts.iter().map(|it| it.up_to).fold(UpTo::Bisimilarity, UpTo::max);
        let graph = Product::new(communication, parts).explore(fate, most, meter)?;
        Ok(graph.map(|graph| Rooted { graph, roots: vec![State(0)], up_to }))
    }

    /// Replaces the parts at the `chosen` positions by their merge, as the last part, unless that has more than
    /// `most` states. An action that no other part can meet is blocked or hidden at once, if the maps will do so.
    pub fn merge(
        &mut self,
        chosen: &[usize],
        most: usize,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        let communication = self.theory.communication();
        let (inside, outside): (Vec<_>, Vec<_>) =
            self.parts.iter().enumerate().partition(|(at, _)| chosen.contains(at));
        let actions = outside.iter().flat_map(|(_, it)| it.graph.labels.actions());
        let others = with_results(communication, actions);
        meter.tick(others.len())?;
        let may_meet =
            |action| communication.partners(action).iter().any(|(it, _)| others.contains(it));
        let fate = |action: Action| match self.image(action) {
            _ if may_meet(action) => Some(action),
            image @ (None | Some(Action::Tau)) => image,
            Some(_) => Some(action),
        };
        let inside = inside.into_iter().map(|(_, it)| it).collect_vec();
        if inside.is_empty() {
            return Ok(false);
        }
        let merged = Composition::product(inside, communication, &fate, most, meter)?;
        let Some(merged) = merged else { return Ok(false) };
        let parts = std::mem::take(&mut self.parts).into_iter().enumerate();
        let rest = parts.filter(|(at, _)| !chosen.contains(at));
        self.parts = rest.map(|(_, it)| it).chain([merged]).collect();
        Ok(true)
    }

    /// See [`Rooted::reduce`].
    pub fn reduce_last(
        &mut self,
        up_to: UpTo,
        classes: &[(State, State)],
        meter: &mut Meter,
    ) -> Result<(), Rejection> {
        self.parts.last_mut().ok_or(Fault::OtherTerms)?.reduce(up_to, classes, meter)
    }

    /// The state space of the term, unless it has more than `most` states.
    pub fn whole(&self, most: usize, meter: &mut Meter) -> Result<Option<StateSpace>, Stop> {
        let parts = self.parts.iter().collect();
        let fate = |action| self.image(action);
        let system = Composition::product(parts, self.theory.communication(), &fate, most, meter)?;
        Ok(system.map(|system| StateSpace::of(self.theory, &self.term, system)))
    }
}
