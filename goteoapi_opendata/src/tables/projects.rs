//! Published projects, what they belong to, and their rewards, costs and needs. No column has a project's owner.

use goteoapi::Precision;
use goteoapi::ledger::ProjectStatus;
use goteoapi::records::{ListedCost, ListedNeed, ListedReward, ProjectCard};
use goteoapi::table::Read::{Date, Flag, Integer, Number, Reference, Text};
use goteoapi::table::{Cell, Column, Read, column};

use super::dataset::Dataset;
use super::{OWN_PROVINCES, PRECISION_ABOUT, day, filled, whole};

const BUILT_IN_LEVELS: [&str; 3] = ["region", "province", "municipality"];

fn area_at<'a>(project: &'a ProjectCard, level: &str) -> Option<&'a str> {
    Some(&project.on_request.areas.iter().flatten().find(|area| area.level == level)?.id)
}

fn province(project: &ProjectCard) -> Option<&str> {
    area_at(project, "province").or(area_at(project, "region").filter(|id| OWN_PROVINCES.contains(id)))
}

fn other_areas(project: &ProjectCard) -> Cell<'_> {
    let others =
        project.on_request.areas.iter().flatten().filter(|area| !BUILT_IN_LEVELS.contains(&area.level.as_str()));
    let ids: Vec<&str> = others.map(|area| area.id.as_str()).collect();
    if ids.is_empty() { Cell::Null } else { Cell::Text(ids.join(",").into()) }
}

pub fn projects() -> Dataset<ProjectCard> {
    let about = "Published projects. One at its owner's home is placed by its district.";
    let columns: [Column<ProjectCard>; _] = [
        column("id", Text(|row| Some(&row.facts.id)), "The project's id."),
        column("name", Text(|row| filled(&row.facts.name)), "Its name, in its own language."),
        column("subtitle", Text(|row| filled(&row.facts.description_short)), "Its subtitle."),
        column("lang", Text(|row| filled(&row.facts.lang)), "That language."),
        column(
            "status",
            Text(|row| row.facts.status.map(ProjectStatus::name)),
            "in_campaign, funded, fulfilled or unfunded.",
        ),
        column(
            "campaign_type",
            Text(|row| filled(&row.on_request.campaign_type)),
            "campaign, or permanent for one without rounds.",
        ),
        column("node_id", Reference("nodes", |row| filled(&row.facts.node)), "Its own channel."),
        column(
            "social_commitment_id",
            Reference("social_commitments", |row| filled(&row.facts.social_commitment_id)),
            "Its social commitment.",
        ),
        column(
            "amount",
            Integer(|row| whole(row.facts.amount)),
            "What it has raised, as the platform stores it, with any that went back. Empty where withheld.",
        ),
        column(
            "amount_returned",
            Integer(|row| row.on_request.returned_amount),
            "The part of its donations that went back to a donor or a wallet.",
        ),
        column("amount_kept", Integer(|row| row.on_request.kept_amount), "The rest of its donations."),
        column("minimum", Integer(|row| whole(row.facts.minimum)), "The least that it needs."),
        column("optimum", Integer(|row| whole(row.facts.optimum)), "What it would like to collect."),
        column(
            "donors",
            Integer(|row| Some(row.on_request.donors? as i64)),
            "Its donors, with calls and matchers. Someone who also gave anonymously counts twice.",
        ),
        column(
            "crowd_donors",
            Integer(|row| row.on_request.crowd_donors.map(i64::from)),
            "The same without calls and matchers.",
        ),
        column("matched", Flag(|row| row.on_request.matched), "Whether a call or a matcher has given to it."),
        column(
            "days_to_minimum",
            Integer(|row| row.on_request.days_to_minimum.map(i64::from)),
            "The day of its campaign on which its donations reached its minimum.",
        ),
        column("date_created", Date(|row| day(row.facts.date_created)), "When it was begun."),
        column("date_published", Date(|row| day(row.facts.date_published)), "When its campaign opened."),
        column("date_passed", Date(|row| day(row.on_request.date_passed)), "When it passed its first round."),
        column("date_closed", Date(|row| day(row.on_request.date_closed)), "When it closed unfunded."),
        column("latitude", Number(|row| row.position.latitude), "Degrees north."),
        column("longitude", Number(|row| row.position.longitude), "Degrees east."),
        column("precision", Text(|row| row.on_request.precision.map(Precision::name)), PRECISION_ABOUT),
        column(
            "city",
            Text(|row| filled(&row.on_request.city)),
            "Its town, as a geocoder named it. Group by the areas instead.",
        ),
        column(
            "country_code",
            Text(|row| filled(&row.on_request.country_code)),
            "Its country's ISO 3166 code, as it is stored.",
        ),
        column("region_id", Reference("areas", |row| area_at(row, "region")), "The region that it lies in."),
        column("province_id", Reference("areas", province), "The province that it lies in."),
        column(
            "municipality_id",
            Reference("areas", |row| area_at(row, "municipality")),
            "The municipality that it lies in.",
        ),
        column(
            "other_areas",
            Read::any(other_areas),
            "The ids of its areas at any levels that the publisher has added, separated by commas.",
        ),
        column("url", Text(|row| Some(&row.facts.project_url)), "Its page on the platform."),
    ];
    Dataset::new("projects", about, columns)
}

