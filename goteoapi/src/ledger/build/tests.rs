use super::*;
use crate::ledger::DonationStatus;
use crate::ledger::facts::{About, DonationFact, LocationFact, MessageFact, UserFact};
use crate::model::calendar::Day;
use crate::settings::SettingsReader;

const TODAY: &str = "2024-06-15";

/// Facts that a test writes down one by one.
struct Story(Facts);

fn settings() -> Settings {
    Settings::load(SettingsReader::default(), &mut [], None).unwrap()
}

impl Story {
    fn new() -> Self {
        let mut facts = Facts::empty(&settings());
        facts.marks_detected_places = true;
        Self(facts)
    }

    fn name(&self, text: &str) -> Name {
        self.0.dictionary.lock().names.add(text)
    }

    fn user(&mut self, id: &str, signed_up: &str) -> &mut Self {
        let title = self.0.dictionary.lock().vocabulary.add_title(id);
        let id = self.name(id);
        let created = Day::new(signed_up.parse().unwrap());
        self.0.users.push(UserFact { id, is_active: true, is_hidden: false, node: None, created, title });
        let location =
            LocationFact { is_locable: true, latitude: 41.38879, longitude: 2.15899, ..LocationFact::default() };
        self.0.user_locations.push(About { record: id, value: location });
        self
    }

    fn gives(&mut self, user: &str, is_anonymous: bool) -> &mut Self {
        self.gives_to(Some("huerto"), user, is_anonymous)
    }

    fn gives_to(&mut self, project: Option<&str>, user: &str, is_anonymous: bool) -> &mut Self {
        self.0.donations.push(DonationFact {
            id: self.0.donations.len() as i64,
            user: self.name(user),
            project: project.map(|project| self.name(project)),
            amount: 10,
            status: Some(DonationStatus::Charged),
            method: self.name("tpv"),
            is_anonymous,
            resigns: false,
            is_matching_money: false,
            day: None,
            call: None,
            matcher: None,
        });
        self
    }

    fn writes(&mut self, user: &str, is_private: bool) -> &mut Self {
        let user = self.name(user);
        let project = self.name("huerto");
        self.0.messages.push(MessageFact {
            id: 1,
            user,
            project,
            thread: None,
            asks_for_help: false,
            is_private,
            day: None,
        });
        self
    }

    fn ledger(&self, privacy: Privacy) -> Ledger {
        self.0.dictionary.lock().vocabulary.sort();
        let settings = settings();
        build(
            &self.0,
            Rules { privacy, today: TODAY.parse().unwrap(), ..Rules::new(&settings, &settings.policy.load()) },
        )
    }
}

#[test]
fn an_account_has_a_second_self_for_each_project_and_one_for_its_top_ups() {
    let mut story = Story::new();
    story.user("ana", "2020-01-01").user("bea", "2020-01-01");
    story.gives("BEA", true).gives("ana", true).gives("ana", false).gives("bea", true);
    story.gives_to(Some("radio"), "bea", true).gives_to(None, "bea", false).gives_to(None, "bea", true);
    let donors = |privacy| {
        let ledger = story.ledger(privacy);
        let donor = |id| ledger.donation(ledger.serial(id).unwrap()).user;
        [0, 1, 2, 3, 4, 5, 6].map(|id| format!("{}{}", ledger.users.id(donor(id)), donor(id).position()))
    };
    assert_eq!(donors(Privacy::Protective), ["2", "3", "ana0", "2", "4", "5", "5"]);
    assert_eq!(donors(Privacy::Plain), ["bea1", "ana0", "ana0", "bea1", "bea1", "bea1", "bea1"]);
}

#[test]
fn a_private_message_only_counts_for_its_project() {
    let mut story = Story::new();
    story.user("ana", "2020-01-01").writes("ana", true).writes("ana", false);
    let counts = |privacy| {
        let ledger = story.ledger(privacy);
        (ledger.messages.len(), ledger.projects.get(&"huerto".into()).unwrap().messages)
    };
    assert_eq!([Privacy::Protective, Privacy::Plain].map(counts), [(1, 2), (2, 2)]);
}

#[test]
fn an_account_of_today_is_listed_once_it_acts_in_public() {
    let mut story = Story::new();
    story.user("giver", TODAY).user("old", "2024-06-14").user("secret", TODAY).user("writer", TODAY);
    story.gives("giver", false).gives("secret", true).writes("secret", true).writes("writer", false);
    let listed = |privacy| {
        let ledger = story.ledger(privacy);
        assert!(ledger.other_users.is_empty());
        ledger.visible_users.iter().map(|&user| ledger.users.id(user)).collect::<Vec<_>>().join(" ")
    };
    assert_eq!([Privacy::Protective, Privacy::Plain].map(listed), ["giver old writer", "giver old secret writer"]);
}

#[test]
fn a_ledger_holds_no_exact_place() {
    let mut story = Story::new();
    for number in 0..10 {
        assert!(story.ledger(Privacy::Protective).places.places.is_empty());
        story.user(&number.to_string(), "2020-01-01");
    }
    let points = |privacy| {
        story.ledger(privacy).places.places.iter().map(|place| place.point.unwrap().x_y()).collect::<Vec<_>>()
    };
    assert_eq!([Privacy::Protective, Privacy::Plain].map(points), [[(2.175, 41.375)], [(2.16, 41.39)]]);
}

#[test]
fn a_copy_of_a_donation_has_the_links_of_its_original() {
    let mut story = Story::new();
    story.user("ana", "2020-01-01").user("bea", "2020-01-01").gives("bea", false).gives("ana", false);
    let ledger = story.ledger(Privacy::Protective);
    let copies = ledger.donations.clone();
    assert_eq!(copies.iter().map(|copy| ledger.serial_of(copy).position()).collect::<Vec<_>>(), [1, 0]);
}
