//! Stability analyses to nodes. As in a limit state, the random soils live only inside the function.

use std::sync::Arc;

use qra_expr::{Binary, Expr, ExprKind, FunctionId, Node};
use qra_functions::curve::Query as CurveQuery;
use qra_graph::{CaseLoad, MedianLoad, Rule, StabilityCase};
use qra_ground::{At, Number, Stability};
use qra_model::{Diagnostic, did_you_mean};
use qra_sliding::{Measure, Query, Reading, Solver};
use qra_stability::{Part, Property};

use crate::binder::{Binder, Slope};
use crate::context::{Context, Range, Scope};
use crate::expression::{Term, Want};
use crate::keys::CaseKey;

impl<'p> Binder<'p> {
    /// Whether the argument of `failure_probability` is meant for a stability analysis, rightly spelt or not.
    pub(crate) fn means_stability(&self, id: &Expr) -> bool {
        let all = &self.project.stability;
        matches!(&id.kind, ExprKind::Text(id) if all.contains_key(id))
            || !all.is_empty() && self.project.limit_states.is_empty()
    }

    /// None after an error.
    pub(crate) fn stability_on_path(
        &mut self,
        function: &str,
        id: &'p str,
        class: Option<&Expr>,
        term: Term,
        context: Context<'p, '_>,
    ) -> Option<Node> {
        let written = &self.project.stability[id];
        let found = (|| {
            let names = || written.layout.classes.iter().map(|it| it.name.as_str());
            let place = |class: &Expr| match &class.kind {
                ExprKind::Text(name) => names().position(|it| it == name).ok_or_else(|| {
                    let error = term.part(class).error(format!("`{id}` has no class '{name}'"));
                    error.hint(if names().count() > 0 {
                        did_you_mean(name, names())
                    } else {
                        "give it `classes`".into()
                    })
                }),
                _ => Err(term
                    .part(class)
                    .error("expected the name of a class")
                    .hint("write it in single quotes")),
            };
            let measure = match function {
                "factor_of_safety" => Measure::Factor,
                "failure_probability" => Measure::Probability,
                _ if written.layout.width.is_some() => Measure::Volume,
                _ => return Err(term.error(format!("`{id}` has no `width`, so its slides have no volume"))),
            };
            let range = written.per_load.as_deref().map(|question| {
                context.range_of(question).ok_or_else(|| {
                    let error = term.error(format!(
                        "`{id}` has a value for each load of `{question}`, and none is chosen here"
                    ));
                    error.hint(format!("read it in a tree whose first question is `{question}`"))
                })
            });
            Ok((Query { measure, class: class.map(place).transpose()? }, range.transpose()?))
        })();
        let (query, range) = found.map_err(|error| self.diagnostics.push(error)).ok()?;
        // On no path in particular it has no value.
        let range = range.map_or(Some(None), |it| it.map(Some))?;
        let slope = self.slope(id, range, context.scope)?;
        let load = range.map(|range| self.load_on_path(range, context.scope));
        let node = self.read_slope(id, &slope, query, load);
        self.stability[slope.case].queries.push((query, node));
        Some(node)
    }

    fn read_slope(&mut self, id: &'p str, slope: &Slope, query: Query, load: Option<Node>) -> Node {
        let written = &self.project.stability[id];
        if query.measure == Measure::Probability && !written.is_random() {
            // As comparisons, the loads at which it starts to fail are found exactly.
            let (own, classes) = (query.class.unwrap_or(0), written.layout.classes.len().max(1));
            let mut fails = |from: usize| {
                (from..classes).fold(self.graph.constant(0.0), |any, class| {
                    let factor = self.read_slope(
                        id,
                        slope,
                        Query { measure: Measure::Factor, class: Some(class) },
                        load,
                    );
                    let fails = self.model.graph.binary(Binary::Less, factor, self.always);
                    self.graph.binary(Binary::Max, any, fails)
                })
            };
            let (or_larger, larger) = (fails(own), fails(query.class.map_or(classes, |it| it + 1)));
            return self.graph.binary(Binary::Subtract, or_larger, larger);
        }
        let reading = || Arc::new(Reading { response: slope.response.clone(), query }) as _;
        let function = self.function(format!("stability {} {query:?}", slope.case), reading);
        self.note_argument_places(function, written);
        let node = self.graph.call(function, &[&slope.arguments[..], load.as_slice()].concat());
        self.stability[slope.case].readings.push(node);
        node
    }

