//! Projects, people and catalogue entries as a ranking names them.

use std::collections::{BTreeSet, HashMap};

use poem_openapi::Object;

use super::projects::ProjectRow;
use super::users::UserRow;
use crate::ShownTime;
use crate::ledger::{Icon, Ix, Project, ProjectStatus, Taxonomy, User};
use crate::{Context, Result};

/// A project in a ranking.
#[derive(Clone, Object)]
#[oai(rename_all = "kebab-case")]
#[non_exhaustive]
pub struct ProjectMention {
    /// The project's id.
    pub project: String,
    /// Its name.
    pub name: Option<String>,
    /// Its subtitle.
    pub description_short: Option<String>,
    /// When its campaign opened.
    pub date_published: Option<ShownTime>,
    /// Its page on the platform.
    pub project_url: String,
    /// Its picture.
    pub image_url: String,
    /// Its video.
    pub video_url: Option<String>,
}

/// A visible user in a ranking.
#[derive(Clone, Object)]
#[oai(rename_all = "kebab-case")]
pub struct PersonMention {
    /// The user's id.
    user: String,
    /// Their name.
    name: Option<String>,
    /// Their page on the platform.
    profile_url: String,
    /// Their picture.
    profile_image_url: String,
}

/// A kind of reward in a ranking.
#[derive(Clone, Object)]
pub struct IconMention {
    /// The kind's id.
    icon: String,
    /// Its name.
    name: Option<String>,
    /// What it covers.
    description: Option<String>,
}

/// What the database says of the projects and people in some rankings, fetched together.
pub struct Mentions {
    projects: HashMap<Ix<Project>, (ProjectMention, ProjectStatus)>,
    people: HashMap<Ix<User>, PersonMention>,
}

impl Mentions {
    /// `None` for a project that is no longer published.
    pub fn project(&self, project: Ix<Project>) -> Option<(ProjectMention, ProjectStatus)> {
        self.projects.get(&project).cloned()
    }

    /// `None` for a user who is no longer visible.
    pub fn person(&self, user: Ix<User>) -> Option<PersonMention> {
        self.people.get(&user).cloned()
    }
}

impl Context {
    /// Fetches the names of `projects` and `people`, in the request's languages.
    pub async fn mentions(&self, projects: BTreeSet<Ix<Project>>, people: BTreeSet<Ix<User>>) -> Result<Mentions> {
        let ledger = self.ledger();
        let show = self.presenter();
        let project_ids = ledger.projects.ids(projects.iter().copied());
        let user_ids = ledger.users.ids(people.iter().copied());
        let ((rows, texts), users) =
            tokio::try_join!(ProjectRow::of(self, &project_ids), UserRow::of(self.db(), &user_ids))?;
        let project = |row: &ProjectRow| {
            let mention = ProjectMention {
                project: row.id.to_string(),
                name: row.title(show, &texts),
                description_short: row.description_short(show, &texts),
                date_published: show.day(row.published.get()),
                project_url: show.page_url("project", &row.id),
                image_url: show.image(&row.image),
                video_url: row.media.get(),
            };
            Some((mention, row.status().filter(|status| status.is_published())?))
        };
        let person = |row: &UserRow| {
            let profile_url = show.profile_url(&row.id);
            let profile_image_url = show.image(&row.avatar);
            row.is_visible().then(|| PersonMention {
                user: row.id.to_string(),
                name: row.name.get(),
                profile_url,
                profile_image_url,
            })
        };
        Ok(Mentions {
            projects: projects
                .into_iter()
                .zip(&project_ids)
                .filter_map(|(index, id)| Some((index, project(rows.one(id)?)?)))
                .collect(),
            people: people
                .into_iter()
                .zip(&user_ids)
                .filter_map(|(index, id)| Some((index, person(users.one(id)?)?)))
                .collect(),
        })
    }

    /// A kind of reward in the request's languages, and the URL of its picture.
    pub fn icon(&self, icon: Ix<Icon>) -> (IconMention, String) {
        let icons = self.ledger().icons();
        let show = self.presenter();
        let texts = show.label(&icons[icon].0);
        (
            IconMention { icon: icons.id(icon).into(), name: texts.name, description: texts.description },
            show.svg("icons", icons.id(icon)),
        )
    }

    /// A category's name in the request's languages.
    pub fn category_name(&self, id: i64) -> Option<String> {
        self.presenter().label(self.ledger().catalogue.term(Taxonomy::Category, id)?).name
    }
}
