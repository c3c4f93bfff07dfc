//! Why a value may differ from the old service's. docs/migrating.md has the same table.

use std::collections::HashSet;

use serde_json::Value;

use super::conditions::When;
use super::values::Address;
use super::{CATALOGUES, LISTS, REPORTS};

const EVERYWHERE: &[&str] = &[];

pub(super) struct Cause {
    pub name: &'static str,
    pub text: &'static str,
    covers: &'static [Cover],
}

/// Fields that a cause explains, and when. No cause covers sums such as `pledged` or the size of a list, so the answers of
/// another database do not pass.
struct Cover {
    routes: &'static [&'static str],
    /// One that begins with a dot is that field of any row.
    fields: &'static [&'static str],
    when: When,
}

/// A value that differs between the old answer and ours with the corrections alone.
pub(super) struct Change<'a> {
    pub route: &'a str,
    pub address: &'a Address,
    pub before: &'a Value,
    pub after: &'a Value,
    /// All that differs in the same answer.
    pub others: &'a HashSet<&'a Address>,
    /// Whether the two leading categories of its period have as many users.
    pub leaders_are_tied: bool,
}

// These three lie between two answers of our own, so they need no conditions.
/// The corrected answers are worked out with the old fee.
pub(super) static FEES: Cause = Cause {
    name: "fees",
    text: "`fee-amount` was 4% of everything. It goes by the stored fees; `fee_percent = 4` gives the old figure",
    covers: &[],
};
/// Where no project is withheld.
pub(super) static PRIVACY: Cause = Cause {
    name: "privacy",
    text: "The protective rules: places become districts, counts of donors are estimates, and silent accounts and some names go",
    covers: &[],
};
/// Where one is.
pub(super) static PRIVACY_OR_POLICY: Cause = Cause {
    name: "privacy or policy",
    text: "The protective rules, or a project that the publication policy withholds",
    covers: &[],
};

