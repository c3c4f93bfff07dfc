//! Rows are read at each request, so they can show a rename before the ledger has carried the policy over to the new id.

use sea_orm::DerivePartialModel;

use crate::model::id::Id;
use crate::store::entities::project;
use crate::{Context, Result};

#[derive(DerivePartialModel)]
#[sea_orm(entity = "project::Entity")]
struct ProjectId {
    id: Id,
}

/// Those of `projects` that may be a project of the publication policy under a new id: the ledger does not know them,
/// and one of the policy's has vanished.
pub(super) async fn perhaps_withheld<'a>(cx: &Context, projects: impl Iterator<Item = &'a Id>) -> Result<Vec<&'a Id>> {
    let ledger = cx.ledger();
    if ledger.policy.is_empty() {
        return Ok(Vec::new());
    }
    let has_row = |id: &Id| ledger.projects.get(id).is_some_and(|project| project.has_row);
    let unknown: Vec<&Id> = projects.filter(|id| !has_row(id)).collect();
    if unknown.is_empty() || ledger.policy_fault.is_some() {
        return Ok(unknown);
    }
    let guarded: Vec<Id> = ledger.policy.ids().map(|(_, id)| id).filter(|id| has_row(id)).cloned().collect();
    let remaining: Vec<ProjectId> = cx.db().find(project::Column::Id, &guarded).await?;
    let is_whole = guarded.iter().all(|id| remaining.iter().any(|row| row.id == *id));
    Ok(if is_whole { Vec::new() } else { unknown })
}
