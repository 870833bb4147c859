//! Branches that each have a probability or a Dirichlet weight of their own.

use qra_bind::Context;
use qra_expr::{Binary, Node, Unary};
use qra_functions::law::Law;
use qra_graph::Rule;
use qra_model::{Diagnostic, Place, Quantity, Question};

use crate::compiler::{Answers, Compiler};

impl<'p> Compiler<'p> {
    /// Gamma variables over their sum have a Dirichlet distribution, and the weights over theirs are its
    /// mean.
    pub(super) fn dirichlet_branches(
        &mut self,
        weights: &'p [(String, Quantity)],
        context: Context<'p, '_>,
    ) -> Answers {
        let gamma = |(answer, quantity): &'p (String, Quantity)| {
            if quantity.distribution.is_some() {
                return self.fail(
                    Diagnostic::error("a Dirichlet weight cannot have a distribution of its own")
                        .at(quantity.place()),
                );
            }
            let weight =
                self.quantity(quantity, Rule::Positive, &|| format!("the weight of '{answer}'"), context);
            let shape_and_scale = vec![weight, self.always];
            self.drawn(quantity, Law::GAMMA, shape_and_scale, weight, context)
        };
        let gammas: Vec<Node> = weights.iter().map(gamma).collect();
        let total = self.graph.sum(gammas.iter().copied());
        self.check(total, Rule::Positive, weights[0].1.place(), &|| "the sum of the weights".into(), context);
        weights
            .iter()
            .zip(gammas)
            .map(|((answer, _), gamma)| {
                (answer.as_str().into(), self.graph.binary(Binary::Divide, gamma, total))
            })
            .collect()
    }

    pub(super) fn listed_branches(
        &mut self,
        question: &Question,
        listed: &'p [(String, Quantity)],
        place: &Place,
        context: Context<'p, '_>,
    ) -> Answers {
        let subject = |answer: &str| format!("the probability of `{} == '{answer}'`", question.id);
        let given: Vec<Option<Node>> = (listed.iter())
            .map(|(answer, quantity)| {
                (!quantity.formula.is_rest())
                    .then(|| self.quantity(quantity, Rule::Probability, &|| subject(answer), context))
            })
            .collect();
        let sum = self.graph.sum(given.iter().flatten().copied());
        let rest = self.graph.unary(Unary::Rest, sum);
        match given.iter().flatten().count() {
            all if all == given.len() => {
                self.check(
                    sum,
                    Rule::SumsToOne,
                    place,
                    &|| format!("the branches of `{}`", question.id),
                    context,
                );
            }
            // One branch is checked by itself, and then the rest cannot be at fault.
            0 | 1 => {}
            _ => {
                let subject = || format!("what the other branches of `{}` leave for \"rest\"", question.id);
                self.check(rest, Rule::NonNegative, place, &subject, context);
            }
        }
        listed
            .iter()
            .zip(given)
            .map(|((answer, _), node)| (answer.as_str().into(), node.unwrap_or(rest)))
            .collect()
    }
}