/// The first that covers a change explains it.
static CORRECTIONS: &[Cause] = &[
    Cause {
        name: "filled",
        text: "Ids in top tens, `date-invested` and some fields of donations and matchers were null, 0 or missing. They are filled",
        covers: &[
            Cover {
                routes: REPORTS,
                fields: &[
                    "top10-donors.user",
                    "top10-multidonors.user",
                    "top10-collaborators.user",
                    "top10-collaborations.project",
                    "top10-donations.project",
                    "top10-receipts.project",
                ],
                when: When::WasEmpty,
            },
            Cover {
                routes: &["/invests/"],
                fields: &[
                    "items.date-invested",
                    "items.date-updated",
                    "items.call-id",
                    "items.matcher-id",
                    "items.conversion-ratio",
                    "items.resign",
                    "items.latitude",
                    "items.longitude",
                    "items.region",
                    "extra.calls",
                    "extra.matchers",
                ],
                when: When::WasEmpty,
            },
            Cover {
                routes: &["/matchers/"],
                fields: &[
                    "items.amount-available",
                    "items.amount-committed",
                    "items.amount-remaining",
                    "items.amount-peers",
                    "items.projects-total",
                    "items.projects-applied",
                    "items.projects-succeeded",
                    "items.projects-pending",
                    "items.projects-accepted",
                    "items.projects-active",
                    "items.projects-discarded",
                    "items.projects-rejected",
                    "items.matcher-location",
                    "items.owner-name",
                    "items.logo-url",
                    "items.latitude",
                    "items.longitude",
                    "items.region",
                    "items.radius",
                ],
                when: When::WasEmpty,
            },
        ],
    },
    Cause {
        name: "last day",
        text: "A period dropped its last day for users and messages. It counts, so they rise",
        covers: &[
            Cover {
                routes: REPORTS,
                fields: &[
                    "users",
                    "collaborators",
                    "donors-collaborators",
                    "creators-collaborators",
                    "top10-collaborators.interactions",
                ],
                when: When::RisesInAPeriod,
            },
            Cover {
                routes: REPORTS,
                fields: &["percentage-unsubscribed-users", "percentage-donors-users", "percentage-multidonor-users"],
                when: When::InAPeriod,
            },
            Cover { routes: REPORTS, fields: &["average-collaborators", "top10-collaborators"], when: When::InAPeriod },
            Cover { routes: &["/categories/"], fields: &["items.total-users"], when: When::RisesInAPeriod },
        ],
    },
    Cause {
        name: "interests",
        text: "An interest was counted once per donation. It counts once, and by year only through a named donation, so `categories` fall",
        covers: &[
            Cover {
                routes: REPORTS,
                fields: &["categories", "categories.users", "users-leading-category", "users-second-category"],
                when: When::Falls,
            },
            Cover {
                routes: REPORTS,
                fields: &[
                    "categories.percentage-users",
                    "leading-category",
                    "second-category",
                    "percentage-users-leading-category",
                    "percentage-users-second-category",
                ],
                when: When::Beside(&["categories", "categories.users", "users"]),
            },
        ],
    },
    Cause {
        name: "ties",
        text: "Ties had no order. They go by id, so a leading category may swap with its equal",
        covers: &[Cover { routes: REPORTS, fields: &["leading-category", "second-category"], when: When::Tied }],
    },
    Cause {
        name: "Stripe",
        text: "`creditcard-amount` and `creditcard-donors` left out Stripe. They rise",
        covers: &[Cover { routes: REPORTS, fields: &["creditcard-amount", "creditcard-donors"], when: When::Rises }],
    },
    Cause {
        name: "bands",
        text: "Rewards of 30 and 100 were in two bands of `rewards-per-amount`. They are in one, so the higher bands fall",
        covers: &[Cover {
            routes: REPORTS,
            fields: &["rewards-per-amount.rewards-between-30-100", "rewards-per-amount.rewards-between-100-400"],
            when: When::Falls,
        }],
    },
    Cause {
        name: "second round",
        text: "A zero `passed` date put all of a project's donations in `average-second-round`. Such projects are left out",
        covers: &[Cover { routes: REPORTS, fields: &["average-second-round"], when: When::Differs }],
    },
    Cause {
        name: "top people",
        text: "Hidden users, anonymous donations and the wallets of an active matcher leave the top tens of people, and others move up",
        covers: &[
            Cover {
                routes: REPORTS,
                fields: &["top10-donors", "top10-multidonors", "top10-collaborators"],
                when: When::Differs,
            },
            Cover {
                routes: REPORTS,
                fields: &[
                    "top10-donors.amount",
                    "top10-donors.contributions",
                    "top10-multidonors.amount",
                    "top10-multidonors.contributions",
                ],
                when: When::Falls,
            },
        ],
    },
    Cause {
        name: "named only",
        text: "Anonymous donations and private messages selected people. They do not, so `total-users` and counts of collaborators fall",
        covers: &[
            Cover { routes: CATALOGUES, fields: &["items.total-users"], when: When::Falls },
            Cover {
                routes: REPORTS,
                fields: &[
                    "collaborators",
                    "donors-collaborators",
                    "creators-collaborators",
                    "top10-collaborators.interactions",
                ],
                when: When::Falls,
            },
        ],
    },
    Cause {
        name: "own SDGs",
        text: "A project had the SDGs of its social commitment. It has those that its owner chose, if any, so totals move both ways",
        covers: &[Cover {
            routes: &["/sdgs/", "/footprints/"],
            fields: &["items.total-projects", "items.total-users", "items.total-invests"],
            when: When::Differs,
        }],
    },
    Cause {
        name: "dates apply",
        text: "Dates were dropped in silence on some subjects. They apply, so a period's figures fall",
        covers: &[
            Cover {
                routes: &["/categories/", "/licenses/"],
                fields: &["items", "items.total-projects", "items.total-rewards", "meta.total"],
                when: When::FallsInAPeriod,
            },
            Cover { routes: REPORTS, fields: &["matchfundpledge-amount"], when: When::FallsInAPeriod },
        ],
    },
    Cause {
        name: "own projects",
        text: "A matcher's `projects-*` were those of all matchers. They are its own, so they fall",
        covers: &[Cover {
            routes: &["/matchers/"],
            fields: &[
                "items.projects-total",
                "items.projects-succeeded",
                "items.projects-pending",
                "items.projects-accepted",
                "items.projects-active",
                "items.projects-discarded",
                "items.projects-rejected",
            ],
            when: When::Falls,
        }],
    },
    Cause {
        name: "no place",
        text: "A donation that is anonymous, or whose donor is hidden or opted out, showed its place. It has none",
        covers: &[Cover {
            routes: &["/invests/"],
            fields: &["items.latitude", "items.longitude", "items.region"],
            when: When::IsGone,
        }],
    },
    Cause {
        name: "spelling",
        text: "A donation's `currency` is in upper case, and an empty `region` is null",
        covers: &[
            Cover { routes: LISTS, fields: &["items.currency"], when: When::SameButForCase },
            Cover { routes: LISTS, fields: &["items.region"], when: When::WasEmpty },
        ],
    },
    Cause {
        name: "links",
        text: "A removed image gave a broken link, names were not encoded, and some links had a double slash. They are mended",
        covers: &[Cover {
            routes: EVERYWHERE,
            fields: &[
                ".image-url",
                ".image_url",
                ".profile-image-url",
                ".logo-url",
                ".icon-url",
                ".icon_url",
                ".svg-url",
                ".svg_url",
                ".project-url",
                ".project_url",
                ".profile-url",
            ],
            when: When::MendedLink,
        }],
    },
    Cause {
        name: "time zone",
        text: "Dates were printed in the zone of the old service's host. They follow `timezone`",
        covers: &[Cover {
            routes: EVERYWHERE,
            fields: &[
                ".date-created",
                ".date-published",
                ".date_published",
                ".date-invested",
                ".date-charged",
                ".date-returned",
                ".date-updated",
                ".date-opened",
                ".date-succeeded",
            ],
            when: When::SameClockTime,
        }],
    },
    Cause {
        name: "rounding",
        text: "A mean or a share may be rounded the other way in its last decimal",
        covers: &[Cover {
            routes: REPORTS,
            fields: &[
                "average-donation",
                "average-donation-paypal",
                "average-minimum",
                "average-received",
                "average-failed",
                "average-amount-successful",
                "average-posts-successful",
                "fee-amount",
                "percentage-pledged-successful",
                "percentage-pledged-failed",
                "percentage-successful",
                "percentage-successful-completed",
                "percentage-reward-refusal",
                "percentage-unsubscribed-users",
                "percentage-donors-users",
                "percentage-multidonor-donors",
                "percentage-multidonor-users",
                "categories.percentage-users",
            ],
            when: When::Rounding,
        }],
    },
];

impl Cover {
    fn holds(&self, change: &Change<'_>) -> bool {
        let field = &change.address.field;
        (self.routes.is_empty() || self.routes.contains(&change.route))
            && self.fields.iter().any(|named| field == named || (named.starts_with('.') && field.ends_with(named)))
            && self.when.holds(change)
    }
}

pub(super) fn of_correction(change: &Change<'_>) -> Option<&'static Cause> {
    CORRECTIONS.iter().find(|cause| cause.covers.iter().any(|cover| cover.holds(change)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_has_these_causes_and_no_others() {
        let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/migrating.md")).unwrap();
        let table = manual.lines().skip_while(|line| !line.starts_with("| Cause |")).skip(2);
        let rows: Vec<_> = table.take_while(|line| line.starts_with('|')).collect();
        let causes = CORRECTIONS.iter().chain([&FEES, &PRIVACY, &PRIVACY_OR_POLICY]);
        assert_eq!(rows, causes.map(|cause| format!("| {} | {} |", cause.name, cause.text)).collect::<Vec<_>>());
    }
}
