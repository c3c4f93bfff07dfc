//! The filters that only some kinds of record have.

use super::Syntax::{AnyOf, Areas, Flag, Integers, Level, Number, OneOf, Texts};
use super::{Choices, FilterParam, filter};
use crate::model::population::TownSize;
use crate::model::status::{
    AmountBand, DonationKind, DonationStatus, DonorHistory, MinimumBand, MoneySource, ProjectStatus,
};
use crate::select::Origin;
use crate::select::RecordKind::{self, Calls, Donations, Matchers, Projects};

/// The records that have an amount of their own.
const WITH_AMOUNTS: &[RecordKind] = &[Projects, Donations];

pub(super) const FILTERS: &[FilterParam] = &[
    filter("owner", &[Projects, Calls, Matchers], Texts(|filter| &mut filter.owners))
.about("User ids of the owner; any one must match.").example("my-user"),
    filter("status", &[Projects], AnyOf(&PROJECT_STATES))
.about("Project states, in place of all published ones. Drafts are only listed by a server with plain privacy."),
    filter("type", &[Donations], OneOf(&KINDS))
.about("Where the money came from."),
    filter("min_amount", WITH_AMOUNTS, Number(|filter| &mut filter.min_amount))
.about("The least amount, included. A project's is what it has raised; its goal has `min_minimum`.").example("10"),
    filter("max_amount", WITH_AMOUNTS, Number(|filter| &mut filter.max_amount))
.about("The greatest amount, included.").example("5000"),
    filter("min_minimum", WITH_AMOUNTS, Number(|filter| &mut filter.min_minimum))
.about("The least that the project's minimum may be.").example("5000"),
    filter("max_minimum", WITH_AMOUNTS, Number(|filter| &mut filter.max_minimum))
.about("The most that the project's minimum may be.").example("20000"),
    filter("minimum-band", WITH_AMOUNTS, AnyOf(&MINIMUM_BANDS))
.about("Sizes of the project's minimum; any one must match."),
    filter("town-size", &[Projects, Donations], AnyOf(&TOWN_SIZES))
.about("Sizes of the project's municipality; any one must match. It needs the setting `population`."),
    filter("campaign-type", &[Projects], Texts(|filter| &mut filter.campaign_types))
.about("Kinds of campaign, such as campaign or permanent; any one must match.").example("permanent"),
    filter("outside", &[Projects], Areas(|filter| &mut filter.outside))
.about("Ids of areas in which the project is not known to lie.").example("ES-CT"),
    filter("status", &[Donations], AnyOf(&DONATION_STATES))
.about("States of the donation; any one must match."),
    filter("method", &[Donations], Texts(|filter| &mut filter.methods))
.about("Ways of paying, by the platform's names; any one must match.").example("paypal"),
    filter("source", &[Donations], AnyOf(&SOURCES))
.about("Whose money it is; any one must match."),
    filter("matched", &[Projects, Donations], Flag(|filter| &mut filter.matched))
.about("Whether the project has a donation from a call or a matcher."),
    filter("campaign-day", &[Donations], Integers(|filter| &mut filter.campaign_days))
.about("Days of the project's campaign, from 1; any one must match.").example("1"),
    filter("donor-history", &[Donations], AnyOf(&HISTORIES))
.about("Whether it is its donor's first named donation; any one must match."),
    filter("amount-band", &[Donations], AnyOf(&BANDS))
.about("Sizes of the donation; any one must match."),
    filter("origin", &[Donations], AnyOf(&ORIGINS))
.about("Whether it was made in its project's area at `area_level`; any one must match."),
    filter("area_level", &[Donations], Level)
.about("The level of `origin`, and of groups by area: region, province (the default), municipality or one of this server.").example("municipality"),
];

fn names<T>(table: &[(&'static str, T)]) -> Vec<&'static str> {
    table.iter().map(|&(name, _)| name).collect()
}

const PROJECT_STATES: Choices = Choices {
    names: || [names(&ProjectStatus::NAMED), vec!["all"]].concat(),
    add: |filter, position| match ProjectStatus::NAMED.get(position) {
        Some(&(_, status)) => filter.statuses.push(status),
        None => filter.statuses.extend(ProjectStatus::NAMED.map(|(_, status)| status)),
    },
    chosen: |filter| filter.statuses.iter().map(|&status| status as usize).collect(),
};

const KINDS: Choices = Choices {
    names: || names(&DonationKind::NAMED),
    add: |filter, position| filter.donation_kind = Some(DonationKind::NAMED[position].1),
    chosen: |filter| filter.donation_kind.iter().map(|&kind| kind as usize).collect(),
};

const DONATION_STATES: Choices = Choices {
    names: || names(&DonationStatus::NAMED),
    add: |filter, position| filter.donation_statuses.push(DonationStatus::NAMED[position].1),
    chosen: |filter| filter.donation_statuses.iter().map(|&status| status as usize).collect(),
};

const SOURCES: Choices = Choices {
    names: || names(&MoneySource::NAMED),
    add: |filter, position| filter.sources.push(MoneySource::NAMED[position].1),
    chosen: |filter| filter.sources.iter().map(|&source| source as usize).collect(),
};

const HISTORIES: Choices = Choices {
    names: || names(&DonorHistory::NAMED),
    add: |filter, position| filter.donor_histories.push(DonorHistory::NAMED[position].1),
    chosen: |filter| filter.donor_histories.iter().map(|&history| history as usize).collect(),
};

const BANDS: Choices = Choices {
    names: || names(&AmountBand::ALL),
    add: |filter, position| filter.amount_bands.push(AmountBand(position)),
    chosen: |filter| filter.amount_bands.iter().map(|band| band.0).collect(),
};

const MINIMUM_BANDS: Choices = Choices {
    names: || names(&MinimumBand::ALL),
    add: |filter, position| filter.minimum_bands.push(MinimumBand(position)),
    chosen: |filter| filter.minimum_bands.iter().map(|band| band.0).collect(),
};

const TOWN_SIZES: Choices = Choices {
    names: || names(&TownSize::ALL),
    add: |filter, position| filter.town_sizes.push(TownSize(position)),
    chosen: |filter| filter.town_sizes.iter().map(|size| size.0).collect(),
};

const ORIGINS: Choices = Choices {
    names: || names(&Origin::NAMED),
    add: |filter, position| filter.origins.push(Origin::NAMED[position].1),
    chosen: |filter| filter.origins.iter().map(|&origin| origin as usize).collect(),
};
