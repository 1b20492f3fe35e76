//! One retraction against a full run, and one worker against two, beside the compiled engine.
//!
//! `cargo bench -p herbrand-dataflow-tests [-- SCALE]` prints wall-clock medians as a Markdown
//! table. `SCALE` multiplies the number of nodes, and is 1 unless given.

use std::time::{Duration, Instant};

use herbrand::Options;

type Edge = (u32, u32);

const FULL_RUNS: usize = 3;
const RETRACTIONS: usize = 200;

herbrand::datalog! {
    #![dataflow]
    struct Reach;
    input edge(u32, u32);
    output found(u32);
    found(0..9).
    found(Y) :- found(X), edge(X, Y).
}

herbrand::datalog! {
    #![dataflow]
    struct Closure;
    input edge(u32, u32);
    output found(u32, u32);
    found(X, Y) :- edge(X, Y).
    found(X, Z) :- found(X, Y), edge(Y, Z).
}

herbrand::datalog! {
    #![dataflow]
    struct Distances;
    input edge(u32, u32);
    output found(u32, min u32);
    found(0..9, 0).
    found(Y, D + 1) :- found(X, D), edge(X, Y).
}

fn graph(nodes: u32, edges_per_node: u32) -> Vec<Edge> {
    let mut rng = fastrand::Rng::with_seed(1);
    let count = nodes * edges_per_node;
    let mut edges: Vec<Edge> = (0..count).map(|_| (rng.u32(..nodes), rng.u32(..nodes))).collect();
    edges.sort_unstable();
    edges.dedup();
    rng.shuffle(&mut edges);
    edges
}

fn timed<T>(times: &mut Vec<Duration>, work: impl FnOnce() -> T) -> T {
    let started = Instant::now();
    let result = work();
    times.push(started.elapsed());
    result
}

fn median(times: &mut [Duration]) -> String {
    times.sort_unstable();
    format!("{:.1?}", times[times.len() / 2])
}

/// Prints one row. Each retraction is from the whole graph, as its edge is put back afterwards.
macro_rules! measure {
    ($name:literal, $program:ty, $edges:expr) => {
        let (edges, mut program) = ($edges, <$program>::new());
        program.edge.extend(edges.iter().copied());
        let mut times = Vec::new();
        let sizes =
            [(); FULL_RUNS].map(|()| timed(&mut times, || program.run()).unwrap().found.len());
        print!("| {} | {} | {} | {} ", $name, edges.len(), sizes[0], median(&mut times));
        for threads in [1, 2] {
            let (mut full, mut single, mut last) = (Vec::new(), Vec::new(), None);
            for size in sizes {
                drop(last.take());
                let (live, changes) = timed(&mut full, || {
                    let mut live = program.dataflow_with(Options::new().threads(threads)).unwrap();
                    let changes = live.commit().unwrap();
                    (live, changes)
                });
                assert_eq!(changes.found.added.len(), size);
                last = Some(live);
            }
            let mut live = last.unwrap();
            for edge in edges.iter().take(RETRACTIONS) {
                live.edge.remove(edge);
                let lost = timed(&mut single, || live.commit()).unwrap().found.removed;
                live.edge.insert(*edge);
                assert_eq!(live.commit().unwrap().found.added, lost);
            }
            let middle = median(&mut single);
            print!("| {} | {middle} ({:.1?}) ", median(&mut full), single[single.len() - 1]);
        }
        println!("|");
    };
}

fn main() {
    let scale = std::env::args().find_map(|argument| argument.parse().ok()).unwrap_or(1.0);
    let nodes = |count: f64| (count * scale) as u32;
    println!(
        "| program | edges | facts | `run()` | first commit | retraction (worst) \
         | first commit, 2 workers | retraction (worst), 2 workers |\n|{}",
        " --- |".repeat(8)
    );
    measure!("reachability", Reach, graph(nodes(500_000.0), 2));
    measure!("distances", Distances, graph(nodes(200_000.0), 3));
    measure!("closure", Closure, graph(nodes(400.0), 2));
}
