//! The risk against the project's criteria, on each basis.

use qra_graph::{Count, Evaluation};
use qra_model::{
    Chart, Correction, Counting, Criterion, DeathBasis, Diagnostic, InputBasis, Project, Shortcuts,
};
use qra_results::{Basis, Finding, Individual, Societal, Verdict, record};
use qra_risk::{FnCurve, FnPoint, Region, SocietalCriterion, SocietalVerdict};

/// The measures that criteria limit.
#[derive(Debug, Clone)]
pub struct Risk {
    /// The values that the uncertain inputs take.
    pub inputs: InputBasis,
    /// The shortcuts that are left out.
    pub without: Shortcuts,
    /// The potential loss of life.
    pub pll: f64,
    /// How often anything fails.
    pub failure_frequency: f64,
    /// In the order of the variant's individual risks.
    pub individual: Vec<f64>,
    /// The values of the variant's impact nodes.
    pub impacts: Vec<f64>,
    /// One for each of the [bases that are judged](bases_judged).
    pub curves: Vec<FnCurve>,
}

/// The mean over the uncertain inputs.
pub struct Mean {
    /// The mean of each measure.
    pub risk: Risk,
    /// Why it may be too low.
    pub doubts: Vec<Diagnostic>,
    /// The potential loss of life in each sample, where that is kept.
    pub plls: Vec<f64>,
}

/// The risk on one basis, judged.
struct Judged<'r> {
    basis: Basis,
    risk: &'r Risk,
    curve: Option<&'r FnCurve>,
    societal: Option<SocietalVerdict>,
    region: Region,
    counts: bool,
}

impl Risk {
    fn mean_loss(&self) -> Option<FnPoint> {
        (self.failure_frequency > 0.0)
            .then(|| FnPoint { n: self.pll / self.failure_frequency, f: self.failure_frequency })
    }

    pub(super) fn differs_from(&self, other: &Self) -> bool {
        let totals =
            |risk: &Self| [&[risk.pll, risk.failure_frequency][..], &risk.individual, &risk.impacts].concat();
        totals(self).into_iter().zip(totals(other)).any(|(a, b)| (a - b).abs() > 1e-9 * a)
    }
}

/// The limits on societal risk. Without a hazard none has been assessed, which is not the same as none.
fn societal_limits(project: &Project) -> Option<&SocietalCriterion> {
    project.criterion.as_ref()?.societal.as_ref().filter(|_| !project.hazards.is_empty())
}

/// The ways in which deaths are counted for the verdict, the project's own first. None if no F-N curve is
/// judged.
pub fn bases_judged(project: &Project) -> &'static [DeathBasis] {
    let by_curve = project.criterion.as_ref().is_some_and(|criterion| criterion.chart == Chart::Cumulative);
    let all: &[DeathBasis] = match project.header.fatalities {
        _ if !by_curve || societal_limits(project).is_none() => return &[],
        _ if project.counts_every_death() => &[DeathBasis::Whole],
        Counting::Expected => &[DeathBasis::Expected, DeathBasis::Whole],
        Counting::Binomial => &[DeathBasis::Whole, DeathBasis::Expected],
    };
    if project.has(Correction::GravestVerdict) { all } else { &all[..1] }
}

/// The first of those with the gravest region.
fn gravest<T>(all: impl DoubleEndedIterator<Item = T>, region: impl Fn(&T) -> Option<Region>) -> Option<T> {
    all.rev().filter(|it| region(it).is_some()).max_by_key(&region)
}

/// The graver of the two. Where a regime only sets a limit on individual risk, meeting that limit says
/// nothing against a milder societal region.
#[inline]
pub fn overall_region(
    criterion: &Criterion,
    societal: Option<Region>,
    individual: Option<Region>,
) -> Option<Region> {
    match (societal, individual) {
        (Some(_), Some(Region::Alarp))
            if criterion.individual.is_some_and(|limits| limits.acceptable.is_none()) =>
        {
            societal
        }
        _ => societal.max(individual),
    }
}

/// At the point estimates. `as_written` is `fn_curve`, if that is at hand.
pub fn point_risk(eval: &Evaluation, as_written: Option<&FnCurve>) -> Risk {
    let project = eval.model.project;
    let curve = |&basis: &DeathBasis| {
        let count = Count::on(project, basis);
        let known = as_written.filter(|_| count == Count::as_written(project)).cloned();
        known.unwrap_or_else(|| eval.losses(count, None).curve())
    };
    Risk {
        inputs: InputBasis::Point,
        without: Shortcuts::default(),
        pll: eval.get(eval.variant.pll),
        failure_frequency: eval.get(eval.variant.failure_frequency),
        individual: eval.individual_risks().map(|(_, risk)| risk).collect(),
        impacts: eval.variant.impact_nodes().map(|node| eval.get(node)).collect(),
        curves: bases_judged(project).iter().map(curve).collect(),
    }
}

/// The largest loss that a scenario has as its own. Any larger one lies in a tail: of a count, of the
/// uncertain inputs or of the loads.
pub fn tail_from(eval: &Evaluation) -> f64 {
    if !eval.model.project.has(Correction::GravestVerdict) {
        return f64::INFINITY;
    }
    let own = eval.variant.scenarios().filter(|it| it.toll.is_some() && eval.get(it.frequency) > 0.0);
    own.map(|scenario| eval.get(scenario.fatalities)).fold(0.0, f64::max)
}

