//! Under a communication table, the actions that a counterexample needs.

use crate::budget::Stop;
use crate::kernel::lts::State;
use crate::kernel::validity::agree_by_rows;
use crate::semantics::lts::store::Processes;
use crate::term::Action;

impl Processes<'_> {
    /// Few of the `offered` actions that still tell two different processes apart.
    pub fn distinguishing_actions(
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
                let table = self.theory.communication();
                if fewer.is_empty()
                    || agree_by_rows(&mut self.graph, table, [p, q], &fewer, &mut self.meter)?
                {
                    start += width;
                } else {
                    offered = fewer;
                }
            }
        }
        Ok(offered)
    }
}
