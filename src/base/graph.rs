//! Directed graphs over dense indices. Nothing here recurses.

use super::bits::BitRows;

/// Adjacency lists in one allocation.
#[derive(Clone, Debug)]
pub struct Graph {
    starts: Vec<u32>,
    targets: Vec<u32>,
}

impl Graph {
    /// Each node keeps its edges in the order given.
    pub fn new(nodes: usize, edges: &[(u32, u32)]) -> Self {
        let mut starts = vec![0u32; nodes + 1];
        for &(from, _) in edges {
            starts[from as usize] += 1;
        }
        for node in 0..nodes {
            starts[node + 1] += starts[node];
        }
        let mut targets = vec![0; edges.len()];
        for &(from, to) in edges.iter().rev() {
            starts[from as usize] -= 1;
            targets[starts[from as usize] as usize] = to;
        }
        Self { starts, targets }
    }

    pub fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn successors(&self, node: usize) -> &[u32] {
        &self.targets[self.starts[node] as usize..self.starts[node + 1] as usize]
    }

    /// Visits the strongly connected components, each after all that it reaches (Tarjan).
    pub fn components(&self, mut visit: impl FnMut(&[u32])) {
        const DONE: u32 = u32::MAX;
        let mut low = vec![0u32; self.nodes()];
        let mut open: Vec<u32> = Vec::new();
        let mut path: Vec<(usize, usize, u32)> = Vec::new();
        for root in 0..self.nodes() {
            let mut entering = (low[root] == 0).then_some(root);
            loop {
                if let Some(node) = entering.take() {
                    open.push(node as u32);
                    low[node] = open.len() as u32;
                    path.push((node, 0, low[node]));
                }
                let Some(&mut (node, ref mut edge, depth)) = path.last_mut() else { break };
                match self.successors(node).get(*edge).map(|&next| next as usize) {
                    Some(next) if low[next] == 0 => entering = Some(next),
                    Some(next) => {
                        low[node] = low[node].min(low[next]);
                        *edge += 1;
                    }
                    None => {
                        path.pop();
                        if low[node] == depth {
                            let members = &open[depth as usize - 1..];
                            for &member in members.iter() {
                                low[member as usize] = DONE;
                            }
                            visit(members);
                            open.truncate(depth as usize - 1);
                        }
                    }
                }
            }
        }
    }

    /// The components that hold a cycle, each sorted.
    pub fn cycles(&self) -> Vec<Vec<u32>> {
        let mut cycles = Vec::new();
        self.components(|members| {
            if members.len() > 1 || self.successors(members[0] as usize).contains(&members[0]) {
                let mut members = members.to_vec();
                members.sort_unstable();
                cycles.push(members);
            }
        });
        cycles.sort();
        cycles
    }

    /// Adds to each node's row the rows of all that it reaches (DeRemer and Pennello's digraph).
    pub fn propagate(&self, rows: &mut BitRows) {
        self.components(|members| {
            let leader = members[0] as usize;
            for &member in members {
                rows.merge(leader, member as usize);
                for &next in self.successors(member as usize) {
                    rows.merge(leader, next as usize);
                }
            }
            for &member in &members[1..] {
                rows.merge(member as usize, leader);
            }
        });
    }
}