    fn note_argument_places(&mut self, function: FunctionId, written: &Stability) {
        let places = || written.places.iter().map(|(_, it)| it.clone()).collect();
        self.argument_places.entry(function).or_insert_with(places);
    }

    fn warn_of_misuse(&mut self, id: &'p str) {
        for frequency in self.project.hazards.values().filter_map(|it| it.frequency.as_ref()) {
            if let Some(Expr { kind: ExprKind::Call(name, arguments), .. }) = frequency.formula.expr()
                && name == "failure_probability"
                && matches!(arguments.first().map(|it| &it.kind), Some(ExprKind::Text(it)) if it == id)
            {
                let warning = Diagnostic::warning(
                    "the probability of a slide is taken as a yearly frequency, as if the water and loads assumed came once a year",
                );
                self.diagnostics.push(warning.at(frequency.place()).hint("multiply it by how often they do"));
            }
        }
    }

    /// Compiles each analysis for the report, whether or not anything reads it.
    pub fn all_stability(&mut self, option: Option<&'p str>) {
        let project = self.project;
        for (id, written) in &project.stability {
            option.is_none().then(|| self.warn_of_misuse(id));
            let is_own = |part: &Expr| match &part.kind {
                ExprKind::Name(name) => {
                    !project.parameters.contains_key(name)
                        && name != "pi"
                        && Some(name) != written.per_load.as_ref()
                }
                _ => false,
            };
            // One that reads a table's columns has a value only for a hazard.
            let is_particular =
                written.numbers.iter().flat_map(Number::formulas).any(|it| it.has_part(&is_own));
            if is_particular && self.slopes.keys().any(|it| it.id == id) {
                continue;
            }
            for range in self.ranges_of(written.per_load.as_deref(), written.place(Part::Whole)) {
                let slope = self.slope(id, range, Scope { option, ..Scope::default() });
                if let Some(slope) = slope.as_ref().filter(|_| !written.is_random())
                    && let Some(load) = self.stability[slope.case].load
                {
                    let factor = self.read_slope(
                        id,
                        slope,
                        Query { measure: Measure::Factor, class: None },
                        Some(load.value),
                    );
                    self.stability[slope.case].by_load = Some(factor);
                }
                if let Some(slope) = slope
                    .filter(|it| range.is_none() && option.is_none() && self.rests_on_draws(&it.arguments))
                {
                    let probability = self.read_slope(
                        id,
                        &slope,
                        Query { measure: Measure::Probability, class: None },
                        None,
                    );
                    self.stability[slope.case].uncertain = Some(probability);
                }
            }
        }
    }

    fn slope(&mut self, id: &'p str, range: Option<Range<'p>>, scope: Scope<'p>) -> Option<Slope> {
        // The ground is the same whoever stands below it.
        let scope = scope.with_group(None, None);
        let key = CaseKey::new(id, range, scope);
        if let Some(slope) = self.slopes.get(&key) {
            return slope.clone();
        }
        let (written, mut slope) = (&self.project.stability[id], None);
        self.unless_circular(
            &format!("stability.{id}"),
            &format!("stability.{id}"),
            written.place(Part::Whole),
            |binder| {
                slope = binder.compile_slope(id, written, range, scope);
                binder.always
            },
        );
        self.slopes.entry(key).or_insert(slope).clone()
    }

