//! The Markdown tables.

use std::time::Duration;

use herbrand_benches::{Engine, Group};

use crate::Row;
use crate::child::Measurement;

pub fn print(rows: &[Row], timeout: Duration) {
    let over = format!("over {} s", timeout.as_secs());
    let entered =
        |row: &Row, engine| row.results.iter().any(|(entrant, _)| entrant.engine == engine);
    let columns: Vec<_> = Engine::ALL
        .into_iter()
        .filter(|&engine| engine != Engine::Variant && rows.iter().any(|row| entered(row, engine)))
        .collect();
    let names: String = columns.iter().map(|engine| format!(" {} |", engine.name())).collect();
    println!("| workload | rows derived |{names} best peer / herbrand |");
    println!("| --- | --- |{}", " ---: |".repeat(columns.len() + 1));
    for group in rows.chunk_by(|one, other| one.workload.group == other.workload.group) {
        for row in group {
            let cell = |&engine: &Engine| match row.best(engine) {
                Some(best) => format!(" {} |", cost(best)),
                None if entered(row, engine) => format!(" {over} |"),
                None => " |".to_owned(),
            };
            let cells: String = columns.iter().map(cell).collect();
            let speedup = speedup(row).map(figure).unwrap_or_default();
            println!("| {} | {} |{cells} {speedup} |", row.workload.name, sizes(row));
        }
        if let Some(mean) = geometric_mean(group.iter().map(speedup)) {
            let (name, gap) = (group[0].workload.group.name(), " |".repeat(columns.len() + 1));
            println!("| **{name}: geometric mean** |{gap} **{}** |", figure(mean));
        }
    }
    print_chart(rows);
    if rows.iter().any(|row| entered(row, Engine::Variant)) {
        print_variants(rows, &over);
    }
}

/// Each speed-up as a bar, on a logarithmic scale.
fn print_chart(rows: &[Row]) {
    const BLOCKS_PER_TENFOLD: f64 = 12.0;
    let bars: Vec<_> =
        rows.iter().filter_map(|row| Some((&row.workload.name, speedup(row)?))).collect();
    let Some(width) = bars.iter().map(|(name, _)| name.len()).max() else { return };
    println!("\n```text");
    for (name, ratio) in bars {
        let length = (ratio.log10().abs() * BLOCKS_PER_TENFOLD).round() as usize;
        let bar = if ratio < 1.0 { "░" } else { "█" }.repeat(length);
        println!("{name:width$} |{bar} {}", figure(ratio));
    }
    println!("```");
}

fn print_variants(rows: &[Row], over: &str) {
    println!("\n| workload | variant | herbrand | variant / as written |");
    println!("| --- | --- | ---: | ---: |");
    for row in rows {
        for (entrant, result) in row.results.iter().filter(|(e, _)| e.engine == Engine::Variant) {
            let cell = result.as_ref().map_or(over.to_owned(), cost);
            let slowdown = result.as_ref().zip(row.best(Engine::Herbrand));
            let slowdown = slowdown.map(|(own, base)| figure(own.time.div_duration_f64(base.time)));
            let (name, slowdown) = (&row.workload.name, slowdown.unwrap_or_default());
            println!("| {name} | {} | {cell} | {slowdown} |", entrant.form);
        }
    }
}

/// Of two or more ratios, and only if none is missing, as that would mislead.
pub fn geometric_mean(ratios: impl ExactSizeIterator<Item = Option<f64>>) -> Option<f64> {
    let count = ratios.len();
    let sum: f64 = ratios.map(|ratio| ratio.map(f64::ln)).sum::<Option<_>>()?;
    (count > 1).then(|| (sum / count as f64).exp())
}

fn speedup(row: &Row) -> Option<f64> {
    // What an embedded query replaces is plain Rust.
    let peers: &[_] =
        if row.workload.group == Group::Query { &[Engine::Search] } else { &Engine::PEERS };
    let peer = peers.iter().filter_map(|&peer| Some(row.best(peer)?.time)).min()?;
    Some(peer.div_duration_f64(row.best(Engine::Herbrand)?.time))
}

fn sizes(row: &Row) -> String {
    let outputs = row.measured().take(1).flat_map(|(_, measurement)| &measurement.outputs);
    let sizes: Vec<_> =
        outputs.map(|output| format!("{} {}", output.relation, output.rows)).collect();
    sizes.join(", ")
}

/// The time, and the peak memory where it is known.
pub fn cost(measurement: &Measurement) -> String {
    let memory = measurement.peak_bytes.map(|bytes| format!(", {:.0} MB", bytes as f64 / 1e6));
    time(measurement.time) + &memory.unwrap_or_default()
}

pub fn time(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds @ 1.0.. => format!("{} s", figure(seconds)),
        seconds @ 1e-3.. => format!("{} ms", figure(seconds * 1e3)),
        seconds => format!("{} µs", figure(seconds * 1e6)),
    }
}

/// About three significant digits.
pub fn figure(value: f64) -> String {
    let decimals =
        usize::from(value < 100.0) + usize::from(value < 10.0) + 2 * usize::from(value < 0.1);
    format!("{value:.decimals$}")
}
