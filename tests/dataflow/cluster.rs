//! The programs that the cluster's tests run. `PROGRAM` picks one.

use std::process::ExitCode;

herbrand::datalog! {
    #![dataflow]
    struct Routes;
    input flight(from: herbrand::Term, to: herbrand::Term, km: u32);
    input stall(marker: String);
    output reach(from: herbrand::Term, to: herbrand::Term);
    output best(from: herbrand::Term, to: herbrand::Term, min km: u32);
    output trips(herbrand::Term, u32);
    output stalled(String);
    #const most = 5000.

    flight(home, city(1), 5).
    reach(X, Y) :- flight(X, Y, _).
    reach(X, Z) :- reach(X, Y), flight(Y, Z, _).
    best(X, Y, K) :- flight(X, Y, K).
    best(X, Z, K + L) :- best(X, Y, K), flight(Y, Z, L).
    trips(from(X), N) :- flight(X, _, _), N = #count { Y : reach(X, Y), not reach(Y, X) }.
    :- flight(X, Y, K), K > most, X != Y.

    // Tells a test that the cluster is at work, and keeps it there.
    stalled(F) :- stall(F), if {
        std::fs::write(F, "").unwrap();
        std::thread::sleep(std::time::Duration::from_secs(600));
        true
    }.
}

herbrand::datalog! {
    #![dataflow]
    struct Other;
    twice(X, X) :- once(X).
}

herbrand::datalog! {
    struct Plain;
    twice(X, X) :- once(X).
}

fn main() -> ExitCode {
    match std::env::var("PROGRAM").unwrap_or_default().as_str() {
        "routes" => herbrand::cli::main::<Routes>(),
        "other" => herbrand::cli::main::<Other>(),
        _ => herbrand::cli::main::<Plain>(),
    }
}
