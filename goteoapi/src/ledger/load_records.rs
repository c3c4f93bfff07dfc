//! Fills the ledger's shelves: users, projects, calls and matchers, with their links and word indexes.

use foldhash::HashMap;
use sea_orm::DbErr;
use sea_orm::sea_query::{Expr, ExprTrait, Order, SelectStatement};

use super::search::{Field, IndexBuilder};
use super::{Call, Ix, Ledger, Matcher, Project, ProjectStatus, Shelf, User};
use crate::calendar::Day;
use crate::db::{Reading, Record, record};
use crate::id::Id;
use crate::policy::Policy;
use crate::status::CallStatus;

record! { struct UserRow { id: Id, name: Option<String>, active: bool, hide: bool, node: Option<Id>, created: Option<Day> } }
record! {
    struct ProjectRow {
        id: Id, status: i64, owner: Id, node: Id, amount: Option<i64>, mincost: Option<i64>, maxcost: Option<i64>,
        social_commitment: Option<i64>, created: Option<Day>, updated: Option<Day>, published: Option<Day>,
        passed: Option<Day>, closed: Option<Day>, name: Option<String>,
    }
}
record! { struct ProjectTexts { id: Id, subtitle: Option<String>, keywords: Option<String>, description: Option<String> } }
record! { struct CallRow { id: Id, status: i64, owner: Id, amount: i64, opened: Option<Day>, name: Option<String>, fee_projects_drop: Option<i64> } }
record! { struct MatcherRow { id: Id, active: bool, owner: Id, amount: i64, created: Option<Day>, name: Option<String>, fee: Option<i64> } }

fn by_id<R: Record>(reading: &Reading, table: &'static str) -> SelectStatement {
    reading.records::<R>(table).order_by_expr(reading.id_order(), Order::Asc).take()
}

/// A stored fee that is no percentage counts as missing.
fn percent(fee: Option<i64>) -> Option<u8> {
    u8::try_from(fee?).ok().filter(|&fee| fee <= 100)
}

/// Adds one column of a table, whose `id` is that of a record, to the record's words.
async fn index_column<T>(
    reading: &Reading,
    shelf: &Shelf<T>,
    index: &mut IndexBuilder,
    (table, column, field): (&'static str, &'static str, Field),
) -> Result<(), DbErr> {
    let add = |(id, text): (Id, Option<String>)| {
        shelf.find(&id).into_iter().for_each(|place| index.add(place.position(), field, text.as_deref()))
    };
    reading.each(&reading.select(table, &["id", column]), add).await
}

async fn mark_located<T>(
    reading: &Reading,
    table: &'static str,
    shelf: &mut Shelf<T>,
    flag: fn(&mut T) -> &mut bool,
) -> Result<(), DbErr> {
    reading
        .each(&reading.select(table, &["id"]), |(id,): (Id,)| {
            shelf.get_mut(&id).into_iter().for_each(|record| *flag(record) = true)
        })
        .await
}

impl Ledger {
    pub(super) async fn load_users(&mut self, reading: &Reading) -> Result<(), DbErr> {
        let mut index = IndexBuilder::default();
        let add = |row: UserRow| {
            let (visible, node) = (row.active && !row.hide, row.node.map(|node| self.nodes.intern(&node)));
            let user = self.users.push(&row.id, User { visible, node, created: row.created, ..User::default() });
            if visible { &mut self.visible_users } else { &mut self.other_users }.push(user);
            index.name(row.name.as_deref().filter(|_| visible));
        };
        reading.each(&by_id::<UserRow>(reading, "user"), add).await?;
        self.shrink_to_fit();
        index_column(reading, &self.users, &mut index, ("user_lang", "name", Field::Name)).await?;
        self.words.users = index.finish().without_stems();

        let note_refusal = |(id, locable): (Id, bool)| {
            self.users.get_mut(&id).into_iter().for_each(|user| user.hides_place = !locable);
        };
        reading.each(&reading.select("user_location", &["id", "locable"]), note_refusal).await?;

        let superadmins =
            reading.select("user_role", &["user_id"]).and_where(Expr::col("role_id").eq("superadmin")).take();
        reading.each(&superadmins, |(id,): (Id,)| self.mark_insider(&id)).await?;

        let mut interests = Vec::new();
        let add =
            |(user, category): (Id, i64)| interests.extend(self.users.find(&user).map(|user| (user, category as i32)));
        reading.each(&reading.select("user_interest", &["user", "interest"]), add).await?;
        interests.sort_unstable();
        interests.dedup();
        for of_user in interests.chunk_by(|one, other| one.0 == other.0) {
            let categories: Vec<i64> = of_user.iter().map(|&(_, category)| category.into()).collect();
            self.users[of_user[0].0].interests = self.interests.intern(&categories);
        }
        Ok(())
    }

