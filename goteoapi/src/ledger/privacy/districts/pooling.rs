//! Which areas each home is shown in: its own if they have enough people, and else the wider ones around them.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::{Member, are_enough_people};
use crate::ledger::facts::Locator;
use crate::model::atlas::AreaSet;

/// Homes that are shown in the same areas.
pub(super) struct Pool {
    pub areas: AreaSet,
    pub members: Vec<Member>,
}

/// Enough people in the same built-in areas. The operator's areas divide them into pools, of which only the last can
/// have too few people. That one lies in none of the operator's areas.
pub(super) type Territory = Vec<Pool>;

#[derive(Default)]
pub(super) struct Pools {
    pub territories: Vec<Territory>,
    /// The homes that can be shown in no area.
    pub left_over: Vec<Member>,
}

/// The built-in areas are settled first, so that adding an area changes none of them.
pub(super) fn pool(members: Vec<Member>, locator: &Locator) -> Pools {
    let mut pools = Pools::default();
    for built_in in pool_upwards(members, locator, true) {
        let mut territory = if locator.atlas.has_added_areas {
            pool_upwards(built_in.members, locator, false)
        } else {
            vec![Pool { areas: AreaSet::default(), members: built_in.members }]
        };
        for pool in &mut territory {
            pool.areas = pool.areas.iter().chain(built_in.areas.iter()).collect();
        }
        if let Some(nowhere) = territory.pop_if(|pool| pool.areas.is_empty()) {
            pools.left_over = nowhere.members;
        }
        pools.territories.push(territory);
    }
    pools
}

/// Pools by the built-in areas alone, or by the others alone. One with too few people gives up its innermost area, and
/// joins the pool of what remains. The pool of no area comes last, however few it has.
fn pool_upwards(members: Vec<Member>, locator: &Locator, is_built_in: bool) -> Vec<Pool> {
    let atlas = &locator.atlas;
    let mut by_stored_areas = HashMap::<_, Vec<Member>>::default();
    for member in members {
        by_stored_areas.entry(member.areas).or_default().push(member);
    }
    let mut waiting = Waiting::default();
    for (areas, members) in by_stored_areas {
        waiting.add(locator.sets.get(areas).keeping(|area| atlas[area].is_built_in == is_built_in), members);
    }
    let mut pools = Vec::new();
    while let Some(pool) = waiting.take_narrowest() {
        if pool.areas.is_empty() || are_enough_people(&pool.members) {
            pools.push(pool);
        } else {
            waiting.add(atlas.one_level_up(&pool.areas), pool.members);
        }
    }
    pools
}

/// Pools that are not yet settled, by how many areas they lie in.
#[derive(Default)]
struct Waiting(BTreeMap<(usize, AreaSet), Vec<Member>>);

impl Waiting {
    fn add(&mut self, areas: AreaSet, members: Vec<Member>) {
        self.0.entry((areas.areas().count(), areas)).or_default().extend(members);
    }

    fn take_narrowest(&mut self) -> Option<Pool> {
        self.0.pop_last().map(|((_, areas), members)| Pool { areas, members })
    }
}
