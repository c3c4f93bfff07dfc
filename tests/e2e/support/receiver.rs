//! A subscriber's callback on loopback. It echoes challenges and records events.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Condvar, Mutex};

use serde_json::Value;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Mood {
    #[default]
    Willing,
    /// Answers 500 to everything.
    Failing,
    /// Answers 410.
    Gone,
    /// Answers 429, and asks for an hour's rest.
    Busy,
    /// Takes an event, and does not answer until the mood changes.
    Hanging,
    /// Answers with the request's whole body.
    Parroting,
}

#[derive(Default)]
struct State {
    mood: Mutex<Mood>,
    changed: Condvar,
    /// Every attempt, with whether it was accepted.
    attempts: Mutex<Vec<(Value, bool)>>,
}

pub struct Receiver {
    pub url: String,
    state: Arc<State>,
}

fn answer(state: &State, mut stream: TcpStream) -> Option<()> {
    let mut reader = BufReader::new(&stream);
    let head: Vec<String> = (&mut reader).lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    let header = |name: &str| head.iter().find_map(|line| line.strip_prefix(name));
    let mut bytes = vec![0; header("content-length: ")?.parse().ok()?];
    reader.read_exact(&mut bytes).ok()?;
    let mut body: Value = serde_json::from_slice(&bytes).ok()?;
    let mood = *state.mood.lock().unwrap();
    let text = if mood == Mood::Parroting {
        body.to_string()
    } else {
        body["challenge"].as_str().unwrap_or_default().to_owned()
    };
    if body["challenge"].is_null() {
        body["webhook-id"] = header("webhook-id: ").into();
        state.attempts.lock().unwrap().push((body, mood == Mood::Willing));
    }
    drop(state.changed.wait_while(state.mood.lock().unwrap(), |mood| *mood == Mood::Hanging));
    let status = match mood {
        Mood::Failing => "500 Internal Server Error",
        Mood::Gone => "410 Gone",
        Mood::Busy => "429 Too Many Requests\r\nRetry-After: 3600",
        _ => "200 OK",
    };
    write!(stream, "HTTP/1.1 {status}\r\nContent-Length: {}\r\nConnection: close\r\n\r\n{text}", text.len()).ok()
}

impl Receiver {
    pub fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let receiver = Self { url: format!("http://{}/hook", listener.local_addr().unwrap()), state: Arc::default() };
        let state = receiver.state.clone();
        std::thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let state = state.clone();
                std::thread::spawn(move || answer(&state, stream));
            }
        });
        receiver
    }

    pub fn turn(&self, mood: Mood) {
        *self.state.mood.lock().unwrap() = mood;
        self.state.changed.notify_all();
    }

    pub fn attempts(&self) -> Vec<Value> {
        self.state.attempts.lock().unwrap().iter().map(|(event, _)| event.clone()).collect()
    }

    /// Waits for as many accepted events as `expected` has ids, and asserts that those are their records.
    #[track_caller]
    pub fn expect(&self, expected: &str) {
        let id = |event: &Value| event["data"]["id"].to_string().replace('"', "");
        let accepted = || {
            self.state
                .attempts
                .lock()
                .unwrap()
                .iter()
                .filter(|(_, is_accepted)| *is_accepted)
                .map(|(event, _)| id(event))
                .collect::<Vec<_>>()
        };
        super::eventually(|| accepted().len() >= expected.split(' ').count());
        assert_eq!(accepted().join(" "), expected);
    }
}
