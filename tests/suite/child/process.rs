//! Starts a binary, and collects what it has to say.

use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

/// Far longer than anything takes. It only keeps a fault from hanging the tests.
pub const PATIENCE: Duration = Duration::from_secs(120);

#[derive(Debug)]
pub struct Outcome {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    /// Standard output, of a run that gave an answer and had nothing else to say.
    #[track_caller]
    pub fn answer(&self) -> &str {
        assert_eq!((self.status, &*self.stderr), (0, ""), "{self:#?}");
        &self.stdout
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:#?}"))
    }

    #[track_caller]
    pub fn assert(&self, status: i32, words_in_stderr: &[&str]) -> &Self {
        let says_all = words_in_stderr.iter().all(|word| self.stderr.contains(word));
        assert!(self.status == status && says_all, "not {status}, {words_in_stderr:?}: {self:#?}");
        self
    }
}

pub fn command(binary: &str, name: &str, flags: &str) -> Command {
    let mut command = Command::new(binary);
    command.env("PROGRAM", name).args(flags.split_whitespace());
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn start(command: &mut Command, input: &str) -> Child {
    let mut child = command.spawn().unwrap();
    // A child that refuses its arguments never reads this.
    _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    child
}

pub fn finish(mut child: Child) -> Outcome {
    let outputs = [drain(child.stdout.take()), drain(child.stderr.take())];
    let [stdout, stderr] = outputs.map(|output| {
        output.recv_timeout(PATIENCE).unwrap_or_else(|_| {
            _ = child.kill();
            panic!("the child hangs")
        })
    });
    let status = child.wait().unwrap().code().expect("no signal ends the child");
    Outcome { status, stdout, stderr }
}

fn drain(pipe: Option<impl Read + Send + 'static>) -> mpsc::Receiver<String> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let text = pipe.map(|pipe| std::io::read_to_string(pipe).unwrap());
        sender.send(text.unwrap_or_default())
    });
    receiver
}
