//! Each option's residual risk, against its cost.

use std::collections::BTreeMap;

use qra_expr::Node;
use qra_model::{Diagnostic, Diagnostics};
use qra_risk::{Benefit, Justification, capital_recovery_factor};

use super::Evaluation;
use crate::model::CompiledOption;
use crate::results::Appraisal;
use crate::site::Findings;

impl CompiledOption<'_> {
    fn running_cost(&self, value: impl Fn(Node) -> f64) -> f64 {
        self.costs.iter().filter_map(|cost| cost.running).fold(0.0, |sum, node| sum + value(node))
    }

    /// None if it has no cost, or a capital cost that cannot be spread.
    pub(crate) fn annual_cost(&self, discount_rate: Option<f64>, value: impl Fn(Node) -> f64) -> Option<f64> {
        self.cost_nodes().next()?;
        let spread = |[capital, years]: [Node; 2]| {
            Some(value(capital) * capital_recovery_factor(discount_rate?, value(years)).ok()?)
        };
        Some(
            self.costs.iter().filter_map(|cost| cost.capital).map(spread).sum::<Option<f64>>()?
                + self.running_cost(value),
        )
    }
}

impl Evaluation<'_, '_> {
    /// `findings` are those of every variant. An option's warnings are added where the site as it is lacks them.
    pub(crate) fn options(
        &self,
        findings: &[Findings],
        warnings: &mut Diagnostics,
    ) -> BTreeMap<String, Appraisal> {
        let base = &findings[0];
        let appraise = |(option, own): (&CompiledOption, &Findings)| {
            let is_new = |warning: &&Diagnostic| {
                let is_below_one = own.below_one.as_ref() == Some(&warning.message);
                base.warnings.iter().all(|known| known.message != warning.message)
                    && !(is_below_one && base.below_one.is_some())
            };
            for mut warning in own.warnings.iter().filter(is_new).cloned() {
                warning.message = format!("with the option `{}`, {}", option.id, warning.message);
                warnings.push(warning);
            }
            (option.id.to_owned(), self.appraise(option, own, warnings))
        };
        self.model.options.iter().zip(&findings[1..]).map(appraise).collect()
    }

    fn appraise(
        &self,
        compiled: &CompiledOption,
        findings: &Findings,
        warnings: &mut Diagnostics,
    ) -> Appraisal {
        let (economics, option) = (&self.model.project.economics, compiled.option);
        let with = Evaluation { variant: &compiled.variant, ..*self };
        let [before, after] =
            [self, &with].map(|it| (it.get(it.variant.pll), it.get(it.variant.economic_loss)));
        let benefit = Benefit::between(before, after);
        let mut warn = |message: &str| {
            warnings.push(
                Diagnostic::warning(format!("the option `{}` {message}", compiled.id)).at(&option.place),
            )
        };
        if benefit.lives_saved < 0.0 {
            warn("raises the potential loss of life");
        }

        let capitals = || {
            compiled
                .costs
                .iter()
                .filter_map(|cost| cost.capital)
                .map(|nodes| nodes.map(|node| self.get(node)))
        };
        let recovery = |years| capital_recovery_factor(economics.discount_rate?, years).ok();
        let running_cost = compiled.running_cost(|node| self.get(node));
        let annual_cost = compiled.annual_cost(economics.discount_rate, |node| self.get(node));
        if annual_cost.is_none() && capitals().next().is_some() {
            warn("has no yearly cost, because [economics] gives no `discount_rate`");
        }
        let life_years = capitals()
            .next()
            .map(|[_, years]| years)
            .filter(|&first| capitals().all(|[_, years]| years == first));

        let adjusted = annual_cost.and_then(|cost| benefit.adjusted_cost_per_life_saved(cost));
        let disproportion_ratio = adjusted.zip(economics.value_of_life).map(|(cost, value)| cost / value);
        let worth_per_year =
            economics.value_of_life.map(|value| benefit.worth(value * economics.disproportion_factor));
        Appraisal {
            title: option.title.clone(),
            description: option.description.clone(),
            combines: option.combines.clone(),
            overrides: option
                .parameters
                .iter()
                .map(|(name, quantity)| (name.clone(), quantity.key.clone()))
                .collect(),
            pll: after.0,
            failure_frequency: with.get(with.variant.failure_frequency),
            fn_curve: findings.fn_curve.clone(),
            mean_loss: with.mean_loss(),
            individual_risk: with.individual_risks().map(|(id, risk)| (id.to_owned(), risk)).collect(),
            verdict: findings.verdict.clone(),
            lives_saved: benefit.lives_saved,
            loss_avoided: benefit.loss_avoided,
            capital_cost: capitals().fold(0.0, |sum, [capital, _]| sum + capital),
            life_years,
            running_cost,
            annual_cost,
            cost_per_life_saved: annual_cost.and_then(|cost| benefit.cost_per_life_saved(cost)),
            adjusted_cost_per_life_saved: adjusted,
            disproportion_ratio,
            justification: disproportion_ratio.map(Justification::of),
            worth_per_year,
            worth_as_capital: worth_per_year
                .zip(life_years.and_then(recovery))
                .map(|(worth, factor)| (worth - running_cost) / factor),
            uncertainty: None,
            warnings: findings.warnings.clone(),
        }
    }
}