/// A project in one thing that it can have several of.
pub struct Link {
    project: String,
    other: String,
}

pub struct Links {
    name: &'static str,
    about: &'static str,
    /// The second column, and the table that it refers to.
    other: (&'static str, &'static str),
    others_of: fn(&ProjectCard) -> Vec<String>,
}

impl Links {
    pub fn dataset(&self) -> Dataset<Link> {
        let (other_column, other_table) = self.other;
        let columns: [Column<Link>; _] = [
            column("project_id", Reference("projects", |row| Some(&row.project)), "The project."),
            column(other_column, Reference(other_table, |row| Some(&row.other)), "What it has."),
        ];
        Dataset { key_columns: 2, ..Dataset::new(self.name, self.about, columns) }
    }

    pub fn rows(&self, project: &ProjectCard) -> impl Iterator<Item = Link> {
        (self.others_of)(project).into_iter().map(|other| Link { project: project.facts.id.clone(), other })
    }
}

pub const LINKS: [Links; 5] = [
    Links {
        name: "project_categories",
        about: "Each project's categories.",
        other: ("category_id", "categories"),
        others_of: |project| project.on_request.categories.iter().flatten().map(|term| term.id.to_string()).collect(),
    },
    Links {
        name: "project_sdgs",
        about: "Each project's Sustainable Development Goals.",
        other: ("sdg_id", "sdgs"),
        others_of: |project| project.on_request.sdgs.iter().flatten().map(|term| term.id.to_string()).collect(),
    },
    Links {
        name: "project_nodes",
        about: "Each project's own channel, and those that list it.",
        other: ("node_id", "nodes"),
        others_of: |project| project.on_request.nodes.clone().unwrap_or_default(),
    },
    Links {
        name: "project_calls",
        about: "The calls that each project takes part in.",
        other: ("call_id", "calls"),
        others_of: |project| project.on_request.calls.clone().unwrap_or_default(),
    },
    Links {
        name: "project_matchers",
        about: "The matchers in which each project is active.",
        other: ("matcher_id", "matchers"),
        others_of: |project| project.on_request.matchers.clone().unwrap_or_default(),
    },
];

pub fn rewards() -> Dataset<ListedReward> {
    let about = "What projects give back.";
    let columns: [Column<ListedReward>; _] = [
        column("id", Integer(|row| Some(row.part.id)), "Its id."),
        column("project_id", Reference("projects", |row| Some(&row.project)), "Its project."),
        column("name", Text(|row| filled(&row.part.texts.name)), "Its name, in its project's language."),
        column("kind", Text(|row| filled(&row.part.kind)), "individual for donors, or social for everyone."),
        column("amount", Integer(|row| row.part.amount), "Its price. Empty where withheld."),
        column("license_id", Reference("licenses", |row| filled(&row.part.license)), "Its licence."),
        column("units", Integer(|row| row.part.texts.units), "How many there are; 0 without a limit."),
        column("purchased_units", Integer(|row| row.part.texts.purchased_units), "How many donations chose it."),
    ];
    Dataset::new("rewards", about, columns)
}

pub fn costs() -> Dataset<ListedCost> {
    let about = "The lines of projects' budgets.";
    let columns: [Column<ListedCost>; _] = [
        column("id", Integer(|row| Some(row.part.id)), "Its id."),
        column("project_id", Reference("projects", |row| Some(&row.project)), "Its project."),
        column("name", Text(|row| filled(&row.part.name)), "Its name, in its project's language."),
        column("kind", Text(|row| filled(&row.part.kind)), "task, material or structure."),
        column("amount", Integer(|row| whole(row.part.amount)), "Its amount."),
        column(
            "required",
            Flag(|row| Some(row.part.required.as_ref()? == "True")),
            "Whether it is part of the minimum.",
        ),
        column("date_from", Date(|row| day(row.part.date_from)), "When the work begins."),
        column("date_to", Date(|row| day(row.part.date_to)), "When it ends."),
    ];
    Dataset::new("costs", about, columns)
}

pub fn needs() -> Dataset<ListedNeed> {
    let about = "The help that projects ask for, beside money.";
    let columns: [Column<ListedNeed>; _] = [
        column("id", Integer(|row| Some(row.part.id)), "Its id."),
        column("project_id", Reference("projects", |row| Some(&row.project)), "Its project."),
        column("name", Text(|row| filled(&row.part.name)), "Its name, in its project's language."),
        column("kind", Text(|row| filled(&row.part.kind)), "Its kind, such as task."),
    ];
    Dataset::new("needs", about, columns)
}
