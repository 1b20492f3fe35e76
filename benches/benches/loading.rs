//! How fast facts load, in bytes of input a second. Two sizes show that the time is linear.

use std::fmt::Write;
use std::fs;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use fastrand::Rng;
use herbrand::{Loaded, Term};

herbrand::datalog! {
    struct Data;

    input edge(u32, u32);
    input flight(String, String, u32);
    input triple(Term, Term, Term);
}

const ROWS: [u64; 2] = [100_000, 1_000_000];

/// Each workload is one line, whose `N`s become numbers below 100,000 and `S`s below 1,000.
const FACTS: [(&str, &str); 4] = [
    ("integers", "edge(N,N)."),
    ("strings", r#"flight(cityS,"Port S",N)."#),
    ("constants", "triple(nodeN,linkS,nodeN)."),
    ("functions", "triple(at(S,S),linkS,N)."),
];

const TABLES: [(&str, &str); 2] =
    [("edge.tsv", "N\tN"), ("flight.csv", "cityS,\"Town S, east\",N")];

fn generate(pattern: &str, rows: u64) -> String {
    let mut random = Rng::with_seed(1);
    let mut text = String::new();
    for _ in 0..rows {
        for character in pattern.chars().chain(['\n']) {
            match character {
                'N' => write!(text, "{}", random.u32(..100_000)).unwrap(),
                'S' => write!(text, "{}", random.u32(..1_000)).unwrap(),
                _ => text.push(character),
            }
        }
    }
    text
}

fn measure(
    criterion: &mut Criterion,
    name: &str,
    bytes: usize,
    rows: u64,
    load: impl Fn(&mut Data) -> Loaded,
) {
    assert_eq!(load(&mut Data::new()).facts(), rows);
    let mut group = criterion.benchmark_group("loading");
    group.sample_size(10).throughput(Throughput::BytesDecimal(bytes as u64));
    group.bench_function(BenchmarkId::new(name, rows), |bencher| {
        bencher.iter_batched_ref(Data::new, &load, criterion::BatchSize::PerIteration);
    });
}

fn fact_text(criterion: &mut Criterion) {
    for (name, pattern) in FACTS {
        for rows in ROWS {
            let text = generate(pattern, rows);
            measure(criterion, name, text.len(), rows, |data| data.load_facts(&text).unwrap());
        }
    }
}

fn tables(criterion: &mut Criterion) {
    for (name, pattern) in TABLES {
        let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        let (relation, _) = name.split_once('.').unwrap();
        for rows in ROWS {
            let text = generate(pattern, rows);
            fs::write(&path, &text).unwrap();
            measure(criterion, name, text.len(), rows, |data| {
                data.load_table(relation, &path).unwrap()
            });
        }
        fs::remove_file(path).unwrap();
    }
}

criterion_group!(benches, fact_text, tables);
criterion_main!(benches);
