//! Means, shares and groups. A mean or share of nothing is 0.

use std::hint::select_unpredictable;

use goteoapi::ledger::{Donation, Ix, Project, User};
use goteoapi::{Selection, round};

pub fn exact_mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0u32), |(sum, count), value| (sum + value, count + 1));
    (count > 0).then(|| sum / f64::from(count))
}

/// To two decimals.
pub fn mean(values: impl Iterator<Item = f64>) -> f64 {
    round(exact_mean(values).unwrap_or(0.0), 2)
}

pub fn percentage(part: usize, whole: usize) -> f64 {
    if whole == 0 { 0.0 } else { round(100.0 * part as f64 / whole as f64, 2) }
}

/// Each donor's donations, by project.
pub fn by_donor<'a>(selection: Selection<'a>) -> impl Iterator<Item = &'a [&'a Donation]> {
    selection.donations().chunk_by(|one, other| one.user == other.user)
}

/// How many users have an entry that counts. The entries come by user.
///
/// Here and below, loops over donations take a flag where a filter would branch: a branch on random data costs more
/// than the rest of the loop.
pub fn distinct_users(entries: impl Iterator<Item = (Ix<User>, bool)>) -> usize {
    let step = |(users, last), (user, counts): (Ix<User>, bool)| {
        (users + usize::from(counts & (last != user.position())), select_unpredictable(counts, user.position(), last))
    };
    entries.fold((0, usize::MAX), step).0
}

/// The mean over users of the mean of their values that count, to two decimals. The entries come by user.
pub fn mean_of_means(entries: impl Iterator<Item = (Ix<User>, i32, bool)>) -> f64 {
    let mut means = 0.0;
    let mut users = 0;
    let mut last = usize::MAX;
    let mut sum = 0i64;
    let mut count = 0i64;
    let entries = entries.map(|(user, value, counts)| (user.position(), value, counts));
    // A final entry of nobody closes the last user's run.
    entries.chain([(usize::MAX, 0, false)]).for_each(|(user, value, counts)| {
        let ended = i64::from(user != last);
        let goes_on = i64::from(user == last);
        means += (sum * ended) as f64 / count.max(1) as f64;
        users += ended * i64::from(count > 0);
        (sum, count, last) =
            (sum * goes_on + i64::from(value) * i64::from(counts), count * goes_on + i64::from(counts), user);
    });
    round(means / users.max(1) as f64, 2)
}

/// For each project that has a value that counts, the sum of those.
pub fn sums_by_project<'a>(
    selection: Selection<'a>,
    values: impl Iterator<Item = (Ix<Project>, i64, bool)>,
) -> impl Iterator<Item = (&'a Project, f64)> {
    let projects = &selection.ledger().projects;
    let mut sums = vec![(0, false); projects.indexes().len()];
    values.for_each(|(project, value, counts)| {
        let (sum, has_any) = &mut sums[project.position()];
        *sum += value * i64::from(counts);
        *has_any |= counts;
    });
    projects
        .indexes()
        .zip(sums)
        .filter(|(_, (_, has_any))| *has_any)
        .map(|(project, (sum, _))| (&projects[project], sum as f64))
}
