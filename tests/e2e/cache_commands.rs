//! `clearcache`, `renewcache` and `crontab`.

use std::os::unix::fs::PermissionsExt;

use crate::cache::cached;
use crate::support::*;

#[test]
fn with_the_in_process_cache_the_commands_explain_themselves() {
    let setup = cached();
    for arguments in [&["clearcache"][..], &["renewcache", "--execute"], &["crontab", "--install"]] {
        assert!(setup.succeed(arguments).contains("in-process"), "{arguments:?}");
    }
}

#[test]
#[ignore = "needs Redis"]
fn clearcache_removes_only_cached_answers() {
    let redis = Redis::single();
    let setup = cached().on(&redis);
    let bystander = format!("{}cache:of-someone-else", redis.prefix);
    let server = setup.start();
    server.json("/calls/");
    redis.ask::<()>(&["SET", &bystander, "1"]);
    assert!(setup.succeed(&["clearcache"]).contains("Removed 1 "));
    assert_eq!(redis.keys(""), [bystander]);
    assert_eq!(server.get("/calls/").header("x-cache"), "miss");
}

#[test]
#[ignore = "needs Redis"]
fn renewcache_recomputes_what_is_due_and_survives_a_failure() {
    let redis = Redis::single();
    let setup = cached().on(&redis).with("auth_enabled", true);
    let server = setup.start();
    let get = |path| server.get_as(&basic("ana", "key-of-ana"), path).ok();
    for path in ["/reports/money/", "/projects/radio", "/calls/?to_date=2020", "/licenses/"] {
        get(path);
    }
    let index = redis.keys("cache:").into_iter().find(|key| key.ends_with("index}")).unwrap();
    redis.ask::<()>(&["ZADD", &index, "1000", "/licenses/"]);
    let due = setup.succeed(&["renewcache"]);
    assert!(due.contains("/reports/money/") && due.contains("2 to renew"), "{due}");
    assert!(setup.succeed(&["renewcache", "--force"]).contains("/calls/?to_date=2020-12-31"));

    server.database.run("UPDATE project SET status = 1 WHERE id = 'radio'").donate(11, "cine", 25);
    let lock = format!("{}renewing", redis.prefix);
    redis.ask::<()>(&["SET", &lock, "another run"]);
    assert!(setup.succeed(&["renewcache", "-e"]).contains("Another renewcache is running"));
    redis.ask::<()>(&["DEL", &lock]);
    let report = setup.fail(&["renewcache", "-e"]);
    assert!(report.contains("/projects/radio: 404") && report.contains("Renewed 1 "), "{report}");
    eventually(|| get("/reports/money/").json()["pledged"] == 400);
    assert_eq!((redis.ask::<u32>(&["ZCARD", &index]), redis.keys("renewing").len()), (2, 0));
}

#[test]
fn crontab_can_be_repeated_and_keeps_other_lines() {
    let setup = Database::blank().setup().with("cache_type", "");
    let folder = setup.database.file("");
    let table = setup.database.file("table");
    // A stand-in, so that the tester's own crontab is never touched.
    let script = "#!/bin/sh\nif [ \"$1\" = -l ]; then [ -e broken ] && exit 1; cat table 2>/dev/null || { echo no crontab for you >&2; exit 1; }; else cat >table; fi\n";
    std::fs::write(folder.join("crontab"), script).unwrap();
    std::fs::set_permissions(folder.join("crontab"), std::fs::Permissions::from_mode(0o755)).unwrap();
    std::fs::write(folder.join("it's 100%.toml"), "redis_url = 'redis://127.0.0.1:1'").unwrap();
    let run = |flags: &[&str]| {
        let mut command = setup.command(&[&["crontab", "--config", "it's 100%.toml"], flags].concat());
        let output = command.env("PATH", format!("{}:/usr/bin:/bin", folder.display())).output().unwrap();
        (output.status.success(), String::from_utf8(output.stdout).unwrap())
    };
    assert!(run(&[]).1.contains("not installed"));
    let mine = "MAILTO=me\n0 3 * * * backup # goteoapi\n";
    std::fs::write(&table, mine.trim_end()).unwrap();
    assert!(run(&["-i"]).0 && run(&["--install"]).0 && run(&[]).1.contains("renewcache"));
    let text = std::fs::read_to_string(&table).unwrap();
    assert!(
        text.starts_with(mine)
            && text.matches("renewcache --execute").count() == 1
            && text.contains(r"it'\''s 100\%.toml"),
        "{text}"
    );
    assert!(run(&["-r"]).0 && run(&["--remove"]).0);
    std::fs::write(folder.join("broken"), "").unwrap();
    assert!(!run(&["-i"]).0);
    assert_eq!(std::fs::read_to_string(&table).unwrap(), mine);
}
