//! Projects, under the publication policy.

use foldhash::HashMap;

use super::Builder;
use crate::ledger::facts::{Name, PartFact, ProjectFact};
use crate::ledger::search::IndexBuilder;
use crate::ledger::vocabulary::Field;
use crate::ledger::{Ix, Project, ProjectPart, ProjectParts, ProjectStatus};
use crate::settings::policy::Shown;

impl Builder<'_> {
    pub(super) fn add_projects(&mut self) {
        let mut chosen_sdgs = HashMap::<usize, Vec<i64>>::default();
        for fact in self.facts.project_sdgs.iter() {
            chosen_sdgs.entry(self.names.id_number(fact.record)).or_default().push(fact.value);
        }
        for fact in self.facts.projects.iter() {
            self.add_project(fact, chosen_sdgs.remove(&self.names.id_number(fact.id)).unwrap_or_default());
        }
        let shelf = &self.ledger.projects;
        self.ledger.by_creation = shelf.indexes().filter(|&project| self.is_listed(&shelf[project])).collect();
        self.ledger.by_creation.sort_by_key(|&project| shelf[project].created);
        let listed = self.ledger.by_creation.iter().copied();
        self.ledger.published_projects = listed.filter(|&project| shelf[project].is_published()).collect();
        self.index_projects();
        self.describe_projects();
        self.count_posts();
        self.list_parts();
    }

    pub(super) fn shown(&self, project: Name) -> Shown {
        self.rules.policy.shows(&self.names.text(project).into())
    }

    fn is_listed(&self, project: &Project) -> bool {
        project.exists && self.rules.privacy.lists(project.status)
    }

    pub(super) fn existing_project(&self, id: Name) -> Option<Ix<Project>> {
        self.projects.find(id).filter(|&project| self.ledger.projects[project].exists)
    }

    fn add_project(&mut self, fact: &ProjectFact, chosen_sdgs: Vec<i64>) {
        let shown = self.shown(fact.id);
        let ledger = &mut self.ledger;
        let is_published = fact.status.is_some_and(ProjectStatus::is_published);
        if !shown.project {
            let is_withheld = self.rules.policy.withholds_amounts(&self.names.text(fact.id).into());
            let withheld_status = fact.status.filter(|_| is_published && is_withheld);
            let withheld = Project { has_row: true, withheld_status, hides_donations: true, ..Project::default() };
            self.projects.push(&mut ledger.projects, fact.id, withheld);
            return;
        }
        let owner = self.users.find_or_add(&mut ledger.users, fact.owner);
        let project = Project {
            exists: true,
            has_row: true,
            hides_donations: !shown.amounts,
            status: fact.status,
            hides_details: !shown.details,
            owner: self.rules.privacy.lists(fact.status).then_some(owner),
            nodes: vec![self.nodes.find_or_add(&mut ledger.nodes, fact.node)],
            amount: fact.amount.filter(|_| shown.amounts),
            minimum: fact.minimum.filter(|_| shown.amounts),
            optimum: fact.optimum.filter(|_| shown.amounts),
            theme: Some(ledger.themes.intern(&ledger.catalogue, fact.commitment, chosen_sdgs)),
            created: fact.created,
            updated: fact.updated,
            published: fact.published,
            passed: fact.passed,
            succeeded: fact.succeeded,
            closed: fact.closed,
            headline: fact.headline,
            ..Project::default()
        };
        let index = self.projects.push(&mut ledger.projects, fact.id, project);
        if is_published {
            let owner = &mut ledger.users[owner];
            owner.is_insider = true;
            owner.published_projects += 1;
            owner.last_published = Some(index);
        }
    }

    /// A search must not find words that no answer shows.
    fn index_projects(&mut self) {
        let facts = self.facts;
        let shelf = &self.ledger.projects;
        let mut index = IndexBuilder::default();
        for (project, fact) in shelf.indexes().zip(facts.projects.iter()) {
            index.push(self.is_listed(&shelf[project]).then(|| self.vocabulary.title(fact.title)));
        }
        for fact in facts.project_texts.iter().chain(facts.project_translations.iter()) {
            if let Some(project) = self.projects.find(fact.record).filter(|&project| self.is_listed(&shelf[project])) {
                let shows_details = shelf[project].is_published() && !shelf[project].hides_details;
                index.add(project.position(), &fact.value, if shows_details { Field::Body } else { Field::Subtitle });
            }
        }
        self.ledger.words.projects = index.finish(self.vocabulary);
    }

    fn describe_projects(&mut self) {
        let facts = self.facts;
        for fact in facts.project_categories.iter() {
            if let Some(project) = self.existing_project(fact.record) {
                self.ledger.projects[project].categories.push(fact.value);
            }
        }
        for fact in facts.project_nodes.iter() {
            if let Some(project) = self.existing_project(fact.record) {
                let node = self.nodes.find_or_add(&mut self.ledger.nodes, fact.value);
                let nodes = &mut self.ledger.projects[project].nodes;
                nodes.extend((!nodes.contains(&node)).then_some(node));
            }
        }
        for fact in facts.campaign_types.iter() {
            if let Some(project) = self.existing_project(fact.record) {
                self.ledger.projects[project].campaign_type = fact.value.map(|name| self.names.text(name).into());
            }
        }
        for fact in facts.project_fees.iter() {
            if let Some(project) = self.existing_project(fact.record) {
                self.ledger.projects[project].fee = fact.value;
            }
        }
    }

    /// `None` unless its project is published, and the policy does not keep such parts of it back.
    fn part(&self, fact: &PartFact, is_withheld: fn(&Project) -> bool) -> Option<ProjectPart> {
        let index = self.projects.find(fact.project)?;
        let project = &self.ledger.projects[index];
        (project.is_published() && !is_withheld(project)).then_some(ProjectPart {
            id: fact.id,
            project: index,
            name: fact.name,
        })
    }

    fn list_parts(&mut self) {
        let rewards =
            self.facts.rewards.iter().map(|fact| PartFact { id: fact.id, project: fact.project, name: fact.name });
        let parts = ProjectParts {
            rewards: rewards.filter_map(|fact| self.part(&fact, |project| project.hides_details)).collect(),
            costs: self
                .facts
                .costs
                .iter()
                .filter_map(|fact| self.part(fact, |project| project.hides_donations))
                .collect(),
            needs: self
                .facts
                .needs
                .iter()
                .filter_map(|fact| self.part(fact, |project| project.hides_details))
                .collect(),
        };
        for part in [&parts.rewards, &parts.costs, &parts.needs].into_iter().flatten() {
            self.ledger.projects[part.project].parts += 1;
        }
        self.ledger.parts = parts;
    }

    fn count_posts(&mut self) {
        let mut posts_by_blog = HashMap::<i64, u32>::default();
        for post in self.facts.posts.iter().map(|fact| &fact.value).filter(|post| post.is_published) {
            *posts_by_blog.entry(post.blog).or_default() += 1;
        }
        for blog in self.facts.blogs.iter().filter(|blog| blog.is_of_a_project) {
            if let Some((project, posts)) = self.existing_project(blog.owner).zip(posts_by_blog.get(&blog.id)) {
                self.ledger.projects[project].blogs += 1;
                self.ledger.projects[project].posts += posts;
            }
        }
    }
}
