//! `#![parallel]` gives what one thread gives, on inputs large enough to be divided.

mod islands;
mod limits;
mod shards;

use std::collections::HashSet;
use std::sync::{Mutex, mpsc};
use std::thread::{self, ThreadId};
use std::time::Duration;

use fastrand::Rng;
use herbrand::{Error, Options, datalog};

/// The model of one thread, which more have to agree with.
fn same_on_any_threads<Model: PartialEq>(
    run: impl Fn(Options) -> Result<Model, Error>,
) -> Result<Model, Error> {
    let one = run(Options::new().threads(1))?;
    for threads in [2, 3] {
        assert!(one == run(Options::new().threads(threads))?, "{threads} threads");
    }
    Ok(one)
}

/// Which thread a Rust block has run on, for which value.
struct Visits(Mutex<Vec<(u32, ThreadId)>>);

impl Visits {
    const fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    /// Always holds, so that it can stand in an `if`.
    fn note(&self, value: u32) -> bool {
        self.0.lock().unwrap().push((value, thread::current().id()));
        true
    }

    /// What `run` gives, and the visits that it alone makes.
    fn during<T>(&self, run: impl FnOnce() -> T) -> (T, Vec<(u32, ThreadId)>) {
        self.0.lock().unwrap().clear();
        (run(), std::mem::take(&mut self.0.lock().unwrap()))
    }
}

datalog! {
    #![parallel]
    struct Analyses<N>;
    input edge(N, N);
    input closed(N, N);

    // These are divided by their second column.
    path(X, Y) :- edge(X, Y).
    path(X, Z) :- edge(X, Y), path(Y, Z), not closed(X, Z).
    meets(X, Y) :- edge(X, Y).
    meets(X, Z) :- closed(X, A), edge(X, B), meets(A, Z), meets(B, Z).
    // These are divided by their outermost loop.
    same(X, Y) :- edge(P, X), edge(P, Y), X != Y.
    same(X, Y) :- closed(A, X), same(A, B), closed(B, Y).
    triangle(A, B, C) :- edge(A, B), edge(B, C), edge(A, C).
    busy(X) :- edge(X, _), #count { Y : edge(X, Y) } > 9.
    // This one makes values, and stays on one thread.
    degree(X, D) :- busy(X), D = #count { Y : path(X, Y) }.
}

fn analyses() -> Analyses<u32> {
    let (mut random, mut analyses) = (Rng::with_seed(4), Analyses::new());
    let mut near = |_| {
        let (cluster, from) = (random.u32(..100) * 30, random.u32(..29));
        (cluster + from, cluster + random.u32(from + 1..30))
    };
    analyses.edge.extend((0..20_000).map(&mut near));
    analyses.closed.extend((0..2000).map(&mut near));
    analyses
}

#[test]
fn any_number_of_threads_gives_the_same_model() -> Result<(), Error> {
    let analyses = analyses();
    let run = |threads| analyses.run_with(Options::new().threads(threads).statistics(true));
    let (one, three) = (run(1)?, run(3)?);
    assert!(one.same.len() > 1 << 14 && !one.degree.is_empty());
    assert!(one == three && one == run(0)?);
    assert!(three.same.iter().eq(&run(3)?.same), "the order is repeatable");
    let total =
        |model: &AnalysesModel<u32>| model.statistics().iter().map(|own| own.tuples()).sum::<u64>();
    assert_eq!(total(&one), total(&three));
    Ok(())
}

datalog! {
    #![parallel]
    struct Layers;
    input edge(u32, u32);
    input output holds(u32, u32);
    output twice(u32, u32);
    holds(X, V) :- edge(X, Y), holds(Y, V).
    twice(X, Y) :- edge(X, Y).
    twice(X, Z) :- twice(X, Y), twice(Y, Z), X % 16 == 0.
}

#[test]
fn threads_share_the_unions_of_a_graph_and_the_batches_of_a_recursion() -> Result<(), Error> {
    let (mut random, mut layers) = (Rng::with_seed(5), Layers::new());
    // Three layers of 600 nodes, and a cycle in the second.
    let down = |_| (random.u32(..1200), random.u32(..600));
    layers.edge.extend((0..48_000).map(down).map(|(from, to)| (from, from / 600 * 600 + 600 + to)));
    layers.edge.extend([(600, 601), (601, 600)]);
    layers.holds.extend((0..90_000).map(|_| (random.u32(1200..1800), random.u32(..1000))));
    let one = same_on_any_threads(|options| layers.run_with(options))?;
    assert!(one.holds.len() > 1_000_000 && one.twice.len() > layers.edge.len());
    Ok(())
}

