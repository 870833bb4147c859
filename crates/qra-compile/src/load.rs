//! Load ranges, and failure modes that share a load.

use std::sync::Arc;

use qra_bind::{Context, Range, Scope};
use qra_event_tree::failure_modes;
use qra_expr::{Binary, Node, Unary};
use qra_functions::Spreadsheet;
use qra_graph::Rule;
use qra_model::{Loads, ModeRule, NO_FAILURE, Place, Quantity, Question};
use qra_stats::Probability;

use crate::compiler::{Answers, AtLoad, Compiler, LowerLoad};

/// Under `weakest_first`, the load rises through all its ranges in about this many steps.
const MODE_STEPS: usize = 96;

pub(super) fn chances(values: &[f64]) -> Vec<Probability> {
    // A value that is out of range has its own error, at its own place.
    values.iter().map(|&value| Probability::new(value).unwrap_or_default()).collect()
}

impl<'p> Compiler<'p> {
    pub(super) fn load_branches(
        &mut self,
        loads: &'p Loads,
        place: &Place,
        context: Context<'p, '_>,
    ) -> Answers {
        let reaching: Vec<Node> = (0..=loads.ranges.len())
            .map(|index| self.reaching(Range { loads, index }, place, context.scope))
            .collect();
        self.check(
            reaching[0],
            Rule::Positive,
            place,
            &|| "the frequency of loads above the first bound".into(),
            context,
        );
        let branch = |((answer, _), ends): (&(String, f64), &[Node])| {
            let within = self.graph.binary(Binary::Subtract, ends[0], ends[1]);
            let share = self.graph.binary(Binary::Divide, within, reaching[0]);
            let share = self.graph.unary(Unary::Settle, share);
            self.check(
                share,
                Rule::Probability,
                place,
                &|| format!("the share of the load range '{answer}'"),
                context,
            );
            (answer.as_str().into(), share)
        };
        loads.ranges.iter().zip(reaching.windows(2)).map(branch).collect()
    }

