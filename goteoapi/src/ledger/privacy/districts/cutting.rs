//! Cuts pools by the grid, into groups that each have enough people.

use itertools::Itertools;

use super::pooling::{Pool, Territory};
use super::{Member, are_enough_people};
use crate::model::atlas::{AreaSet, Atlas};
use crate::model::grid::{Cell, CellSize};

/// Where in its areas a group is shown.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extent {
    Cell(Cell),
    /// In one district that covers them.
    Whole,
    NoPoint,
}

pub(super) struct Group {
    pub areas: AreaSet,
    pub extent: Extent,
    pub members: Vec<Member>,
}

/// For homes in no area. Those for whom even the widest cell has too few people are left out.
pub(super) fn by_grid_alone(members: Vec<Member>, sizes: &[CellSize]) -> Vec<Group> {
    let mut groups = Vec::new();
    take_cells(members, &AreaSet::default(), sizes, &mut groups);
    groups
}

/// Every home of the territory is in one of the groups.
pub(super) fn cut(territory: Territory, sizes: &[CellSize], atlas: &Atlas) -> Vec<Group> {
    let mut groups = Vec::new();
    for Pool { areas, members } in territory {
        let bounds = atlas.common_bounds(&areas);
        let narrower = sizes.partition_point(|size| size.degrees() < bounds.width().max(bounds.height()));
        let (with_point, mut without_point): (Vec<Member>, Vec<Member>) =
            members.into_iter().partition(Member::has_point);
        let rest = take_cells(with_point, &areas, &sizes[..narrower], &mut groups);
        if without_point.is_empty() || are_enough_people(&rest) {
            add_filled_up(Group { areas: areas.clone(), extent: Extent::Whole, members: rest }, &mut groups);
        } else {
            without_point.extend(rest);
        }
        add_filled_up(Group { areas, extent: Extent::NoPoint, members: without_point }, &mut groups);
    }
    groups
}

/// Adds a group for each cell with enough people. The others try again among themselves at the next size, and those
/// who are still left are given back.
fn take_cells(mut members: Vec<Member>, areas: &AreaSet, sizes: &[CellSize], groups: &mut Vec<Group>) -> Vec<Member> {
    for &size in sizes {
        members.iter_mut().for_each(|member| member.cell = member.cell.widened(size));
        members.sort_unstable_by_key(|member| member.cell);
        let mut left_over = Vec::new();
        for in_cell in members.chunk_by(|one, other| one.cell == other.cell) {
            if are_enough_people(in_cell) {
                let extent = Extent::Cell(in_cell[0].cell);
                groups.push(Group { areas: areas.clone(), extent, members: in_cell.to_vec() });
            } else {
                left_over.extend(in_cell);
            }
        }
        members = left_over;
    }
    members
}

/// A group with too few people takes in the smallest other one, if it can of the same areas. It takes in all of it,
/// because any rule for picking a few would tell who the others are.
fn add_filled_up(mut group: Group, groups: &mut Vec<Group>) {
    if group.members.is_empty() {
        return;
    }
    if !are_enough_people(&group.members) {
        let smallest = groups.iter().position_min_by_key(|other| (other.areas != group.areas, other.members.len()));
        let Some(smallest) = smallest else { return };
        group.members.extend(groups.remove(smallest).members);
    }
    groups.push(group);
}
