//! The filters that only projects or donations have.

use super::{FilterParam, Syntax, id, integer, values};
use crate::model::status::{AmountBand, DonationKind, DonationStatus, MoneySource, ProjectStatus};
use crate::select::RecordKind::{self, Donations, Projects};
use crate::select::{Filter, Origin};

/// The records that have an amount of their own.
const WITH_AMOUNTS: &[RecordKind] = &[Projects, Donations];

pub(super) const FILTERS: &[FilterParam] = &[
    FilterParam {
        name: "owner",
        about: "User ids of the project's owner; any one must match.",
        syntax: Syntax::Texts,
        example: Some("my-user"),
        applies_to: &[Projects],
        read: |filter, text| id(&mut filter.owners, text),
    },
    FilterParam {
        name: "status",
        about: "Project states, in place of all published ones. Drafts are only listed by a server with plain privacy.",
        syntax: Syntax::AnyOf(project_states),
        example: None,
        applies_to: &[Projects],
        read: read_project_state,
    },
    FilterParam {
        name: "type",
        about: "Where the money came from.",
        syntax: Syntax::OneOf(|| names(&DonationKind::NAMED)),
        example: None,
        applies_to: &[Donations],
        read: |filter, text| {
            let (name, kind) = named(&DonationKind::NAMED, text)?;
            filter.donation_kind = Some(kind);
            Ok(name.into())
        },
    },
    FilterParam {
        name: "min_amount",
        about: "The least amount, included.",
        syntax: Syntax::Number,
        example: Some("10"),
        applies_to: WITH_AMOUNTS,
        read: |filter, text| Ok(filter.min_amount.insert(values::amount(text)?).to_string()),
    },
    FilterParam {
        name: "max_amount",
        about: "The greatest amount, included.",
        syntax: Syntax::Number,
        example: Some("5000"),
        applies_to: WITH_AMOUNTS,
        read: |filter, text| Ok(filter.max_amount.insert(values::amount(text)?).to_string()),
    },
    FilterParam {
        name: "campaign-type",
        about: "Kinds of campaign, such as campaign or permanent; any one must match.",
        syntax: Syntax::Texts,
        example: Some("permanent"),
        applies_to: &[Projects],
        read: |filter, text| id(&mut filter.campaign_types, text),
    },
    FilterParam {
        name: "status",
        about: "States of the donation; any one must match.",
        syntax: Syntax::AnyOf(|| names(&DonationStatus::NAMED)),
        example: None,
        applies_to: &[Donations],
        read: |filter, text| push_named(&mut filter.donation_statuses, &DonationStatus::NAMED, text),
    },
    FilterParam {
        name: "method",
        about: "Ways of paying, by the platform's names; any one must match.",
        syntax: Syntax::Texts,
        example: Some("paypal"),
        applies_to: &[Donations],
        read: |filter, text| id(&mut filter.methods, text),
    },
    FilterParam {
        name: "source",
        about: "Whose money it is; any one must match.",
        syntax: Syntax::AnyOf(|| names(&MoneySource::NAMED)),
        example: None,
        applies_to: &[Donations],
        read: |filter, text| push_named(&mut filter.sources, &MoneySource::NAMED, text),
    },
    FilterParam {
        name: "matched",
        about: "Whether the project has a donation from a call or a matcher.",
        syntax: Syntax::Flag,
        example: None,
        applies_to: &[Projects, Donations],
        read: |filter, text| Ok(filter.matched.insert(values::flag(text)?).to_string()),
    },
    FilterParam {
        name: "campaign-day",
        about: "Days of the project's campaign, from 1; any one must match.",
        syntax: Syntax::Integers,
        example: Some("1"),
        applies_to: &[Donations],
        read: |filter, text| integer(&mut filter.campaign_days, text),
    },
    FilterParam {
        name: "amount-band",
        about: "Sizes of the donation; any one must match.",
        syntax: Syntax::AnyOf(|| names(&AmountBand::ALL)),
        example: None,
        applies_to: &[Donations],
        read: read_band,
    },
    FilterParam {
        name: "origin",
        about: "Whether it was made in its project's area at `area_level`; any one must match.",
        syntax: Syntax::AnyOf(|| names(&Origin::NAMED)),
        example: None,
        applies_to: &[Donations],
        read: |filter, text| push_named(&mut filter.origins, &Origin::NAMED, text),
    },
    FilterParam {
        name: "area_level",
        about: "The level of `origin`, and of groups by area: region, province (the default), municipality or one of this server.",
        syntax: Syntax::Level,
        example: Some("municipality"),
        applies_to: &[Donations],
        read: |filter, text| Ok(filter.area_level.insert(text.into()).clone()),
    },
];

fn names<T>(table: &[(&'static str, T)]) -> Vec<&'static str> {
    table.iter().map(|&(name, _)| name).collect()
}

/// The row of `table` that `text` names.
fn named<T: Copy>(table: &[(&'static str, T)], text: &str) -> Result<(&'static str, T), String> {
    Ok(table[values::position(&names(table), text)?])
}

fn push_named<T: Copy>(wanted: &mut Vec<T>, table: &[(&'static str, T)], text: &str) -> Result<String, String> {
    let (name, value) = named(table, text)?;
    wanted.push(value);
    Ok(name.into())
}

/// A plus sign that was not escaped in a URL arrives as a space, which is trimmed.
fn read_band(filter: &mut Filter, text: &str) -> Result<String, String> {
    let names = names(&AmountBand::ALL);
    let position = values::position(&names, &format!("{text}+")).or_else(|_| values::position(&names, text))?;
    filter.amount_bands.push(AmountBand(position));
    Ok(names[position].into())
}

fn project_states() -> Vec<&'static str> {
    ProjectStatus::NAMED.iter().map(|&(name, _)| name).chain(["all"]).collect()
}

/// By its name or by its code.
fn read_project_state(filter: &mut Filter, text: &str) -> Result<String, String> {
    let by_code = text.parse::<usize>().ok().and_then(|code| ProjectStatus::NAMED.get(code));
    let name = values::choice(&project_states(), by_code.map_or(text, |&(name, _)| name))?;
    let named = ProjectStatus::NAMED.iter().filter(|(known, _)| name == "all" || name == *known);
    filter.statuses.extend(named.map(|&(_, status)| status));
    Ok(name.into())
}
