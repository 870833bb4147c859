//! The tables that `qra run` prints.

use qra_analysis::Results;
use qra_analysis::results::{Check, PortfolioResults, Reliability, Slides, Stability, Subtotal, Verdict};
use qra_stats::{percent, plain, significant};

use crate::console::{columns, figure};

/// A verdict with what stands beside it.
fn qualified(verdict: Option<&String>, graver: Option<&String>, is_partial: bool) -> String {
    let graver = graver.map(|graver| format!("({graver} on another basis)"));
    let partial = is_partial.then(|| "(not all is judged)".to_owned());
    verdict.cloned().into_iter().chain(graver).chain(partial).collect::<Vec<_>>().join(" ")
}

/// The id of a verdict, and its name where that is another word.
fn named(results: &Results, verdict: &Verdict) -> Option<String> {
    let region = &results.criteria.as_ref()?.regions[&verdict.region?];
    let is_same = region.name.to_lowercase().contains(&region.id.replace('_', " "));
    Some(if is_same { region.id.clone() } else { format!("{} ({})", region.id, region.name) })
}

pub(crate) fn portfolio(results: &PortfolioResults) -> String {
    const LISTED: usize = 20;
    let mut rows = vec![["Slope", "PLL/yr", "Share", "Verdict"].map(String::from)];
    rows.extend(results.slopes.iter().take(LISTED).map(|slope| {
        [
            slope.id.clone(),
            figure(slope.pll),
            percent(slope.share),
            qualified(slope.verdict_name.as_ref(), slope.graver.as_ref(), slope.not_judged),
        ]
    }));
    let total =
        format!("Total of {}{}", results.slopes.len(), if results.complete { "" } else { " (incomplete)" });
    rows.push([total, figure(results.pll), String::new(), String::new()]);
    let findings =
        Some(of_portfolio(results)).filter(|it| !it.is_empty()).map(|it| format!("\n{}", columns(&it)));
    format!(
        "{}\n{}{}",
        columns(&[[results.project.title.clone()]]),
        columns(&rows),
        findings.unwrap_or_default()
    )
}

/// A line each for the range, the shared events and the programme.
fn of_portfolio(results: &PortfolioResults) -> Vec<[String; 1]> {
    let mut lines = Vec::from_iter(results.uncertainty.map(|it| {
        format!(
            "The total has a mean of {}, and a 90% range of {} to {}",
            figure(it.mean),
            figure(it.p5),
            figure(it.p95)
        )
    }));
    for hazard in results.shared.iter().flat_map(|it| &it.hazards) {
        lines.extend(hazard.sizes.iter().map(|it| {
            let loads = it.loads.as_ref().map(|it| format!(", {it}")).unwrap_or_default();
            format!(
                "{}{loads}: {} a year, with {} failures expected in each",
                hazard.title,
                figure(it.frequency),
                figure(it.failures)
            )
        }));
    }
    if let Some(it) = &results.programme {
        let (works, cost, left) = (it.works.len(), plain(it.capital_cost), it.still_unacceptable.len());
        lines.push(format!(
            "Works: {works}, for {cost}. PLL left: {}. Slopes left above a limit: {left}",
            figure(it.pll)
        ));
        let (cost, beyond) = (plain(it.budget_to_ask()), it.beyond_mending.len());
        lines.extend(
            (left > beyond).then(|| format!("Budget that makes every slope tolerable that can be: {cost}")),
        );
        lines.extend((beyond > 0).then(|| format!("Slopes on which no option is enough: {beyond}")));
    }
    lines.into_iter().map(|it| [it]).collect()
}

/// A row for each case, and under it one for each class.
fn slides(stability: &Stability) -> Vec<[String; 4]> {
    let row = |name: String, it: &Slides| {
        let probability = it.probability.zip(it.standard_error).map(|(it, error)| {
            if it > 0.0 { format!("{} ± {}", figure(it), figure(error)) } else { "in no sample".into() }
        });
        let factor = it.factor_of_safety.map(|it| format!("{it:.3}"));
        [
            name,
            factor.unwrap_or_default(),
            probability.unwrap_or_default(),
            it.volume.map(significant).unwrap_or_default(),
        ]
    };
    let rows = stability.cases.iter().flat_map(|case| {
        let parts =
            [case.hazard.clone(), case.loads.clone(), case.option.as_ref().map(|id| format!("with {id}"))];
        let name = Some(Vec::from_iter(parts.into_iter().flatten()).join(", ")).filter(|it| !it.is_empty());
        let classes = case.classes.iter().map(|(name, it)| row(format!("- {name}"), it));
        [row(name.unwrap_or_else(|| "as it is".into()), &case.any)].into_iter().chain(classes)
    });
    rows.collect()
}

