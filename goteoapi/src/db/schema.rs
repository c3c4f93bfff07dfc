//! The tables and columns that the API reads. The start-up check, snapshots and the demo all follow this one list.

use Kind::{Date, Degrees, Int, Name, Rate, Text, Time};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    /// A short identifier, compared without case.
    Name,
    Text,
    Int,
    Rate,
    Degrees,
    Date,
    Time,
}

pub(crate) struct Table {
    pub name: &'static str,
    /// The primary key; empty when the table has none.
    pub key: &'static [&'static str],
    /// Columns that rows are looked up by, besides the key.
    pub indexed: &'static [&'static str],
    pub columns: &'static [(&'static str, Kind)],
}

macro_rules! tables {
    ($($name:ident ($($key:ident),*) $([$($indexed:ident),+])? { $($($column:ident)+ : $kind:ident),+ $(,)? })+) => {
        &[$(Table {
            name: stringify!($name),
            key: &[$(stringify!($key)),*],
            indexed: &[$($(stringify!($indexed)),+)?],
            columns: &[$($((stringify!($column), $kind)),+),+],
        }),+]
    };
}

const fn location(name: &'static str, columns: &'static [(&'static str, Kind)]) -> Table {
    Table { name, key: &["id"], indexed: &["latitude", "longitude"], columns }
}

const fn location_columns(id: Kind) -> [(&'static str, Kind); 9] {
    [
        ("id", id),
        ("latitude", Degrees),
        ("longitude", Degrees),
        ("radius", Int),
        ("locable", Int),
        ("city", Text),
        ("region", Text),
        ("country", Text),
        ("country_code", Name),
    ]
}

const LOCATIONS: &[Table] = &[
    location("call_location", &location_columns(Name)),
    location("invest_location", &location_columns(Int)),
    location("matcher_location", &location_columns(Name)),
    location("project_location", &location_columns(Name)),
    location("user_location", &location_columns(Name)),
];

/// Each line is `table (primary key) [other indexes] { columns: kind }`.
const RECORDS: &[Table] = tables! {
    blog (id) { id: Int, type owner: Name }
    call (id) {
        id owner: Name,
        name subtitle logo image backimage description whom apply legal dossier tweet fbappid call_location resources: Text,
        status amount scope num_projects rest used applied running_projects success_projects fee_projects_drop: Int,
        opened published success closed: Date,
    }
    call_lang (id, lang) { id lang: Name, name subtitle description whom apply legal dossier tweet resources: Text, pending: Int }
    call_project (call, project) { call project: Name }
    call_sponsor (id) [call] { id order: Int, call: Name, name url image: Text }
    category (id) { id order social_commitment: Int, name description: Text }
    category_footprint (footprint_id, category_id) { footprint_id category_id: Int }
    category_lang (id, lang) { id: Int, lang: Name, name description: Text }
    cost (id) [project] { id amount required: Int, project type: Name, cost description: Text, from until: Date }
    cost_lang (id, lang) { id: Int, lang: Name, cost description: Text }
    footprint (id) { id: Int, name description icon: Text }
    footprint_lang (id, lang) { id: Int, lang: Name, name description: Text }
    icon (id) { id: Name, name description: Text }
    icon_lang (id, lang) { id lang: Name, name description: Text }
    invest (id) {
        id amount status anonymous resign campaign: Int, user project currency method call matcher: Name,
        currency_rate: Rate, invested charged returned: Date, datetime: Time,
    }
    invest_reward (invest, reward) { invest reward: Int }
    license (id) { id: Name, name description url: Text, order: Int }
    license_lang (id, lang) { id lang: Name, name description url: Text }
    matcher (id) { id owner: Name, name logo terms matcher_location: Text, amount used crowd projects active fee: Int, created: Date }
    matcher_lang (id, lang) { id lang: Name, name terms: Text }
    matcher_project (matcher_id, project_id) { matcher_id project_id status: Name }
    matcher_user (matcher_id, user_id) { matcher_id user_id: Name, pool: Int }
    message (id) { id thread blocked private: Int, user project: Name, date: Time }
    node (id) { id: Name, name subtitle logo: Text, active: Int }
    node_lang (id, lang) { id lang: Name, name subtitle: Text, pending: Int }
    node_project (node_id, project_id) { node_id project_id: Name }
    post (id) { id blog publish: Int }
    project (id) {
        id lang currency owner node: Name,
        name subtitle image description motivation about goal keywords media social_commitment_description: Text,
        status amount mincost maxcost scope social_commitment: Int, currency_rate: Rate,
        created updated published success closed passed: Date,
    }
    project_account (project) { project: Name, fee: Int }
    project_category (project, category) { project: Name, category: Int }
    project_conf (project) { project: Name, days_round1 days_round2 one_round: Int, type: Name }
    project_image () [project] { project section: Name, image url: Text, order: Int }
    project_lang (id, lang) { id lang: Name, name subtitle description motivation about goal keywords social_commitment_description: Text, pending: Int }
    reward (id) [project] { id amount units order: Int, project type icon license: Name, reward description: Text }
    reward_lang (id, lang) { id: Int, lang: Name, reward description: Text }
    sdg (id) { id: Int, name description icon: Text }
    sdg_category (sdg_id, category_id) { sdg_id category_id: Int }
    sdg_footprint (sdg_id, footprint_id) { sdg_id footprint_id: Int }
    sdg_lang (id, lang) { id: Int, lang: Name, name description: Text }
    sdg_project (sdg_id, project_id) { sdg_id: Int, project_id: Name }
    sdg_social_commitment (sdg_id, social_commitment_id) { sdg_id social_commitment_id: Int }
    social_commitment (id) { id: Int, name description icon: Text }
    social_commitment_footprint (footprint_id, social_commitment_id) { footprint_id social_commitment_id: Int }
    social_commitment_lang (id, lang) { id: Int, lang: Name, name description: Text }
    support (id) [project] { id: Int, project type: Name, support description: Text }
    support_lang (id, lang) { id: Int, lang: Name, support description: Text }
    user (id) { id lang node: Name, name email password about avatar: Text, active hide: Int, created: Time }
    user_api (user_id) { user_id key: Name, expiration_date: Time }
    user_interest (user, interest) { user: Name, interest: Int }
    user_lang (id, lang) { id lang: Name, name: Text }
    user_role () { user_id role_id: Name }
};

pub(crate) fn tables() -> impl Iterator<Item = &'static Table> {
    RECORDS.iter().chain(LOCATIONS)
}

impl Table {
    /// The text ids by which its rows are looked up.
    pub fn lookup_ids(&self) -> impl Iterator<Item = &'static str> {
        let looked_up = self.key.first().into_iter().chain(self.indexed).copied();
        looked_up.filter(|&name| self.columns.contains(&(name, Name)))
    }
}
