//! Limits stop several threads about where they stop one.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use herbrand::{Error, Limit, Limits, Options, datalog};

fn on(threads: usize, limits: Limits) -> Options {
    Options::new().threads(threads).limits(limits)
}

#[test]
fn limits_hold_on_every_thread() {
    let error = super::analyses().run_with(on(2, Limits::new().tuples(40_000))).unwrap_err();
    assert!(
        matches!(error, Error::Limit { limit: Limit::Tuples(_), rule: Some(_), .. }),
        "{error}"
    );
}

datalog! {
    #![parallel]
    struct Sampled;
    input base(u32, u32);
    input next(u32, u32);
    input kill(u32, u32);
    p(X, V) :- base(X, V).
    p(Y, V) :- p(X, V), next(X, Y), not kill(Y, V).
}

#[test]
fn a_sample_does_not_count_what_is_known() -> Result<(), Error> {
    let mut sampled = Sampled::new();
    sampled.base.extend((0..5000).map(|node| (node, 0)));
    sampled.next.extend((1..5000).map(|node| (node - 1, node)));
    assert_eq!(sampled.run_with(on(2, Limits::new().tuples(5000)))?.p.len(), 5000);
    Ok(())
}

static INSTANCES: AtomicUsize = AtomicUsize::new(0);

datalog! {
    #![parallel]
    struct Sent;
    input start(u32);
    input step(u32, u32);
    input n(u32);
    s(X) :- start(X).
    s(X) :- p(_, _, X), start(X).
    p(A, B, Y) :- s(X), step(X, Y), n(A), n(B), if { INSTANCES.fetch_add(1, Relaxed) as u32 != !(A + B) }.
}

#[test]
fn tuples_for_other_threads_count_before_they_arrive() {
    let mut sent = Sent::new();
    sent.start.extend(0..5000);
    sent.step.insert((0, 4999));
    sent.n.extend(0..500);
    let outcome = sent.run_with(on(2, Limits::new().tuples(6000)));
    assert!(matches!(outcome, Err(Error::Limit { limit: Limit::Tuples(_), .. })));
    assert!((1000..5000).contains(&INSTANCES.load(Relaxed)));
}

datalog! {
    #![parallel]
    struct Viewed;
    input base(u32, u32);
    input e(u32, u32);
    input f(u32, u32);
    p(Y, V) :- base(Y, V).
    p(Z, V) :- p(Y, V), e(Y, Z).
    p(Z, V) :- p(A, V), p(B, V), f(A, B), f(B, Z).
}

#[test]
fn the_memory_of_shards_adds_up_to_about_that_of_the_whole() {
    let mut viewed = Viewed::new();
    viewed.base.extend((0..16_384).map(|value| (0, value)));
    viewed.e.extend((0..1000).map(|node| (node, node + 1)));
    viewed.f.insert((2000, 2001));
    for threads in [1, 2, 8] {
        assert!(viewed.run_with(on(threads, Limits::new().memory(5_000_000))).is_ok(), "{threads}");
        let outcome = viewed.run_with(on(threads, Limits::new().memory(1_500_000)));
        assert!(matches!(outcome, Err(Error::Limit { limit: Limit::Memory(_), .. })), "{threads}");
    }
}

#[test]
fn one_shard_that_grows_is_not_counted_for_all() -> Result<(), Error> {
    let mut sampled = Sampled::new();
    sampled.base.extend((1..4500).map(|value| (0, value)).chain([(1, 0)]));
    sampled.next.extend((1..20_000).map(|node| (node, node + 1)));
    for threads in [1, 16] {
        assert_eq!(sampled.run_with(on(threads, Limits::new().memory(3_000_000)))?.p.len(), 24_499);
    }
    Ok(())
}
