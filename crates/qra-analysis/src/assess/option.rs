//! Each option's residual risk, against its cost.

use std::collections::BTreeMap;

use qra_graph::{CompiledOption, Evaluation};
use qra_model::{Diagnostic, Diagnostics};
use qra_results::{Appraisal, record};
use qra_risk::{Benefit, Justification, capital_recovery_factor};
use qra_verdict::Findings;

/// Two sampled probabilities of sliding differ by up to this share, where the slope is the same.
const WITHIN_SAMPLING: f64 = 0.05;

/// `findings` are those of every variant. An option's warnings are added where the site as it is lacks them.
pub(crate) fn options(
    eval: &Evaluation,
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
        (option.id.to_owned(), appraise(eval, option, own, warnings))
    };
    eval.model.options.iter().zip(&findings[1..]).map(appraise).collect()
}

fn appraise(
    eval: &Evaluation,
    compiled: &CompiledOption,
    findings: &Findings,
    warnings: &mut Diagnostics,
) -> Appraisal {
    let (economics, option) = (&eval.model.project.economics, compiled.option);
    let with = Evaluation { variant: &compiled.variant, ..*eval };
    let [before, after] = [eval, &with].map(|it| (it.get(it.variant.pll), it.get(it.variant.economic_loss)));
    let of_failures = Benefit::between(before, after);
    let benefit =
        of_failures.less_background(eval.get(eval.variant.background), with.get(with.variant.background));
    let deaths_added = of_failures.lives_saved - benefit.lives_saved;
    let mut warn = |message: &str| {
        warnings
            .push(Diagnostic::warning(format!("the option `{}` {message}", compiled.id)).at(&option.place))
    };
    let ((pll, _), is_sampled) = (before, eval.model.project.stability.values().any(|it| it.is_random()));
    if deaths_added > 0.0 {
        warn(&format!(
            "adds {} deaths a year that occur without failure, which are taken from the lives that it saves",
            qra_stats::scientific(deaths_added)
        ));
    } else if changes_deaths_without_failure(eval, compiled) {
        warn(
            "changes the deaths without failure of an outcome, so a rise in them counts as lives saved; give them \
             to the tree",
        );
    } else if is_sampled && (-WITHIN_SAMPLING * pll..0.0).contains(&benefit.lives_saved) {
        warn(
            "saves no lives: its potential loss of life is higher, but by no more than sampling the soils can make it",
        );
    } else if benefit.lives_saved < 0.0 {
        warn("raises the potential loss of life");
    } else if option.target.is_narrow() && measures(eval).eq(measures(&with)) {
        warn("changes no risk: nothing that it chooses is affected");
    } else if let Some(hazard) = overwritten(eval, compiled) {
        warn(&format!(
            "sets the value that `{hazard}` has of its own, and raises its risk; `hazards` would limit it to others"
        ));
    }

    let capitals = || compiled.costs.iter().filter_map(|cost| cost.capital);
    let recovery = |years| capital_recovery_factor(economics.discount_rate?, years).ok();
    let running_cost = compiled.running_cost(|node| eval.get(node));
    let annual_cost = compiled.annual_cost(economics.discount_rate, |node| eval.get(node));
    if annual_cost.is_none() && capitals().next().is_some() {
        warn("has no yearly cost, because [economics] gives no `discount_rate`");
    }
    let life_years = capitals()
        .next()
        .map(|capital| eval.get(capital.years))
        .filter(|&first| capitals().all(|capital| eval.get(capital.years) == first));

    let adjusted = annual_cost.and_then(|cost| benefit.adjusted_cost_per_life_saved(cost));
    let disproportion_ratio = adjusted.zip(economics.value_of_life).map(|(cost, value)| cost / value);
    let worth_per_year =
        economics.value_of_life.map(|value| benefit.worth(value * economics.disproportion_factor));
    record!(Appraisal {
        title: option.title.clone(),
        description: option.description.clone(),
        combines: option.combines.clone(),
        overrides: option
            .parameters
            .iter()
            .map(|(name, quantity)| (name.clone(), quantity.key.clone()))
            .collect(),
        hazards: option.target.hazards.iter().flatten().cloned().collect(),
        groups: option.target.groups.iter().flatten().cloned().collect(),
        when: option.target.when.as_ref().map(|when| when.text().trim().to_owned()),
        parts: Default::default(),
        pll: with.get(with.variant.pll),
        increment: crate::assess::scenario::increment(&with),
        failure_frequency: with.get(with.variant.failure_frequency),
        fn_curve: findings.fn_curve.clone(),
        mean_loss: with.mean_loss(),
        individual_risk: with.individual_risks().map(|(id, risk)| (id.to_owned(), risk)).collect(),
        verdict: findings.verdict.clone(),
        lives_saved: benefit.lives_saved,
        deaths_added,
        economic_loss: with.get(with.variant.economic_loss),
        loss_avoided: benefit.loss_avoided,
        capital_cost: capitals().fold(0.0, |sum, capital| sum + eval.get(capital.amount)),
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
    })
}

/// Whether it sets a parameter that an outcome's own deaths without failure rest on.
fn changes_deaths_without_failure(eval: &Evaluation, compiled: &CompiledOption) -> bool {
    let outcomes = eval.model.project.trees.values().flat_map(|it| &it.outcomes);
    let inputs =
        outcomes.filter_map(|it| eval.model.inputs.get(it.fatalities_without_failure.as_ref()?.key.as_str()));
    let read = eval.model.graph.upstream(inputs.flat_map(|it| &it.uses).map(|it| it.value));
    let mut set =
        compiled.option.parameters.keys().filter_map(|name| eval.variant.parameters.get(name.as_str()));
    set.any(|node| read.contains(node))
}

/// A hazard that an option for all of them makes worse, by setting one of its own parameters.
fn overwritten<'p>(eval: &Evaluation<'_, 'p>, compiled: &CompiledOption<'p>) -> Option<&'p str> {
    let option = Some(compiled.option).filter(|it| !it.target.is_narrow())?;
    let mut hazards = eval.variant.hazards.iter().zip(&compiled.variant.hazards);
    let (hazard, _) = hazards.find(|(before, after)| {
        eval.get(after.pll) > 1.001 * eval.get(before.pll)
            && option
                .parameters
                .iter()
                .any(|(name, it)| before.hazard.parameters.contains_key(name) && !it.mentions(name))
    })?;
    Some(hazard.id)
}

/// All that is judged of one state of the site.
fn measures(eval: &Evaluation) -> impl Iterator<Item = f64> {
    let it = eval.variant;
    let totals = [it.pll, it.failure_frequency, it.economic_loss].into_iter();
    totals.chain(it.individual_risk.values().copied()).chain(it.impact_nodes()).map(|node| eval.get(node))
}