/// The site's verdict, with its basis and margin; none if it has not been judged.
fn verdict(results: &Results) -> Option<String> {
    let (criteria, region) = results.criteria.as_ref().zip(results.verdict.region)?;
    let mut verdict = format!("Verdict: {} ({})\n", criteria.regions[&region].name, criteria.title);
    if let Some(basis) = results.verdict.basis.filter(|_| results.verdict.findings.len() > 1) {
        let fixed = results.verdict.findings.iter().any(|finding| !finding.counts);
        let why = if fixed { "as the project fixes it" } else { "none gives a graver verdict" };
        let pll = results.verdict.pll.filter(|&pll| pll != results.pll);
        let basis =
            format!("{basis}{}", pll.map_or_else(String::new, |pll| format!(" (PLL {})", figure(pll))));
        verdict += &format!("Basis: {basis}; {why}\n");
    }
    if let Some(graver) = &results.verdict.graver {
        verdict += &format!("Graver finding: {} {}\n", criteria.regions[&graver.region].name, graver.basis);
    }
    if let Some(societal) = &results.verdict.societal_detail
        && let Some((n, margin)) = societal.governing_n.zip(societal.margin)
    {
        let name = &criteria.regions[&societal.region].name;
        let nearest =
            results.verdict.nearest.as_ref().and_then(|it| Some((it.upper_ratio?.recip(), it.basis)));
        let nearest = nearest
            .map_or_else(String::new, |(margin, basis)| format!(", or {} {basis}", significant(margin)));
        verdict += &format!(
            "Societal risk: {name}, governed by N = {}; margin to the upper limit {}{nearest}\n",
            significant(n),
            significant(margin)
        );
        if societal.upper_ratio > 1.0 {
            verdict += &format!("That is {} times the limit\n", qra_stats::times(societal.upper_ratio));
        }
    }
    Some(verdict)
}