    fn mark_insider(&mut self, user: &Id) {
        if let Some(user) = self.users.get_mut(user) {
            user.is_insider = true;
        }
    }

    pub(super) async fn load_projects(&mut self, reading: &Reading, policy: &Policy) -> Result<(), DbErr> {
        let mut index = IndexBuilder::default();
        let mut chosen_sdgs = HashMap::<Id, Vec<i64>>::default();
        let choose = |(id, sdg): (Id, i64)| chosen_sdgs.entry(id).or_default().push(sdg);
        reading.each(&reading.select("sdg_project", &["project_id", "sdg_id"]), choose).await?;
        let add = |row: ProjectRow| {
            index.name(row.name.as_deref());
            self.add_project(&row, chosen_sdgs.remove(&row.id).unwrap_or_default(), policy);
        };
        reading.each(&by_id::<ProjectRow>(reading, "project"), add).await?;
        self.shrink_to_fit();
        for table in ["project", "project_lang"] {
            let add = |row: ProjectTexts| {
                let Some(place) = self.projects.find(&row.id) else { return };
                index.add(place.position(), Field::Subtitle, row.subtitle.as_deref());
                // A search must not find words that no answer shows.
                if self.projects[place].is_published() && policy.shows(&row.id).details {
                    index.add(place.position(), Field::Keyword, row.keywords.as_deref());
                    index.add(place.position(), Field::Body, row.description.as_deref());
                }
            };
            reading.each(&reading.records::<ProjectTexts>(table), add).await?;
        }
        index_column(reading, &self.projects, &mut index, ("project_lang", "name", Field::Name)).await?;
        self.words.projects = index.finish();
        self.by_creation = self.projects.places().filter(|&place| self.projects[place].exists).collect();
        self.by_creation.sort_by_key(|&place| self.projects[place].created);

        mark_located(reading, "project_location", &mut self.projects, |project| &mut project.located).await?;
        let add = |(id, category): (Id, i64)| {
            self.projects.get_mut(&id).into_iter().for_each(|project| project.categories.push(category))
        };
        reading.each(&reading.select("project_category", &["project", "category"]), add).await?;

        for (id, node) in reading.all::<(Id, Id)>(&reading.select("node_project", &["project_id", "node_id"])).await? {
            if let Some(project) = self.existing_project(&id) {
                self.projects[project].nodes.push(self.nodes.intern(&node));
            }
        }
        let set_fee = |(id, fee): (Id, Option<i64>)| {
            self.projects.get_mut(&id).into_iter().for_each(|project| project.fee = percent(fee));
        };
        reading.each(&reading.select("project_account", &["project", "fee"]), set_fee).await?;

        let posts = reading
            .select("blog", &["owner"])
            .expr(Expr::col(("post", "id")).count())
            .inner_join("post", Expr::col(("post", "blog")).equals(("blog", "id")))
            .and_where(Expr::col(("post", "publish")).ne(0))
            .and_where(Expr::col(("blog", "type")).eq("project"))
            .group_by_columns([("blog", "id"), ("blog", "owner")])
            .take();
        let add = |(id, posts): (Id, i64)| {
            if let Some(project) = self.projects.get_mut(&id) {
                project.blogs += 1;
                project.posts += posts as u32;
            }
        };
        reading.each(&posts, add).await
    }

    fn add_project(&mut self, row: &ProjectRow, chosen_sdgs: Vec<i64>, policy: &Policy) {
        let (shown, status) = (policy.shows(&row.id), ProjectStatus::from_code(row.status));
        if !shown.project {
            let is_withheld = status.is_some_and(ProjectStatus::is_published);
            self.projects.push(&row.id, Project { is_withheld, hides_donations: true, ..Project::default() });
            return;
        }
        let owner = self.users.intern(&row.owner);
        let project = Project {
            exists: true,
            hides_donations: !shown.amounts,
            status,
            owner: Some(owner),
            nodes: vec![self.nodes.intern(&row.node)],
            amount: row.amount.filter(|_| shown.amounts),
            minimum: row.mincost.filter(|_| shown.amounts),
            optimum: row.maxcost.filter(|_| shown.amounts),
            theme: Some(self.themes.intern(&self.catalogue, row.social_commitment, chosen_sdgs)),
            created: row.created,
            updated: row.updated,
            published: row.published,
            passed: row.passed,
            closed: row.closed,
            ..Project::default()
        };
        let place = self.projects.push(&row.id, project);
        if self.projects[place].is_published() {
            let owner = &mut self.users[owner];
            owner.is_insider = true;
            owner.published_projects += 1;
            owner.last_published = Some(place);
        }
    }