#[test]
fn a_long_cycle_and_the_chain_that_leads_to_it_get_their_sets_on_threads() -> Result<(), Error> {
    let mut layers = Layers::new();
    layers.edge.extend((0..1800).map(|node| (16 * node + 1, 16 * node + 17)));
    layers.edge.insert((16 * 1800 + 1, 16 * 1200 + 1));
    layers.holds.extend((0..9000).map(|value| (16 * (1200 + value % 600) + 1, value)));
    let model = layers.run_with(Options::new().threads(2))?;
    assert_eq!(model.holds.len(), 1801 * 9000);
    assert!(model.holds.contains(&(1, 8999)) && model.holds.contains(&(16 * 1799 + 1, 0)));
    Ok(())
}

datalog! {
    #![parallel]
    struct Indexed;
    input pair(u32, u32);
    input triple(u32, u32, u32);
    input flag(u32);
    both(A, B, C) :- pair(A, B), triple(A, B, C), flag(C).
    only(A, B) :- pair(A, B), not triple(A, B, _).
}

#[test]
fn the_parts_of_a_large_index_hold_each_tuple_once_and_can_be_found() -> Result<(), Error> {
    let (mut random, mut indexed) = (Rng::with_seed(8), Indexed::new());
    // Most pairs have the first key, so that some cuts fall together.
    let pair = |at| (if at % 4 == 0 { random.u32(..300) } else { 0 }, random.u32(..300));
    indexed.pair.extend((0..70_000).map(pair));
    let triple = |_| (random.u32(..300), random.u32(..300), random.u32(..9));
    indexed.triple.extend((0..70_000).map(triple));
    indexed.flag.extend(0..5);
    let model = same_on_any_threads(|options| indexed.run_with(options))?;
    let pairs: HashSet<_> = indexed.pair.iter().collect();
    let both = indexed.triple.iter().filter(|&&(a, b, c)| c < 5 && pairs.contains(&(a, b)));
    assert_eq!(model.both.len(), both.collect::<HashSet<_>>().len());
    assert!(!model.only.is_empty());
    Ok(())
}

datalog! {
    #![parallel]
    struct Wide;
    input base(u32, u32, u32);
    input step(u32, u32);
    input closed(u32, u32);
    p(A, B, C) :- base(A, B, C).
    p(D, A, C) :- p(A, B, C), step(B, D), not closed(D, C).
    lost(A, B, C) :- base(A, B, C), not p(A, B, C).
}

#[test]
fn the_rows_of_a_divided_recursion_are_merged_and_can_be_found() -> Result<(), Error> {
    let mut wide = Wide::new();
    wide.base.extend((0..6000).map(|at| (at / 600, at / 60 % 10, at % 60)));
    wide.step.insert((0, 1));
    let model = wide.run_with(Options::new().threads(2))?;
    assert_eq!((model.p.len(), model.lost.len()), (6000, 0));
    Ok(())
}

static WITNESSES: Visits = Visits::new();

datalog! {
    #![parallel]
    struct Watched;
    input n(u32);
    seen(X) :- n(X), if { X % 101 != 0 || WITNESSES.note(X) }.
}

#[test]
fn only_large_joins_leave_the_calling_thread() -> Result<(), Error> {
    for (rows, count) in [(1000, 1), (20_000, 2)] {
        let mut watched = Watched::new();
        watched.n.extend(0..rows);
        let (model, visits) = WITNESSES.during(|| watched.run_with(Options::new().threads(2)));
        assert_eq!(model?.seen.len(), rows as usize);
        let threads: HashSet<ThreadId> = visits.iter().map(|visit| visit.1).collect();
        assert!(threads.contains(&thread::current().id()));
        assert_eq!(threads.len(), count);
    }
    Ok(())
}

datalog! {
    #![parallel]
    struct Asked;
    input edge(u32, u32);
    twice(X, Z) :- edge(X, Y), edge(Y, Z).
    query later(+Low, X) :- twice(X, _), X > Low.
}

/// A worker that waits for other threads runs its pool's next job, which here asks the same query.
#[test]
fn a_query_can_be_asked_from_the_jobs_of_a_pool() {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let mut asked = Asked::new();
        asked.edge.extend((0..40_000).map(|from| (from, from % 7)));
        let ask = |low: u32| asked.later_with(low, Options::new().threads(2)).unwrap().len();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        sender.send(pool.join(|| ask(39_990), || ask(39_995)))
    });
    assert_eq!(receiver.recv_timeout(Duration::from_secs(60)), Ok((9, 4)));
}
