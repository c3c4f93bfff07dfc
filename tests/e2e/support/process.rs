//! A process that a test starts, and that ends with the test.

use std::process::{Child, Command, ExitStatus};

use rustix::process::{Pid, Signal, kill_process};

pub struct Process(pub Child);

/// A loopback port for a program that cannot choose one itself. It lies below the range that the system hands out.
pub fn free_port() -> u16 {
    std::iter::repeat_with(|| rand::random_range(12_000..20_000))
        .find(|&port| std::net::TcpListener::bind(("127.0.0.1", port)).is_ok())
        .unwrap()
}

impl Process {
    pub fn start(command: &mut Command) -> Self {
        Self(command.spawn().unwrap_or_else(|cause| panic!("cannot run {:?}: {cause}", command.get_program())))
    }

    /// Starts a program, and waits until it listens.
    pub fn listening(command: &mut Command, port: u16) -> Self {
        let process = Self::start(command.stdout(std::process::Stdio::null()));
        super::eventually(|| std::net::TcpStream::connect(("127.0.0.1", port)).is_ok());
        process
    }

    pub fn ask_to_stop(&mut self) {
        if self.0.try_wait().unwrap().is_none() {
            kill_process(Pid::from_child(&self.0), Signal::TERM).unwrap();
        }
    }

    pub fn hang_up(&self) {
        kill_process(Pid::from_child(&self.0), Signal::HUP).unwrap();
    }

    /// SIGTERM.
    pub fn stop(&mut self) -> ExitStatus {
        self.ask_to_stop();
        self.0.wait().unwrap()
    }

    /// SIGKILL.
    pub fn kill(&mut self) {
        self.0.kill().unwrap();
        self.0.wait().unwrap();
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.stop();
    }
}
