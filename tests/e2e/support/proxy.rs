//! A loopback proxy that cuts, stalls and restores the connections to a database or to Redis.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex};

#[derive(Clone, Copy, Default, PartialEq)]
enum Mode {
    #[default]
    Open,
    Stalled,
    Cut,
}

#[derive(Default)]
struct State {
    mode: Mutex<Mode>,
    changed: Condvar,
    sockets: Mutex<Vec<TcpStream>>,
    /// A connection from before the latest passes nothing on.
    failovers: AtomicUsize,
}

pub struct Proxy {
    /// The URL that it was given, with its own address.
    pub url: String,
    state: Arc<State>,
}

fn pump(state: &State, mut from: TcpStream, mut to: TcpStream) {
    let mut buffer = [0; 16_384];
    let failovers = state.failovers.load(Ordering::SeqCst);
    while let Ok(length @ 1..) = from.read(&mut buffer) {
        drop(state.changed.wait_while(state.mode.lock().unwrap(), |mode| *mode == Mode::Stalled));
        if failovers == state.failovers.load(Ordering::SeqCst) && to.write_all(&buffer[..length]).is_err() {
            break;
        }
    }
    drop(to.shutdown(Shutdown::Both));
}

impl Proxy {
    /// `url` must name its host and port.
    pub fn before(url: &str) -> Self {
        let target = url.split('/').nth(2).unwrap().rsplit('@').next().unwrap().to_owned();
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let proxy =
            Self { url: url.replace(&target, &listener.local_addr().unwrap().to_string()), state: Arc::default() };
        let state = proxy.state.clone();
        std::thread::spawn(move || {
            for client in listener.incoming().flatten() {
                let mode = state.mode.lock().unwrap();
                if *mode == Mode::Cut {
                    continue;
                }
                let server = TcpStream::connect(&target).unwrap();
                for (from, to) in [(&client, &server), (&server, &client)] {
                    let state = state.clone();
                    let from = from.try_clone().unwrap();
                    let to = to.try_clone().unwrap();
                    drop(to.set_nodelay(true));
                    state.sockets.lock().unwrap().push(from.try_clone().unwrap());
                    std::thread::spawn(move || pump(&state, from, to));
                }
            }
        });
        proxy
    }

    fn set(&self, mode: Mode) {
        *self.state.mode.lock().unwrap() = mode;
        self.state.changed.notify_all();
    }

    pub fn cut(&self) {
        self.set(Mode::Cut);
        self.state.sockets.lock().unwrap().drain(..).for_each(|socket| drop(socket.shutdown(Shutdown::Both)));
    }

    pub fn stall(&self) {
        self.set(Mode::Stalled);
    }

    /// The open connections go silent for good, and new ones work.
    pub fn fail_over(&self) {
        self.state.failovers.fetch_add(1, Ordering::SeqCst);
    }

    pub fn restore(&self) {
        self.set(Mode::Open);
    }
}

impl Drop for Proxy {
    fn drop(&mut self) {
        self.cut();
    }
}
