//! Settles one slope after another, and keeps each partial programme that could still be the best.

use super::choice::{Choice, Optimum};
use super::steps::{Step, Steps};

/// After so many partial programmes, one is dropped if it could gain no more than such a share.
const TOLERANCES: [(usize, f64); 3] = [(0, 1e-12), (300_000, 1e-4), (1_500_000, 9e-4)];
/// Beyond these the search gives up some that could gain more, and the bound says so.
const MOST_KEPT: usize = 50_000;
const MOST_TRIED: usize = 10_000_000;

/// The choices on the slopes that are settled, over their cheapest.
#[derive(Clone, Copy)]
struct Partial {
    gain: Choice,
    /// Its last [`Link`].
    link: usize,
    bound: f64,
}

/// A choice, and the place of the link before it.
#[derive(Clone, Copy)]
struct Link {
    before: u32,
    choice: u32,
}

/// A partial programme, filled up with whole steps.
#[derive(Default)]
struct Found {
    lives_saved: f64,
    settled: usize,
    link: usize,
    end: usize,
}

/// `money` and the bound are beyond those of the cheapest choices.
pub(super) fn search(slopes: &[Vec<Choice>], useful: &[Vec<usize>], steps: &[Step], money: f64) -> Optimum {
    let mut open = Steps::new(steps);
    let gain = |slope: usize, to: usize| slopes[slope][to].beyond(slopes[slope][useful[slope][0]]);
    let most = |slope: usize| useful[slope].last().map_or(0.0, |&to| gain(slope, to).lives_saved);
    let mut order: Vec<usize> = (0..slopes.len()).filter(|&it| useful[it].len() > 1).collect();
    order.sort_by(|&a, &b| most(b).total_cmp(&most(a)));
    let mut steps_of = vec![Vec::new(); slopes.len()];
    steps.iter().enumerate().for_each(|(at, step)| steps_of[step.slope].push(at));

    let mut links = vec![Link { before: 0, choice: 0 }];
    let mut partials = vec![Partial { gain: Choice::default(), link: 0, bound: 0.0 }];
    let (mut best, mut bound) = (Found::default(), 0.0_f64);
    for settled in 0.. {
        for partial in &mut partials {
            let rest = open.buy(money - partial.gain.cost);
            let lives_saved = partial.gain.lives_saved + rest.lives_saved;
            partial.bound = partial.gain.lives_saved + rest.bound;
            if lives_saved > best.lives_saved {
                best = Found { lives_saved, settled, link: partial.link, end: rest.end };
            }
        }
        let enough = threshold(&partials, best.lives_saved, links.len());
        bound = partials.extract_if(.., |it| it.bound <= enough).fold(bound, |most, it| most.max(it.bound));
        let Some(&slope) = order.get(settled).filter(|_| !partials.is_empty()) else { break };
        steps_of[slope].iter().for_each(|&at| open.remove(at));
        partials =
            extended(&partials, useful[slope].iter().map(|&to| (to, gain(slope, to))), money, &mut links);
    }

    let mut chosen: Vec<usize> = useful.iter().map(|own| own[0]).collect();
    steps.iter().take(best.end).for_each(|step| chosen[step.slope] = step.to);
    order[..best.settled].iter().rev().fold(links[best.link], |link, &slope| {
        chosen[slope] = link.choice as usize;
        links[link.before as usize]
    });
    Optimum { chosen, bound }
}

/// The bound that a partial programme must exceed to be kept.
fn threshold(partials: &[Partial], best: f64, tried: usize) -> f64 {
    let tolerance = TOLERANCES.iter().rfind(|(from, _)| tried >= *from).map_or(0.0, |(_, it)| *it);
    let enough = if tried > MOST_TRIED { f64::INFINITY } else { best * (1.0 + tolerance) };
    let mut bounds: Vec<f64> = partials.iter().map(|it| it.bound).collect();
    match bounds.len() > MOST_KEPT {
        // Those that tie with the last stay, since all may tie.
        true => enough.max(bounds.select_nth_unstable_by(MOST_KEPT, |a, b| b.total_cmp(a)).1.next_down()),
        false => enough,
    }
}

/// Each with each of a slope's choices, but for those that another beats on both cost and lives.
fn extended(
    partials: &[Partial],
    choices: impl Iterator<Item = (usize, Choice)>,
    money: f64,
    links: &mut Vec<Link>,
) -> Vec<Partial> {
    let with = |(choice, gain): (usize, Choice)| {
        partials
            .iter()
            .map(move |it| (it.gain.plus(gain), Link { before: it.link as u32, choice: choice as u32 }))
    };
    let mut all: Vec<(Choice, Link)> =
        choices.flat_map(with).filter(|(gain, _)| gain.cost <= money).collect();
    all.sort_by(|(a, _), (b, _)| a.cost.total_cmp(&b.cost).then(b.lives_saved.total_cmp(&a.lives_saved)));
    all.dedup_by(|(next, _), (kept, _)| next.lives_saved <= kept.lives_saved);
    let partial = |(gain, link): (Choice, Link)| {
        links.push(link);
        Partial { gain, link: links.len() - 1, bound: 0.0 }
    };
    all.into_iter().map(partial).collect()
}