    fn compile_slope(
        &mut self,
        id: &'p str,
        written: &'p Stability,
        range: Option<Range<'p>>,
        scope: Scope<'p>,
    ) -> Option<Slope> {
        let load = range.map(|range| {
            let half = self.graph.constant(0.5);
            let [reached, beyond] = self.reaching_ends(range, written.place(Part::Whole), scope);
            MedianLoad {
                range: CaseLoad { index: range.index, name: range.name() },
                curve: &range.loads.curve,
                bounds: range.bounds(),
                value: self.read_curve(
                    &range.loads.curve,
                    CurveQuery::LoadExceededBy(range.bounds()),
                    half,
                    scope,
                ),
                frequency: self.graph.binary(Binary::Subtract, reached, beyond),
            }
        });
        let slot = load.map(|_| self.variable_slot(id, ""));
        let local = written
            .per_load
            .as_deref()
            .zip(slot.zip(load))
            .map(|(name, (slot, load))| (name, self.graph.slot(slot, load.value)));
        let context = Context { locals: local.as_slice(), ..self.context(scope) };
        let (mut roots, mut parameters, mut laws) = (Vec::new(), Vec::new(), Vec::new());
        for (at, number) in written.numbers.iter().enumerate() {
            let subject = || format!("an input of the stability analysis `{id}`");
            roots.push(match number {
                Number::Condition(formula) => self.formula(formula, Want::Condition, context),
                Number::Input(quantity) => self.quantity(quantity, Rule::Finite, &subject, context),
                Number::Plain(formula) => {
                    let node = self.formula(formula, Want::Number, context);
                    self.check(node, Rule::Finite, formula.place(), &subject, context);
                    node
                }
                Number::Random(quantity) => {
                    let distribution = quantity.distribution.as_ref()?;
                    let (law, own) = self.distribution(distribution, context);
                    let value = if quantity.is_mean {
                        self.mean(distribution, law, &own)
                    } else {
                        self.formula(&quantity.formula, Want::Number, context)
                    };
                    self.check(value, Rule::Finite, quantity.place(), &subject, context);
                    parameters.extend(own);
                    laws.push((At(at), law));
                    value
                }
            });
            if let Some(input) = number
                .quantity()
                .filter(|_| load.is_some())
                .and_then(|it| self.inputs.get_mut(it.key.as_str()))
            {
                input.general = None;
            }
        }
        roots.extend(parameters);
        if !written.is_sound {
            return None;
        }
        let solver = self.solvers.entry(id).or_insert_with(|| Arc::new(Solver::new(written, laws))).clone();
        let doubtful = |(at, soil): (usize, &qra_ground::SoilLayout)| {
            let is_drawn = |it: &Property| self.rests_on_draws(&[roots[soil.properties[*it as usize].0]]);
            Some((at, Property::ALL.into_iter().filter(|it| *it != Property::UnitWeight).find(is_drawn)?))
        };
        let uncertain_strengths = written.layout.soils.iter().enumerate().filter_map(doubtful).collect();
        let (response, arguments, at_point) = self.response(&solver, written, roots, slot.zip(range));

        let function = self.function(format!("stability {id}"), || solver.clone());
        self.note_argument_places(function, written);
        let factor = self.graph.call(function, &at_point);
        let loads = load.map(|it| format!(" for the loads {}", it.range.name)).unwrap_or_default();
        self.check(
            factor,
            Rule::Finite,
            written.place(Part::Whole),
            &|| format!("the stability analysis `{id}`{loads}"),
            context,
        );
        let Scope { option, hazard, .. } = scope;
        self.stability.push(StabilityCase {
            id,
            option,
            hazard,
            load,
            solver,
            arguments: at_point,
            readings: Vec::new(),
            uncertain: None,
            queries: Vec::new(),
            uncertain_strengths,
            by_load: None,
        });
        Some(Slope { case: self.stability.len() - 1, response: Arc::new(response), arguments })
    }
}
