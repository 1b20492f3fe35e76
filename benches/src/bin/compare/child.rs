//! One measurement in a process of its own, so that its peak memory is its own and it can be stopped.
//!
//! The child prints one line: nanoseconds, peak bytes or 0, and each output's name, rows and
//! fingerprint.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, io, thread};

use herbrand_benches::{Output, Trial};

pub struct Measurement {
    pub time: Duration,
    pub peak_bytes: Option<u64>,
    pub outputs: Vec<Output>,
    /// From start to exit.
    pub process_time: Duration,
}

pub fn serve(job: impl FnOnce(&mut Trial), repeat: Duration) {
    let mut trial = Trial::new(1, repeat);
    job(&mut trial);
    print!("{} {}", trial.fastest.as_nanos(), trial.peak_bytes.unwrap_or(0));
    for Output { relation, rows, fingerprint } in trial.outputs {
        print!(" {relation} {rows} {fingerprint}");
    }
    println!();
}

/// This command again, for one of its jobs.
pub fn command(job: usize) -> io::Result<Command> {
    let mut command = Command::new(env::current_exe()?);
    command.arg(format!("--child={job}")).args(env::args_os().skip(1));
    Ok(command)
}

/// Gives `None` if the child takes over `limit`.
pub fn run(mut command: Command, limit: Duration) -> io::Result<Option<Measurement>> {
    let start = Instant::now();
    let mut child = command.stdout(Stdio::piped()).spawn()?;
    while child.try_wait()?.is_none() {
        if start.elapsed() > limit {
            child.kill()?;
            return child.wait().map(|_| None);
        }
        thread::sleep(Duration::from_millis(20));
    }
    let output = child.wait_with_output()?;
    match parse(&String::from_utf8_lossy(&output.stdout), start.elapsed()) {
        Some(measurement) if output.status.success() => Ok(Some(measurement)),
        _ => Err(io::Error::other(format!("the process failed ({})", output.status))),
    }
}

fn parse(line: &str, process_time: Duration) -> Option<Measurement> {
    let words: Vec<_> = line.split_whitespace().collect();
    let ([nanoseconds, peak], outputs) = words.split_first_chunk()?;
    let output = |[relation, rows, fingerprint]: &[&str; 3]| {
        let (rows, fingerprint) = (rows.parse().ok()?, fingerprint.parse().ok()?);
        Some(Output { relation: (*relation).to_owned(), rows, fingerprint })
    };
    Some(Measurement {
        time: Duration::from_nanos(nanoseconds.parse().ok()?),
        peak_bytes: peak.parse().ok().filter(|&bytes| bytes > 0),
        outputs: outputs.as_chunks().0.iter().map(output).collect::<Option<_>>()?,
        process_time,
    })
}