pub(crate) fn site(results: &Results) -> String {
    let mut sections = vec![columns(&[[results.project.title.clone()]])];
    let mut add = |heading: [&str; 4], rows: Vec<[String; 4]>| {
        if !rows.is_empty() {
            sections.push(columns(&[vec![heading.map(String::from)], rows].concat()));
        }
    };
    let hazards = results.ranked_hazards().into_iter();
    let hazards = hazards.map(|(id, hazard)| {
        [id.clone(), figure(hazard.frequency), figure(hazard.risk.pll), percent(hazard.risk.share)]
    });
    let total = (!results.hazards.is_empty())
        .then(|| ["Total".into(), String::new(), figure(results.pll), String::new()]);
    add(["Hazard", "Frequency/yr", "PLL/yr", "Share"], hazards.chain(total).collect());
    let of_options = results.options.iter().map(|(id, it)| (id.as_str(), it.increment));
    let increments =
        [("As it is", results.increment)].into_iter().chain(of_options).filter_map(|(state, it)| {
            Some([state.into(), figure(it?.incremental), figure(it?.background), figure(it?.total)])
        });
    add(["PLL/yr", "Incremental", "Background", "Total"], increments.collect());
    let money = |name: String, loss: f64| [name, figure(loss), String::new(), String::new()];
    let losses = (results
        .in_order("hazards", &results.hazards)
        .into_iter()
        .map(|(id, it)| money(id.to_owned(), it.economic_loss)))
    .chain([money("Total".into(), results.economic_loss)])
    .chain(results.options.iter().map(|(id, it)| money(format!("Total with {id}"), it.economic_loss)));
    let per_year = format!("{}/yr", results.economics.currency.as_deref().unwrap_or("Money"));
    add(["Economic loss", &per_year, "", ""], losses.filter(|_| results.economic_loss > 0.0).collect());
    let trees = results.fault_trees.iter().map(|(id, tree)| {
        let count =
            tree.cuts.as_ref().map_or_else(String::new, |cuts| qra_stats::as_given(cuts.cut_set_count));
        [id.clone(), figure(tree.probability), count, String::new()]
    });
    add(["Fault tree", "Probability", "Cut sets", ""], trees.collect());
    if results
        .verdict
        .individual_detail
        .keys()
        .any(|id| results.groups.get(id).is_some_and(|it| it.table.is_some()))
    {
        let judged = |(id, &risk): (&str, &f64)| {
            let detail = results.verdict.individual_detail.get(id);
            let over = detail.filter(|it| it.ratio > 1.0).map(|it| format!("above {}", figure(it.limit)));
            [
                id.into(),
                figure(risk),
                detail.map(|it| figure(it.highest)).unwrap_or_default(),
                over.unwrap_or_default(),
            ]
        };
        let rows = results.in_order("groups", &results.individual_risk).into_iter().map(judged);
        add(["Individual risk", "Per year", "As judged", "Limit"], rows.collect());
    } else {
        let plain = |(id, &risk): (&String, &f64)| [id.clone(), figure(risk), String::new(), String::new()];
        add(["Individual risk", "Per year", "", ""], results.individual_risk.iter().map(plain).collect());
    }

    for totals in &results.parts.totals {
        let row = |it: &Subtotal| {
            [it.value.clone(), it.chainage.clone().unwrap_or_default(), figure(it.pll), percent(it.share)]
        };
        let chainage = if totals.rows.iter().any(|it| it.chainage.is_some()) { "Chainage" } else { "" };
        add(
            [
                &qra_wording::capitalised(totals.column.as_deref().unwrap_or(&totals.table)),
                chainage,
                "PLL/yr",
                "Share",
            ],
            totals.rows.iter().map(row).collect(),
        );
    }
    let trips = results
        .parts
        .risk_per_trip
        .iter()
        .map(|(id, &risk)| [id.clone(), figure(risk), String::new(), String::new()]);
    add(["One trip", "Risk", "", ""], trips.collect());
    for (id, setback) in results.sections.iter().filter_map(|(id, it)| Some((id, it.setback.as_ref()?))) {
        let rows = setback.profiles.iter().flat_map(|profile| {
            setback.limits.iter().zip(&profile.setbacks).map(|(&limit, distance)| {
                let distance = distance.map_or_else(|| "not met".into(), |it| it.to_string());
                [
                    profile.option.clone().unwrap_or_else(|| "as it is".into()),
                    figure(limit),
                    distance,
                    String::new(),
                ]
            })
        });
        add([&format!("Setback at {id}"), "Limit/yr", "From the toe, m", ""], rows.collect());
    }
    for (id, stability) in &results.stability {
        add([&format!("Stability of {id}"), "Factor of safety", "Probability", "Volume"], slides(stability));
    }
    let states = results.limit_states.iter().filter_map(|(id, state)| Some((id, state.general.as_ref()?)));
    let check = |it: &Reliability| match &it.check {
        Some(Check { standing: "replaced", first: Some(first), .. }) => {
            format!("replaces {}", figure(*first))
        }
        Some(Check { standing: "replaced", .. }) => "is used".into(),
        Some(check) => figure(check.probability),
        None => String::new(),
    };
    add(
        ["Limit state", "Probability", "Beta", "Check"],
        states
            .map(|(id, it)| [id.clone(), figure(it.probability), significant(it.beta), check(it)])
            .collect(),
    );
    let spreads = results.uncertainty.iter().flat_map(|it| {
        [("PLL/yr", &it.pll)]
            .into_iter()
            .filter(|_| !results.hazards.is_empty())
            .chain(it.fault_trees.iter().map(|(id, it)| (id.as_str(), it)))
            .chain(
                it.limit_states
                    .iter()
                    .filter(|(id, _)| results.stability.contains_key(*id))
                    .map(|(id, it)| (id.as_str(), it)),
            )
    });
    add(
        ["Uncertainty", "Mean", "5%", "95%"],
        spreads.map(|(name, it)| [name.into(), figure(it.mean), figure(it.p5), figure(it.p95)]).collect(),
    );
    let options = results.options.iter().map(|(id, it)| {
        [
            id.clone(),
            figure(it.pll),
            it.cost_per_life_saved.map_or("-".into(), figure),
            qualified(
                named(results, &it.verdict).as_ref(),
                results
                    .criteria
                    .as_ref()
                    .zip(it.verdict.graver.as_ref())
                    .map(|(all, graver)| &all.regions[&graver.region].id),
                !it.verdict.not_judged.is_empty(),
            ),
        ]
    });
    add(["Option", "PLL/yr", "Cost per life saved", "Verdict"], options.collect());

    sections.extend(verdict(results));
    if let Some(property) = &results.verdict.property {
        let finding = if property.is_accepted { "accepted" } else { "not accepted" };
        sections.push(columns(&[[format!("Risk to property: {}, which is {finding}", property.name)]]));
    }
    if !results.verdict.not_judged.is_empty() {
        let gaps: Vec<[String; 1]> =
            results.verdict.not_judged.iter().map(|gap| [format!("Note: {gap}")]).collect();
        sections.push(columns(&gaps));
    }
    sections.join("\n")
}
