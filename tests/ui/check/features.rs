herbrand::datalog! {
    #![dataflow]
    struct Live;
    reach(X, Y) :- edge(X, Y).
}

fn main() {
    let _ = Live::new().dataflow();
}
