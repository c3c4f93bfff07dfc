//! `/events/` as a stream.

use std::collections::BTreeSet;

use crate::subscriptions::world;
use crate::support::*;

fn open(server: &Server, headers: &[(&str, &str)]) -> Result<Stream, u16> {
    Stream::open(&format!("{}/events/?event=invest.created", server.url), headers)
}

#[test]
fn each_donation_is_told_though_servers_and_the_client_are_killed_in_turn() {
    let (setup, _state) = world();
    let database = setup.database.clone();
    let ids = 11..35;
    let unpaid: Vec<_> = ids.clone().map(|id| format!("({id}, 'bea', 'cine', 5, -1)")).collect();
    database.run(&format!("INSERT INTO invest (id, user, project, amount, status) VALUES {}", unpaid.join(",")));
    // Every seventh, round and round, reaches each of the 24 once.
    let mut to_pay = (0..24).map(|step| 11 + step * 7 % 24);
    let mut pay_two = || {
        for id in to_pay.by_ref().take(2) {
            database.run(&format!("UPDATE invest SET status = 1 WHERE id = {id}"));
        }
    };
    let mut replicas = [setup.start(), setup.start()];
    let mut cursor = open(&replicas[0], &[]).unwrap().cursor;
    let mut told = Vec::new();
    for round in 0..6 {
        let server = &mut replicas[round % 2];
        let mut stream = open(server, &[("Last-Event-ID", &cursor)]).unwrap();
        pay_two();
        told.push(stream.next_record().unwrap());
        if round % 3 == 2 {
            cursor = std::mem::take(&mut stream.cursor);
            drop(stream);
            pay_two();
        } else {
            server.process.kill();
            pay_two();
            told.extend(std::iter::from_fn(|| stream.next_record()));
            cursor = stream.cursor;
            *server = setup.start();
        }
    }
    let mut stream = open(&replicas[0], &[("Last-Event-ID", &cursor)]).unwrap();
    while told.len() < 24 {
        told.push(stream.next_record().unwrap());
    }
    assert_eq!(told.iter().map(|id| id.as_i64().unwrap()).collect::<BTreeSet<_>>(), ids.collect());
}

#[test]
fn a_stream_spends_one_request_and_ends_with_its_key_or_the_server() {
    let (setup, _state) = crate::keys::guarded();
    let key = crate::keys::add(&setup, "diario", &[]);
    let mut server = setup.start();
    assert_eq!(open(&server, &[]).err(), Some(401));
    let token = format!("Bearer {}", server.get_as(&key, "/login").json()["access_token"].as_str().unwrap());
    let [by_key, by_token, mut of_ana] = [&key, &token, &basic("ana", "key-of-ana")]
        .map(|credentials| open(&server, &[("Authorization", credentials)]).unwrap());
    let mut revoked = [by_key, by_token];
    server.database.donate(11, "cine", 5);
    assert_eq!(revoked.each_mut().map(Stream::next_record), [Some(json!(11)), Some(json!(11))]);
    assert_eq!(server.get_as(&key, "/sdgs/").header("x-ratelimit-remaining"), "99996");

    setup.succeed(&["keys", "revoke", "diario"]);
    for stream in &mut revoked {
        assert_eq!(stream.next_record(), None);
    }
    eventually(|| server.get_as(&key, "/sdgs/").status == 401);
    server.database.donate(12, "cine", 5);
    assert_eq!([of_ana.next_record(), of_ana.next_record()], [Some(json!(11)), Some(json!(12))]);
    assert!(server.process.stop().success() && !server.log().contains("still running"));
}

#[test]
fn a_caller_has_only_so_many_streams_and_one_that_it_has_left_does_not_count() {
    let (setup, _state) = world();
    let server = setup.with("streams_limit", 2).with("max_streams", 4).with("trusted_proxies", "127.0.0.1").start();
    let from = |address: &str| open(&server, &[("X-Forwarded-For", address)]);
    let [first, _second] = [0; 2].map(|_| from("192.0.2.1").unwrap());
    assert_eq!(from("192.0.2.1").err(), Some(429));
    drop(first);
    let _others = ["192.0.2.1", "192.0.2.2", "192.0.2.2"].map(|address| from(address).unwrap());
    assert_eq!(from("192.0.2.3").err(), Some(503));
}
