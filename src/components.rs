//! The strongly connected components of a graph, by Tarjan's method without recursion.

const UNSEEN: u32 = u32::MAX;

/// The component of each node. An edge never leads to a component with a greater number.
pub fn components<I: Iterator<Item = usize>>(
    count: usize,
    successors: impl Fn(usize) -> I,
) -> Vec<u32> {
    let mut component = vec![UNSEEN; count];
    // For a node on the stack, the lowest position there that it is known to reach.
    let mut lowest = vec![UNSEEN; count];
    let mut stack = Vec::new();
    let mut path = Vec::new();
    let mut finished = 0;
    for root in 0..count {
        let mut entered = (lowest[root] == UNSEEN).then_some(root);
        loop {
            if let Some(node) = entered.take() {
                lowest[node] = stack.len() as u32;
                path.push((node, stack.len(), successors(node)));
                stack.push(node);
            }
            let Some((node, position, rest)) = path.last_mut() else { break };
            let node = *node;
            let position = *position;
            match rest.next() {
                Some(next) if lowest[next] == UNSEEN => entered = Some(next),
                Some(next) if component[next] == UNSEEN => {
                    lowest[node] = lowest[node].min(lowest[next])
                }
                Some(_) => {}
                None => {
                    path.pop();
                    if lowest[node] as usize == position {
                        stack.drain(position..).for_each(|member| component[member] = finished);
                        finished += 1;
                    } else if let Some((parent, ..)) = path.last() {
                        lowest[*parent] = lowest[*parent].min(lowest[node]);
                    }
                }
            }
        }
    }
    component
}

/// The members of each component, in the order of their numbers.
pub fn members(component: &[u32]) -> Vec<Vec<usize>> {
    let mut members = vec![Vec::new(); component.iter().max().map_or(0, |last| *last as usize + 1)];
    for (node, own) in component.iter().enumerate() {
        members[*own as usize].push(node);
    }
    members
}

#[cfg(feature = "unit-tests")]
#[apply(unit_test)]
fn nodes_share_a_component_exactly_if_they_reach_each_other() {
    const NODES: usize = 7;
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..500 {
        let edges = [(); NODES].map(|()| [(); NODES].map(|()| random.u8(..5) == 0));
        let component = components(NODES, |from| (0..NODES).filter(move |to| edges[from][*to]));
        let mut reaches = edges;
        for (via, from, to) in itertools::iproduct!(0..NODES, 0..NODES, 0..NODES) {
            reaches[from][to] |= from == to || reaches[from][via] && reaches[via][to];
        }
        for (from, to) in itertools::iproduct!(0..NODES, 0..NODES) {
            assert_eq!(component[from] == component[to], reaches[from][to] && reaches[to][from]);
            assert!(!edges[from][to] || component[from] >= component[to]);
        }
    }
}
