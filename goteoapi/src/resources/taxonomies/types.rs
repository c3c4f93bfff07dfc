use poem_openapi::Object;

/// An entry of a taxonomy.
#[derive(Default, Object)]
pub struct Term {
    /// The entry's id.
    pub id: i64,
    /// Its name.
    pub name: Option<String>,
    /// What it covers.
    pub description: Option<String>,
}

/// An entry with its icon.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
pub(super) struct IconTerm {
    #[oai(flatten)]
    pub term: Term,
    /// Its icon.
    pub icon_url: String,
}

/// An entry with its icon, where clients expect an underscore.
#[derive(Default, Object)]
pub(super) struct NestedTerm {
    #[oai(flatten)]
    pub term: Term,
    /// Its icon.
    pub icon_url: Option<String>,
}

/// What the filters select within one entry.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
pub(super) struct Totals {
    /// Published projects.
    pub total_projects: usize,
    /// Visible users who are interested in the category, or who gave by name to a project of the theme.
    pub total_users: usize,
}

/// A category of projects.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
pub(super) struct Category {
    #[oai(flatten)]
    pub term: Term,
    /// The social commitment that it belongs to. Without one, the id is 0.
    pub social_commitment: NestedTerm,
    #[oai(flatten)]
    pub totals: Totals,
}

/// A social commitment that projects make.
#[derive(Object)]
pub(super) struct SocialCommitment {
    #[oai(flatten)]
    pub entry: IconTerm,
    /// All its categories.
    pub categories: Vec<Term>,
    /// All its goals.
    pub sdgs: Vec<NestedTerm>,
    #[oai(flatten)]
    pub totals: Totals,
}

/// A Sustainable Development Goal.
#[derive(Object)]
pub(super) struct Sdg {
    #[oai(flatten)]
    pub entry: IconTerm,
    /// Its footprints that the filters keep.
    pub footprints: Vec<IconTerm>,
    /// Its social commitments that the filters keep.
    pub social_commitments: Vec<IconTerm>,
    #[oai(flatten)]
    pub totals: Totals,
    /// Valid donations to its projects.
    #[oai(rename = "total-invests")]
    pub total_invests: usize,
}

/// A kind of impact: ecological, social or democratic.
#[derive(Object)]
pub(super) struct Footprint {
    #[oai(flatten)]
    pub entry: IconTerm,
    /// Its categories that the filters keep.
    pub categories: Vec<Term>,
    /// Its goals that the filters keep.
    pub sdgs: Vec<IconTerm>,
    /// Its social commitments that the filters keep.
    pub social_commitments: Vec<IconTerm>,
    #[oai(flatten)]
    pub totals: Totals,
    /// Valid donations to its projects.
    #[oai(rename = "total-invests")]
    pub total_invests: usize,
}
