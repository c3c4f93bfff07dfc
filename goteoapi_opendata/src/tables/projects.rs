//! Published projects, what they belong to, and their rewards, costs and needs.

use chrono::NaiveDate;
use goteoapi::Precision;
use serde::Deserialize;

use super::column::Read::{Date, Flag, Integer, Number, Reference, Text};
use super::column::{Column, Table, column};
use super::places::AreaIds;
use super::terms::TermId;
use super::{PRECISION_ABOUT, whole};

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
pub struct Project {
    id: String,
    name: Option<String>,
    description_short: Option<String>,
    lang: Option<String>,
    status: Option<String>,
    campaign_type: Option<String>,
    node: Option<String>,
    social_commitment_id: Option<String>,
    amount: Option<f64>,
    minimum: Option<f64>,
    optimum: Option<f64>,
    donors: Option<i64>,
    crowd_donors: Option<i64>,
    matched: Option<bool>,
    days_to_minimum: Option<i64>,
    date_created: Option<NaiveDate>,
    date_published: Option<NaiveDate>,
    date_passed: Option<NaiveDate>,
    date_closed: Option<NaiveDate>,
    latitude: Option<f64>,
    longitude: Option<f64>,
    precision: Option<Precision>,
    city: Option<String>,
    country_code: Option<String>,
    areas: AreaIds,
    project_url: String,
    categories: Option<Vec<Term>>,
    sdgs: Option<Vec<Term>>,
    nodes: Option<Vec<String>>,
    calls: Option<Vec<String>>,
    matchers: Option<Vec<String>>,
}

#[derive(Deserialize)]
struct Term {
    id: TermId,
}

/// The API's names of those fields. None is the owner's.
pub const PROJECT_FIELDS: &str = "id,name,description-short,lang,status,campaign-type,node,social-commitment-id,amount,minimum,\
    optimum,donors,crowd-donors,matched,days-to-minimum,date-created,date-published,date-passed,date-closed,latitude,longitude,\
    precision,city,country-code,areas,project-url,categories,sdgs,nodes,calls,matchers";

pub const PROJECTS: Table<Project> = Table {
    name: "projects",
    about: "Published projects. One at its owner's home is placed by its district.",
    key_columns: 1,
    columns: &[
        column("id", Text(|row| Some(&row.id)), "The project's id."),
        column("name", Text(|row| row.name.as_deref()), "Its name, in its own language."),
        column("subtitle", Text(|row| row.description_short.as_deref()), "Its subtitle."),
        column("lang", Text(|row| row.lang.as_deref()), "That language."),
        column("status", Text(|row| row.status.as_deref()), "in_campaign, funded, fulfilled or unfunded."),
        column(
            "campaign_type",
            Text(|row| row.campaign_type.as_deref()),
            "campaign, or permanent for one without rounds.",
        ),
        column("node_id", Reference("nodes", |row| row.node.as_deref()), "Its own channel."),
        column(
            "social_commitment_id",
            Reference("social_commitments", |row| row.social_commitment_id.as_deref()),
            "Its social commitment.",
        ),
        column(
            "amount",
            Integer(|row| whole(row.amount)),
            "What it has collected, as the platform stores it. An unfunded project has given that back. Empty where withheld.",
        ),
        column("minimum", Integer(|row| whole(row.minimum)), "The least that it needs."),
        column("optimum", Integer(|row| whole(row.optimum)), "What it would like to collect."),
        column(
            "donors",
            Integer(|row| row.donors),
            "Its donors, with calls and matchers. Someone who also gave anonymously counts twice.",
        ),
        column("crowd_donors", Integer(|row| row.crowd_donors), "The same without calls and matchers."),
        column("matched", Flag(|row| row.matched), "Whether a call or a matcher has given to it."),
        column(
            "days_to_minimum",
            Integer(|row| row.days_to_minimum),
            "The day of its campaign on which its donations reached its minimum.",
        ),
        column("date_created", Date(|row| row.date_created), "When it was begun."),
        column("date_published", Date(|row| row.date_published), "When its campaign opened."),
        column("date_passed", Date(|row| row.date_passed), "When it passed its first round."),
        column("date_closed", Date(|row| row.date_closed), "When it closed unfunded."),
        column("latitude", Number(|row| row.latitude), "Degrees north."),
        column("longitude", Number(|row| row.longitude), "Degrees east."),
        column("precision", Text(|row| row.precision.map(Precision::name)), PRECISION_ABOUT),
        column(
            "city",
            Text(|row| row.city.as_deref()),
            "Its town, as a geocoder named it. Group by the areas instead.",
        ),
        column(
            "country_code",
            Text(|row| row.country_code.as_deref()),
            "Its country's ISO 3166 code, as it is stored.",
        ),
        column("region_id", Reference("areas", |row| row.areas.region.as_deref()), "The region that it lies in."),
        column("province_id", Reference("areas", |row| row.areas.province.as_deref()), "The province that it lies in."),
        column(
            "municipality_id",
            Reference("areas", |row| row.areas.municipality.as_deref()),
            "The municipality that it lies in.",
        ),
        column(
            "other_areas",
            Text(|row| row.areas.others.as_deref()),
            "The ids of its areas at any levels that the publisher has added, parted by commas.",
        ),
        column("url", Text(|row| Some(&row.project_url)), "Its page on the platform."),
    ],
};

