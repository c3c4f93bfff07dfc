//! Requests that are too large or too slow.

use crate::support::*;

#[test]
fn what_is_too_large_is_refused_with_its_cause() {
    let server = village();
    let refusal = |call: Call| {
        let answer = call.send();
        (answer.status, answer.json()["message"].to_string())
    };
    let values = |count| (0..count).map(|number: u32| number.to_string()).collect::<Vec<_>>().join(",");
    for (call, status, cause) in [
        (server.call("GET", &format!("/projects/?node={}", "x".repeat(17_000))), 414, "URL is longer than 16384"),
        (server.call("GET", "/projects/").header("X-Big", &"x".repeat(17_000)), 431, "headers are longer than 16384"),
        (server.call("GET", "/projects/").body("x".repeat(66_000)), 413, "longer than 65536"),
        (server.call("GET", "/projects/").body(format!("{{\"x\": {}}}", "[".repeat(5000))), 400, "recursion limit"),
        (server.call("GET", &format!("/projects/?category={}", values(101))), 400, "the most is 100"),
        (server.call("GET", &format!("/projects/?q={}", values(129))), 400, "the most is 128"),
    ] {
        let (actual, message) = refusal(call);
        assert!(actual == status && message.contains(cause), "{actual} {message}");
    }
    assert_eq!(server.ids(&format!("/projects/?category={}&page=99999999999999999999", values(100))), "");
    let chunk = format!("11170\r\n{}\r\n0\r\n\r\n", "x".repeat(70_000));
    assert!(
        server
            .raw(&format!(
                "GET /projects/ HTTP/1.1\r\nHost: x\r\nConnection: close\r\nTransfer-Encoding: chunked\r\n\r\n{chunk}"
            ))
            .starts_with("HTTP/1.1 413")
    );
}

#[test]
fn a_slow_client_is_dropped_and_frees_its_connection() {
    let server = Database::village().setup().with("client_timeout", 0.5).with("max_connections", 1).start();
    assert!(!server.raw("GET /projects/ HTTP/1.1\r\nHost: x\r\n").contains("200 OK"));
    assert!(
        server.raw("GET /projects/ HTTP/1.1\r\nHost: x\r\nContent-Length: 10\r\n\r\nab").contains("came too slowly")
    );
    // Asks for far more than the socket's buffers hold, and never reads.
    let mut deaf = std::net::TcpStream::connect(server.address()).unwrap();
    std::io::Write::write_all(&mut deaf, "GET /apidocs/index.html HTTP/1.1\r\nHost: x\r\n\r\n".repeat(100).as_bytes())
        .unwrap();
    assert_eq!(server.ids("/calls/"), "c1");
}

#[test]
fn a_client_that_reads_an_export_slowly_but_steadily_gets_all_of_it() {
    use std::io::{Read, Write};
    let server = Database::demo(0.04).setup().with("client_timeout", 3).start();
    let mut stream = std::net::TcpStream::connect(server.address()).unwrap();
    stream
        .write_all(b"GET /invests/?limit=all&format=geojson HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n")
        .unwrap();
    // At 200 KB/s, a full send buffer of 4 MB would not ask for more within the timeout.
    for _ in 0..100 {
        stream.read_exact(&mut [0; 20_000]).unwrap();
        std::thread::sleep(std::time::Duration::from_millis(100));
    }
    let mut rest = Vec::new();
    stream.read_to_end(&mut rest).unwrap();
    assert!(rest.len() > 5_000_000 && rest.ends_with(b"]}\n\r\n0\r\n\r\n"), "{} bytes more", rest.len());
}
