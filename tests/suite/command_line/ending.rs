//! Limits, Ctrl-C, closed pipes and the progress line.

use std::io::{BufRead, BufReader};

use crate::child::{finish, program, run, start};

#[test]
fn a_timeout_names_the_rule() {
    let outcome = run("endless", "--timeout 1", "kind(search).");
    outcome.assert(1, &["error: the time limit was reached in the rule `found :-", "endless.rs:"]);
    assert_eq!(outcome.stdout, "% UNKNOWN\n");
    assert_eq!(outcome.stderr.lines().count(), 1, "a pipe gets no progress line");
}

#[test]
fn the_memory_limit_holds_in_runs_and_in_grounding() {
    let message = "error: the memory limit of 20M was reached in the rule";
    run("endless", "--max-memory 20M", "kind(terms).").assert(1, &[message, "term(s(T))"]);
    run("guesses", "--max-memory 20M --ground", "size(500).").assert(1, &[message, ":- p(A)"]);
    run("game", "--max-memory 20M", "move(1..99999, 1..99999).").assert(1, &["limit of 20M"]);
    assert_eq!(run("endless", "--max-memory 20M --timeout 1e99 -q", "").answer(), "% small/1: 3\n");
}

#[test]
fn a_timeout_ends_what_never_checks_it() {
    let sleeper = start(&mut program("endless", "--timeout 1 -"), "kind(sleep).");
    let reader = program("routes", "--timeout 1 -").spawn().unwrap();
    assert!(reader.stdin.is_some(), "its input stays open");
    finish(sleeper).assert(1, &["the time limit was reached in the rule `slept(A)"]);
    finish(reader).assert(1, &["the time limit was reached"]);
}

#[test]
fn a_timeout_leaves_whole_json_with_the_count_so_far() {
    let outcome = run("colouring", "--json -q -n 0 --timeout 2", "node(1..50).");
    let report = outcome.assert(1, &["time limit"]).json();
    assert_eq!((&report["Result"], &report["TIME LIMIT"]), (&"SATISFIABLE".into(), &1.into()));
    assert!(report["Models"]["Number"].as_u64().unwrap() > 0 && report["Models"]["More"] == "yes");
}

#[test]
fn a_timeout_prints_the_best_so_far_as_not_proved() {
    let outcome = run("pigeons", "-c holes=16 --timeout 2", "");
    let text = &outcome.assert(1, &["time limit"]).stdout;
    assert!(text.starts_with("% Answer: 1\n") && text.contains("% SATISFIABLE\n"), "{text}");
    let cost = 17 - text.matches("sits(").count();
    assert!(text.ends_with(&format!("% Optimization: {cost} (not proved optimal)\n")), "{text}");
}

#[test]
fn a_closed_pipe_ends_the_search_quietly() {
    for flags in ["- -n 0", "- -n 0 --json"] {
        let mut child = start(&mut program("colouring", flags), "node(1..50).");
        BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        assert_eq!(finish(child).answer(), "");
    }
}

#[cfg(unix)]
mod unix {
    use std::fs::File;
    use std::io::Read;
    use std::process::{Child, Command};

    use nix::pty::{Winsize, openpty};
    use nix::sys::signal::{Signal, kill};
    use nix::unistd::Pid;

    use super::*;
    use crate::child::PATIENCE;

    /// A background job ignores Ctrl-C, and so would its children. They inherit no handler.
    fn start(command: &mut Command, input: &str) -> Child {
        _ = ctrlc::set_handler(|| std::process::exit(130));
        super::start(command, input)
    }

    fn interrupt(child: &Child) {
        kill(Pid::from_raw(child.id().try_into().unwrap()), Signal::SIGINT).unwrap();
    }

    #[test]
    fn ctrl_c_leaves_whole_json_with_the_best_so_far() {
        let mut child = start(&mut program("pigeons", "-c holes=16 --improving --json"), "");
        let mut first = [0];
        child.stdout.as_mut().unwrap().read_exact(&mut first).unwrap();
        interrupt(&child);
        let mut outcome = finish(child);
        outcome.stdout.insert(0, first[0].into());
        let report = outcome.assert(1, &["error: the run was cancelled"]).json();
        let best = report["Call"][0]["Witnesses"].as_array().unwrap().last().unwrap();
        assert_eq!(report["Models"]["Costs"], best["Costs"]);
        assert!(report["Models"]["Optimum"] == "no" && report["INTERRUPTED"] == 1, "{report}");
    }

    #[test]
    fn ctrl_c_cuts_a_long_listing_short() {
        let mut child = start(&mut program("game", "- --well-founded"), "move(1..200000, end).");
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        interrupt(&child);
        let outcome = finish(child);
        assert!(outcome.status == 1 && outcome.stderr == "error: the run was cancelled\n");
        assert!(!outcome.stdout.contains("wins(200000)"));
    }

    #[test]
    fn a_terminal_shows_progress_until_ctrl_c() {
        let size = Winsize { ws_row: 24, ws_col: 200, ws_xpixel: 0, ws_ypixel: 0 };
        let terminal = openpty(&size, None).unwrap();
        let mut command = program("endless", &format!("- --timeout {}", PATIENCE.as_secs()));
        let child = start(command.stderr(terminal.slave).env("TERM", "xterm"), "kind(search).");
        drop(command);
        let (mut screen, mut shown) = (File::from(terminal.master), String::new());
        let mut wait_for = |text: &str| {
            while !shown.contains(text) {
                let mut chunk = [0; 4096];
                let read = screen.read(&mut chunk).unwrap_or(0);
                assert!(read > 0, "no {text:?} in {shown:?}");
                shown += &String::from_utf8_lossy(&chunk[..read]);
            }
        };
        wait_for(" tuples, found :- ");
        interrupt(&child);
        let erase_line = "\x1b[2K";
        wait_for(&format!("{erase_line}error: the run was cancelled in the rule `found"));
        assert_eq!(finish(child).assert(1, &[]).stdout, "% UNKNOWN\n");
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_full_disk_is_an_error() {
        let full = File::options().write(true).open("/dev/full").unwrap();
        let child = start(program("routes", "-").stdout(full), "flight(a, b, 1).");
        finish(child).assert(1, &["cannot write to standard output"]);
    }
}
