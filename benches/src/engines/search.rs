//! Plain Rust with no engine, as a floor for tiny inputs.

use crate::{Data, Trial};

/// One depth-first search from each node. The nodes must be small numbers.
pub fn closure(data: &Data, trial: &mut Trial) {
    let edges = data.rows::<2>("edge");
    let path = trial.time(|| {
        let nodes = edges.iter().flatten().max().map_or(0, |last| last + 1);
        let mut successors = vec![Vec::new(); nodes as usize];
        for &[from, to] in edges {
            successors[from as usize].push(to);
        }
        let (mut path, mut stack) = (Vec::new(), Vec::new());
        let mut seen_from = vec![u32::MAX; nodes as usize];
        for source in 0..nodes {
            stack.push(source);
            while let Some(node) = stack.pop() {
                for &next in &successors[node as usize] {
                    if std::mem::replace(&mut seen_from[next as usize], source) != source {
                        path.push((source, next));
                        stack.push(next);
                    }
                }
            }
        }
        path
    });
    trial.output("path", path);
}