    pub(crate) fn existing_project(&self, id: &Id) -> Option<Ix<Project>> {
        self.projects.find(id).filter(|&place| self.projects[place].exists)
    }

    pub(super) async fn load_calls(&mut self, reading: &Reading) -> Result<(), DbErr> {
        /// The last state in which a call is still being prepared.
        const REVIEWING: i64 = 2;
        let mut index = IndexBuilder::default();
        for row in reading.all::<CallRow>(&by_id::<CallRow>(reading, "call")).await? {
            let is_public = CallStatus::from_code(row.status).is_some();
            self.calls.push(
                &row.id,
                Call {
                    is_public,
                    owner: self.users.find(&row.owner),
                    amount: row.amount,
                    opened: row.opened,
                    fee: percent(row.fee_projects_drop),
                    ..Call::default()
                },
            );
            index.name(row.name.as_deref());
            if row.status > REVIEWING {
                self.mark_insider(&row.owner);
            }
        }
        for column in [
            ("call", "subtitle", Field::Subtitle),
            ("call", "description", Field::Body),
            ("call_lang", "name", Field::Name),
            ("call_lang", "subtitle", Field::Subtitle),
            ("call_lang", "description", Field::Body),
        ] {
            index_column(reading, &self.calls, &mut index, column).await?;
        }
        self.words.calls = index.finish();
        for (call, project) in reading.all::<(Id, Id)>(&reading.select("call_project", &["call", "project"])).await? {
            if let Some(project) = self.existing_project(&project) {
                self.projects[project].calls.push(self.calls.intern(&call));
            }
        }
        mark_located(reading, "call_location", &mut self.calls, |call| &mut call.located).await
    }

    pub(super) async fn load_matchers(&mut self, reading: &Reading) -> Result<(), DbErr> {
        let mut index = IndexBuilder::default();
        for row in reading.all::<MatcherRow>(&by_id::<MatcherRow>(reading, "matcher")).await? {
            self.matchers.push(
                &row.id,
                Matcher {
                    is_active: row.active,
                    fee: percent(row.fee),
                    amount: row.amount,
                    created: row.created,
                    ..Matcher::default()
                },
            );
            index.name(row.name.as_deref());
            if row.active {
                self.mark_insider(&row.owner);
            }
        }
        for column in [
            ("matcher", "terms", Field::Body),
            ("matcher_lang", "name", Field::Name),
            ("matcher_lang", "terms", Field::Body),
        ] {
            index_column(reading, &self.matchers, &mut index, column).await?;
        }
        self.words.matchers = index.finish();
        let members = reading.select("matcher_user", &["matcher_id", "user_id", "pool"]);
        for (matcher, user, is_wallet) in reading.all::<(Id, Id, Option<bool>)>(&members).await? {
            let Some(matcher) = self.matchers.get_mut(&matcher).filter(|_| is_wallet != Some(false)) else { continue };
            let user = self.users.intern(&user);
            matcher.wallets.push(user);
            self.users[user].is_insider |= matcher.is_active;
        }
        for (matcher, project, status) in reading
            .all::<(Id, Id, String)>(&reading.select("matcher_project", &["matcher_id", "project_id", "status"]))
            .await?
        {
            let Some(project) = self.existing_project(&project) else { continue };
            let (matcher, project) = (self.matchers.intern(&matcher), &mut self.projects[project]);
            project.matchers.push(matcher);
            let counts = &mut self.matchers[matcher].projects;
            counts.total += 1;
            match status.trim_end().to_ascii_lowercase().as_str() {
                "pending" => counts.pending += 1,
                "accepted" => counts.accepted += 1,
                "rejected" => counts.rejected += 1,
                "discarded" => counts.discarded += 1,
                "active" => {
                    counts.active += 1;
                    counts.succeeded += u32::from(project.is_running_or_completed());
                }
                _ => {}
            }
        }
        mark_located(reading, "matcher_location", &mut self.matchers, |matcher| &mut matcher.located).await
    }
}