/// A project in one thing that it can have several of.
pub struct Link {
    project: String,
    other: String,
}

pub struct LinkTable {
    pub table: Table<Link>,
    others: fn(&Project) -> Vec<&String>,
}

impl LinkTable {
    pub fn rows(&self, projects: &[Project]) -> Vec<Link> {
        let of_project = |project: &Project| -> Vec<Link> {
            (self.others)(project)
                .into_iter()
                .map(|other| Link { project: project.id.clone(), other: other.clone() })
                .collect()
        };
        projects.iter().flat_map(of_project).collect()
    }
}

const PROJECT_ID: Column<Link> = column("project_id", Reference("projects", |row| Some(&row.project)), "The project.");

const fn other(name: &'static str, table: &'static str) -> Column<Link> {
    column(name, Reference(table, |row| Some(&row.other)), "What it has.")
}

pub const LINKS: [LinkTable; 5] = [
    LinkTable {
        table: Table {
            name: "project_categories",
            about: "Each project's categories.",
            key_columns: 2,
            columns: &[PROJECT_ID, other("category_id", "categories")],
        },
        others: |project| project.categories.iter().flatten().map(|term| &term.id.0).collect(),
    },
    LinkTable {
        table: Table {
            name: "project_sdgs",
            about: "Each project's Sustainable Development Goals.",
            key_columns: 2,
            columns: &[PROJECT_ID, other("sdg_id", "sdgs")],
        },
        others: |project| project.sdgs.iter().flatten().map(|term| &term.id.0).collect(),
    },
    LinkTable {
        table: Table {
            name: "project_nodes",
            about: "Each project's own channel, and those that list it.",
            key_columns: 2,
            columns: &[PROJECT_ID, other("node_id", "nodes")],
        },
        others: |project| project.nodes.iter().flatten().collect(),
    },
    LinkTable {
        table: Table {
            name: "project_calls",
            about: "The calls that each project takes part in.",
            key_columns: 2,
            columns: &[PROJECT_ID, other("call_id", "calls")],
        },
        others: |project| project.calls.iter().flatten().collect(),
    },
    LinkTable {
        table: Table {
            name: "project_matchers",
            about: "The matchers in which each project is active.",
            key_columns: 2,
            columns: &[PROJECT_ID, other("matcher_id", "matchers")],
        },
        others: |project| project.matchers.iter().flatten().collect(),
    },
];

/// A reward, a cost or a need.
#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
pub struct Part {
    id: i64,
    project: String,
    name: Option<String>,
    #[serde(rename = "type")]
    kind: Option<String>,
    amount: Option<f64>,
    license: Option<String>,
    units: Option<i64>,
    purchased_units: Option<i64>,
    required: Option<String>,
    date_from: Option<NaiveDate>,
    date_to: Option<NaiveDate>,
}

const PART_ID: Column<Part> = column("id", Integer(|row| Some(row.id)), "Its id.");
const PART_PROJECT: Column<Part> =
    column("project_id", Reference("projects", |row| Some(&row.project)), "Its project.");
const PART_NAME: Column<Part> = column("name", Text(|row| row.name.as_deref()), "Its name, in its project's language.");

pub const REWARDS: Table<Part> = Table {
    name: "rewards",
    about: "What projects give back.",
    key_columns: 1,
    columns: &[
        PART_ID,
        PART_PROJECT,
        PART_NAME,
        column("kind", Text(|row| row.kind.as_deref()), "individual for donors, or social for everyone."),
        column("amount", Integer(|row| whole(row.amount)), "Its price. Empty where withheld."),
        column("license_id", Reference("licenses", |row| row.license.as_deref()), "Its licence."),
        column("units", Integer(|row| row.units), "How many there are; 0 without a limit."),
        column("purchased_units", Integer(|row| row.purchased_units), "How many donations chose it."),
    ],
};

pub const COSTS: Table<Part> = Table {
    name: "costs",
    about: "The lines of projects' budgets.",
    key_columns: 1,
    columns: &[
        PART_ID,
        PART_PROJECT,
        PART_NAME,
        column("kind", Text(|row| row.kind.as_deref()), "task, material or structure."),
        column("amount", Integer(|row| whole(row.amount)), "Its amount."),
        column("required", Flag(|row| Some(row.required.as_ref()? == "True")), "Whether it is part of the minimum."),
        column("date_from", Date(|row| row.date_from), "When the work begins."),
        column("date_to", Date(|row| row.date_to), "When it ends."),
    ],
};

pub const NEEDS: Table<Part> = Table {
    name: "needs",
    about: "The help that projects ask for, beside money.",
    key_columns: 1,
    columns: &[
        PART_ID,
        PART_PROJECT,
        PART_NAME,
        column("kind", Text(|row| row.kind.as_deref()), "Its kind, such as task."),
    ],
};