    /// The branches, and each mode's probability alone.
    pub(super) fn mode_branches(
        &mut self,
        question: &'p Question,
        modes: &'p [(String, Quantity)],
        place: &Place,
        context: Context<'p, '_>,
    ) -> (Answers, Arc<[Node]>) {
        let mode = |(name, quantity): &'p (String, Quantity)| {
            self.quantity(
                quantity,
                Rule::Probability,
                &|| format!("the probability of the mode '{name}'"),
                context,
            )
        };
        let alone: Vec<Node> = modes.iter().map(mode).collect();
        if question.joint.is_some() {
            return (self.joint_branches(modes, &alone), alone.into());
        }
        let adjusted = match question.rule {
            Some(ModeRule::WeakestFirst) => self.weakest_first(&alone, place, context),
            Some(ModeRule::Exclusive) => alone.clone(),
            rule => {
                let adjust = if rule == Some(ModeRule::LowerBound) {
                    failure_modes::fully_dependent
                } else {
                    failure_modes::common_cause
                };
                let adjusted = |index: usize| {
                    let function = self.function(format!("{rule:?} {index}"), || {
                        Arc::new(move |alone: &[f64]| Ok(adjust(&chances(alone))[index].get()))
                    });
                    self.binder.model.formulas.insert(
                        function,
                        Spreadsheet::AdjustedMode { lower: rule == Some(ModeRule::LowerBound), mode: index },
                    );
                    self.graph.call(function, &alone)
                };
                (0..alone.len()).map(adjusted).collect()
            }
        };
        let failing = self.graph.sum(adjusted.iter().copied());
        let mut none = self.graph.unary(Unary::Rest, failing);
        if question.rule == Some(ModeRule::WeakestFirst) {
            // A sum over many steps gathers rounding, so the chance of surviving is taken from the modes
            // themselves.
            let survivals: Vec<Node> = alone.iter().map(|&p| self.graph.unary(Unary::Rest, p)).collect();
            none = survivals
                .into_iter()
                .fold(self.always, |all, one| self.graph.binary(Binary::Multiply, all, one));
        }
        self.check(
            none,
            Rule::NonNegative,
            place,
            &|| format!("what the modes of `{}` leave for no failure", question.id),
            context,
        );
        let names = modes.iter().map(|(name, _)| name.as_str()).chain([NO_FAILURE]);
        (names.map(Arc::from).zip(adjusted.into_iter().chain([none])).collect(), alone.into())
    }

    /// The ranges are compiled in rising order, so each adds to what the modes had gained in the one before.
    fn weakest_first(&mut self, alone: &[Node], place: &Place, context: Context<'p, '_>) -> Vec<Node> {
        let zeros = vec![self.graph.constant(0.0); alone.len()];
        let lower = self.lower_load.take();
        let LowerLoad { median: before, end: start } = lower.unwrap_or_else(|| LowerLoad {
            median: zeros.clone(),
            end: AtLoad { alone: zeros.clone(), shares: zeros },
        });
        let (median, found, end) = match context.range().filter(|_| self.integrating.is_some()) {
            Some(range) => self.weakest_within(range, alone, &start, context.scope),
            None => {
                let found = self.rise(&start, alone.to_vec());
                (alone.to_vec(), found.clone(), found)
            }
        };
        let rises = |p: &[f64]| {
            let (before, after) = p.split_at(p.len() / 2);
            failure_modes::weakest_first(&chances(before), &chances(after))
                .map(|_| 0.0)
                .map_err(|error| error.to_string())
        };
        let function = self.function("modes rise".into(), || Arc::new(rises));
        let sound = self.graph.call(function, &[&before[..], &median].concat());
        self.check(sound, Rule::Finite, place, &|| "the weakest mode".into(), context);
        self.lower_load = Some(LowerLoad { median, end });
        found.shares
    }

    /// Follows the load up through a range in steps. Gives the modes alone at its median, then the modes at
    /// the load itself, and at the range's upper bound.
    fn weakest_within(
        &mut self,
        range: Range<'p>,
        alone: &[Node],
        start: &AtLoad,
        scope: Scope<'p>,
    ) -> (Vec<Node>, AtLoad, AtLoad) {
        let (half, from) = (self.graph.constant(0.5), self.graph.constant(range.bounds().from));
        let (load, median) = (self.load_on_path(range, scope), self.load_in(range, half, scope));
        let known = self.graph.size();
        let at_median = self.graph.substitute(alone, load, median);
        let steps = if at_median == alone { 1 } else { (MODE_STEPS / range.loads.ranges.len()).clamp(1, 24) };
        let up_to = |compiler: &mut Self, end: Node| {
            let width = compiler.graph.binary(Binary::Subtract, end, from);
            (1..=steps).fold(start.clone(), |before, step| {
                let share = compiler.graph.constant(step as f64 / steps as f64);
                let along = compiler.graph.binary(Binary::Multiply, width, share);
                let mut at = compiler.graph.binary(Binary::Add, from, along);
                // A mode need have no value below the first range's median, so no step is taken there.
                if range.index == 0 {
                    at = compiler.graph.binary(Binary::Max, at, median);
                    at = compiler.graph.binary(Binary::Min, at, end);
                }
                let alone = compiler.graph.substitute(alone, load, if step == steps { end } else { at });
                compiler.rise(&before, alone)
            })
        };
        let found = up_to(self, load);
        let top = range.bounds().to.map(|to| self.graph.constant(to));
        let end = top.map_or(found.clone(), |top| up_to(self, top));
        self.binder.model.intermediate.extend(self.binder.model.graph.nodes().skip(known));
        (at_median, found, end)
    }

    /// The modes after one more step of the load.
    fn rise(&mut self, before: &AtLoad, alone: Vec<Node>) -> AtLoad {
        // What has failed stays failed.
        let highest = |(&before, now): (&Node, Node)| self.graph.binary(Binary::Max, before, now);
        let alone: Vec<Node> = before.alone.iter().zip(alone).map(highest).collect();
        let (count, arguments) = (alone.len(), [&before.alone[..], &alone].concat());
        let share = |index: usize| {
            let gain = move |p: &[f64]| {
                failure_modes::weakest_first(&chances(&p[..count]), &chances(&p[count..]))
                    .map(|gains| gains[index])
                    .map_err(|error| error.to_string())
            };
            let function = self.function(format!("weakest {count} {index}"), || Arc::new(gain));
            let gain = self.graph.call(function, &arguments);
            self.graph.binary(Binary::Add, before.shares[index], gain)
        };
        AtLoad { shares: (0..count).map(share).collect(), alone }
    }
}
