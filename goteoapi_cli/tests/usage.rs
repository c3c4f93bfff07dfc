//! The binary's usage. Having this test also makes `cargo test` build the binary that the end-to-end tests start.

use std::process::Command;

#[test]
fn help_and_completions_name_every_command() {
    for arguments in [&["--help"][..], &["completions", "bash"], &["completions", "zsh"], &["completions", "fish"]] {
        let output = Command::new(env!("CARGO_BIN_EXE_goteoapi")).args(arguments).output().unwrap();
        let text = String::from_utf8(output.stdout).unwrap();
        for command in
            ["serve", "runserver", "check", "demo", "snapshot", "hash-password", "clearcache", "renewcache", "crontab"]
        {
            assert!(text.contains(command), "{arguments:?} lacks {command}");
        }
    }
}
