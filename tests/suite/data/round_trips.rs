//! What a model writes, a program reads back.

use std::fs;
use std::net::Ipv4Addr;

use herbrand::{Error, Loader, TableFormat, Term};

herbrand::datalog! {
    struct Mirror;
    input output note(title: String, mark: char, done: bool);
    input output measure(count: u128, offset: i8, ratio: f64);
    input output host(Ipv4Addr);
    input output any(Term, Term);
    input output ready();
}

const TEXTS: [&str; 12] = [
    "",
    " a ",
    "=1+1",
    "'",
    "a\tb",
    "a,b;c",
    "\"q\"",
    "two\nlines\r\n",
    "\\n",
    "# é",
    "007",
    "title",
];

fn filled() -> Mirror {
    let mut program = Mirror::new();
    for (text, mark) in TEXTS.into_iter().zip(" \"\\\n,\té".chars().cycle()) {
        program.note.insert((text.to_owned(), mark, text.len() > 2));
        program.any.insert((Term::string(text), "-f(a,(1,),\"b\",#sup)".parse().unwrap()));
    }
    program.measure.extend([(u128::MAX, i8::MIN, 1e-300), (0, 1, f64::NAN), (7, -1, -2.0)]);
    program.host.insert(Ipv4Addr::new(192, 0, 2, 1));
    program.ready.insert(());
    program
}

#[test]
fn a_printed_model_reads_back_equal() {
    let model = filled().run().unwrap();
    let mut copy = Mirror::new();
    assert_eq!(copy.load_facts(&model.to_string()).unwrap().warnings(), []);
    assert_eq!(copy.run().unwrap(), model);
    assert_eq!(model.note.len(), TEXTS.len());
}

#[test]
fn tables_read_back_equal_in_every_format() {
    let model = filled().run().unwrap();
    for format in
        [TableFormat::Tsv, TableFormat::Csv, TableFormat::Spreadsheet, TableFormat::Souffle]
    {
        let (folder, mut copy) = (tempfile::tempdir().unwrap(), Mirror::new());
        model.write_tables(&folder, format).unwrap();
        let loaded = Loader::new().format(format).load_tables(&mut copy, &folder).unwrap();
        assert_eq!((loaded.warnings(), &copy.run().unwrap()), (&[][..], &model), "{format:?}");
    }
}

#[test]
fn a_failed_load_adds_nothing() {
    let (folder, mut program) = (tempfile::tempdir().unwrap(), Mirror::new());
    filled().run().unwrap().write_tables(&folder, TableFormat::Csv).unwrap();
    fs::write(folder.path().join("host.csv"), "192.0.2.1\nnowhere\n").unwrap();
    let error = program.load_tables(&folder).unwrap_err();
    assert!(error.to_string().contains("host.csv:2:1: expected "), "{error}");
    assert!(matches!(program.load_facts("ready. measure(1, 200, 0)."), Err(Error::Data { .. })));
    assert_eq!(program.run().unwrap().to_string(), "");

    program.load_table("note", folder.path().join("note.csv")).unwrap();
    assert_eq!(program.note.len(), TEXTS.len());
}
