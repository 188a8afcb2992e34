//! Exact symbolic steps under a communication table. A step of `x | y | b` stands for one step for
//! each entry of its row, and different heads can have entries in common.

use super::process::Processes;
use crate::budget::Stop;
use crate::kernel::lts::{Label, Signal, State, Step, TransitionSystem};
use crate::term::Action;
use itertools::Itertools;
use rustc_hash::FxHashMap;

impl Processes<'_> {
    /// Whether the processes are bisimilar under every valuation whose first steps are among `offered`.
    pub(super) fn agree_by_rows(
        &mut self,
        p: State,
        q: State,
        offered: &[Action],
    ) -> Result<bool, Stop> {
        let communication = &self.theory.communication;
        let (mut rows, mut refined) =
            (FxHashMap::<Label, Vec<Label>>::default(), FxHashMap::default());
        let mut products = FxHashMap::default();
        for process in self.reachable([p]).into_iter().chain(self.reachable([q])).sorted().dedup() {
            let mut steps = Vec::new();
            for Step { label, to } in self.steps(process).to_vec() {
                let row = rows.entry(label).or_insert_with(|| {
                    let Signal { unknowns, action, .. } = self.graph.labels.signal(label);
                    if unknowns.is_empty() {
                        return vec![label];
                    }
                    let products = products
                        .entry(unknowns.len())
                        .or_insert_with(|| communication.products(offered, unknowns.len()));
                    let entry = |(product, result)| Signal {
                        unknowns: unknowns.clone(),
                        action: Some(result),
                        product: Some(product),
                    };
                    communication
                        .row(products, action)
                        .into_iter()
                        .map(|it| self.graph.labels.of_signal(entry(it)))
                        .collect()
                });
                steps.extend(row.iter().map(|label| Step { label: *label, to: refined[&to] }));
                self.meter.fits(2 * steps.len())?;
            }
            refined.insert(process, self.intern(&mut steps)?);
        }
        Ok(refined[&p] == refined[&q])
    }

    /// Few of the `offered` actions that still tell two different processes apart.
    pub(super) fn telling_actions(
        &mut self,
        p: State,
        q: State,
        mut offered: Vec<Action>,
    ) -> Result<Vec<Action>, Stop> {
        let mut width = offered.len();
        while width > 1 {
            width = width.div_ceil(2);
            let mut start = 0;
            while start < offered.len() {
                let fewer =
                    [&offered[..start], &offered[(start + width).min(offered.len())..]].concat();
                if fewer.is_empty() || self.agree_by_rows(p, q, &fewer)? {
                    start += width;
                } else {
                    offered = fewer;
                }
            }
        }
        Ok(offered)
    }
}