fn judge_each<'r>(eval: &Evaluation, criterion: &Criterion, risks: &'r [Risk]) -> Vec<Judged<'r>> {
    let (project, tail_from) = (eval.model.project, tail_from(eval));
    let (fixed, deaths) = (project.header.basis, bases_judged(project));
    let has_mean = risks.iter().any(|risk| risk.inputs == InputBasis::Mean);
    let judge = |risk: &'r Risk, count: usize| {
        let basis =
            record!(Basis { inputs: risk.inputs, deaths: deaths.get(count).copied(), without: risk.without });
        let curve = risk.curves.get(count);
        let societal = societal_limits(project).map(|limits| match curve {
            Some(curve) => limits.judge_with_tail(curve.points(), tail_from),
            None => limits.judge(risk.mean_loss().as_slice()),
        });
        let individual =
            risk.individual.iter().zip(&eval.variant.limits).map(|(&it, limits)| limits.judge(it)).max();
        // Without uncertain inputs, the point estimates are the mean.
        let counts = fixed.inputs.is_none_or(|inputs| inputs == basis.inputs || !has_mean)
            && fixed.deaths.zip(basis.deaths).is_none_or(|(fixed, own)| fixed == own)
            && (fixed == Default::default() || !basis.without.any());
        let region = overall_region(criterion, societal.map(|it| it.region), individual)?;
        Some(Judged { basis, risk, curve, societal, region, counts })
    };
    risks
        .iter()
        .flat_map(|risk| (0..deaths.len().max(1)).filter_map(move |count| judge(risk, count)))
        .collect()
}

/// The gravest over the bases. `risks` start with that at the point estimates.
pub fn judge(eval: &Evaluation, risks: &[Risk]) -> Verdict {
    let project = eval.model.project;
    let Some(criterion) = &project.criterion else { return Verdict::default() };
    let all = judge_each(eval, criterion, risks);
    let governing = gravest(all.iter().filter(|judged| judged.counts), |it| Some(it.region));
    // Each part of the verdict is given on the basis that governs the whole, unless another is graver for it.
    let counted = || governing.into_iter().chain(all.iter().filter(|judged| judged.counts));
    let societal = gravest(counted(), |it| Some(it.societal?.region)).and_then(|on| {
        let (judged, limits) = (on.societal?, societal_limits(project)?);
        Some(record!(Societal {
            region: judged.region,
            governing_n: judged.governing.map(|point| point.n),
            governing_f: judged.governing.map(|point| point.f),
            limit: judged.governing.map(|point| limits.upper_at(point.n)),
            margin: Some(judged.upper_ratio.recip()).filter(|margin| margin.is_finite()),
            upper_ratio: judged.upper_ratio,
            lower_ratio: judged.lower_ratio,
            basis: on.basis,
            fn_curve: on.curve.cloned().unwrap_or_default(),
            mean_loss: on.risk.mean_loss(),
        }))
    });
    let individual = |(index, id): (usize, &&str)| {
        let limits = eval.variant.limits.get(index)?;
        let on = gravest(counted(), |it| Some(limits.judge(it.risk.individual[index])))?;
        let (risk, mut basis) = (on.risk.individual[index], on.basis);
        basis.deaths = None;
        Some((
            (*id).to_owned(),
            record!(Individual {
                region: limits.judge(risk),
                limit: limits.limit,
                ratio: risk / limits.limit,
                basis,
                highest: counted().map(|it| it.risk.individual[index]).fold(risk, f64::max),
                risk
            }),
        ))
    };
    let individual_detail: std::collections::BTreeMap<_, _> =
        eval.variant.individual_risk.keys().enumerate().filter_map(individual).collect();
    let finding = |judged: &Judged| {
        record!(Finding {
            basis: judged.basis,
            region: judged.region,
            pll: judged.risk.pll,
            failure_frequency: judged.risk.failure_frequency,
            upper_ratio: judged.societal.map(|societal| societal.upper_ratio),
            individual_risk: criterion
                .individual
                .and(judged.risk.individual.iter().copied().reduce(f64::max)),
            individual_ratio: (judged.risk.individual.iter().zip(&eval.variant.limits))
                .map(|(risk, limits)| risk / limits.limit)
                .reduce(f64::max),
            counts: judged.counts,
        })
    };
    let region = governing.map(|it| it.region);
    let id = |region: Option<_>| region.map(|region| criterion.regions[&region].id.clone());
    let ratio = |judged: &&Judged| judged.societal.map_or(0.0, |societal| societal.upper_ratio);
    let nearest = counted().rev().max_by(|a, b| ratio(a).total_cmp(&ratio(b)));
    let nearest =
        nearest.filter(|it| societal.as_ref().is_some_and(|own| ratio(it) > 1.01 * own.upper_ratio));
    let graver = gravest(all.iter(), |it| Some(it.region)).filter(|it| Some(it.region) > region);
    record!(Verdict {
        property: None,
        nearest: nearest.map(finding),
        societal: id(societal.as_ref().map(|societal| societal.region)),
        individual: id(individual_detail.values().map(|individual| individual.region).max()),
        overall: id(region),
        region,
        societal_detail: societal,
        individual_detail,
        basis: governing.map(|it| it.basis),
        pll: governing.map(|it| it.risk.pll),
        failure_frequency: governing.map(|it| it.risk.failure_frequency),
        findings: all.iter().map(finding).collect(),
        graver: graver.map(finding),
        graver_curve: graver.and_then(|it| it.curve.cloned()),
        not_judged: (criterion.societal.is_some() && project.hazards.is_empty())
            .then(|| "societal risk is not judged, because the project has no hazard".into())
            .into_iter()
            .collect(),
    })
}
