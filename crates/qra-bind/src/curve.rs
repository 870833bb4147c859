//! Curves to nodes.

use std::sync::Arc;

use qra_expr::Node;
use qra_functions::curve::{CurveKind, Integral, Named, Query, Reading, Recipe, Soundness};
use qra_functions::law::pairs;
use qra_graph::{CompiledCurve, Rule};
use qra_hazard::{Interpolation, PercentileCurve};
use qra_model::{Beyond, CurveForm, Diagnostic, Formula};

use crate::binder::Binder;
use crate::context::Scope;
use crate::expression::Want;
use crate::keys::CurveKey;

impl<'p> Binder<'p> {
    /// None after an error.
    pub fn curve(&mut self, id: &'p str, kind: CurveKind, scope: Scope<'p>) -> Option<CompiledCurve> {
        if let Some(known) = self.curves.get(&CurveKey { id, kind, scope }) {
            return known.clone();
        }
        let written = self.written_curves(kind).get(id)?;
        let mut compiled = None;
        self.unless_circular(&format!("curves.{kind:?}.{id}"), id, &written.place, |binder| {
            compiled = binder.compile_curve(id, written, kind, scope);
            binder.always
        });
        self.curves.entry(CurveKey { id, kind, scope }).or_insert(compiled).clone()
    }

    fn compile_curve(
        &mut self,
        id: &str,
        written: &'p qra_model::Curve,
        kind: CurveKind,
        scope: Scope<'p>,
    ) -> Option<CompiledCurve> {
        let (context, extrapolate) = (self.context(scope), written.extrapolate);
        let (recipe, mut arguments, table) = match written.form.as_ref()? {
            CurveForm::Points(table, interpolation) => {
                let interpolation = match interpolation.as_str() {
                    "log_linear" => Interpolation::LogLinear,
                    "log_log" => Interpolation::LogLog,
                    "normal" => Interpolation::Normal,
                    _ => Interpolation::Linear,
                };
                match &written.percentiles {
                    Some(spread) => {
                        let curve = self.percentile_curve(
                            written,
                            [&spread.low, table, &spread.high],
                            kind,
                            interpolation,
                        )?;
                        let rank = self.quantity(
                            &spread.rank,
                            Rule::Probability,
                            &|| "the percentile".into(),
                            context,
                        );
                        (Recipe::Percentiles { curve, interpolation, extrapolate }, vec![rank], &[][..])
                    }
                    None => (
                        Recipe::Points { count: table.len(), interpolation, extrapolate },
                        Vec::new(),
                        &table[..],
                    ),
                }
            }
            CurveForm::Distribution(distribution) => {
                let (law, parameters) = self.distribution(distribution, context);
                (Recipe::Law(law), parameters, &[][..])
            }
            CurveForm::Rated(other, table) => {
                let mut other = self.curve(other, CurveKind::Hazard, scope)?;
                other.arguments.pop();
                (
                    Recipe::Rated { other: other.recipe, count: table.len(), extrapolate },
                    other.arguments,
                    &table[..],
                )
            }
        };
        // A fault in the other curve or in a distribution is shown where that is, and so once.
        let mut places = match written.form.as_ref()? {
            CurveForm::Rated(other, _) => self
                .functions
                .get(&format!("sound {:?} {other}", CurveKind::Hazard))
                .map_or_else(Vec::new, |other| self.argument_places[other].clone()),
            CurveForm::Distribution(distribution) => vec![distribution.place.clone(); arguments.len()],
            CurveForm::Points(..) => vec![written.place.clone(); arguments.len()],
        };
        places.extend(table.iter().map(|formula| formula.place().clone()));
        arguments.extend(table.iter().map(|formula| self.formula(formula, Want::Number, context)));

        let recipe = Arc::new(match written.beyond {
            Some(beyond) => Recipe::Level { inner: Box::new(recipe), from_zero: beyond == Beyond::FromZero },
            None => recipe,
        });
        let function = self.function(format!("sound {kind:?} {id}"), || {
            Arc::new(Soundness { recipe: recipe.clone(), kind })
        });
        let sound = self.graph.call(function, &arguments);
        self.places.insert(sound, places.first().unwrap_or(&written.place).clone());
        self.argument_places.insert(function, places);
        self.check(sound, Rule::Finite, &written.place, &|| format!("the curve `{id}`"), context);
        arguments.push(sound);
        Some(CompiledCurve { recipe, arguments })
    }

    fn percentile_curve(
        &mut self,
        written: &qra_model::Curve,
        tables: [&Vec<Formula>; 3],
        kind: CurveKind,
        interpolation: Interpolation,
    ) -> Option<PercentileCurve> {
        let numbers = tables.map(|it| it.iter().map(Formula::as_number).collect::<Option<Vec<_>>>());
        let found = match (numbers.map(|it| it.as_deref().map(pairs)), kind) {
            ([Some(low), Some(middle), Some(high)], CurveKind::Hazard) => {
                PercentileCurve::of_hazard([low, middle, high], interpolation, written.extrapolate)
                    .map_err(|it| it.to_string())
            }
            ([Some(low), Some(middle), Some(high)], CurveKind::Fragility) => {
                let level = written.beyond.map(|it| it == Beyond::FromZero);
                PercentileCurve::of_fragility([low, middle, high], interpolation, level)
                    .map_err(|it| it.to_string())
            }
            _ => Err("the points of percentiles must be plain numbers".to_owned()),
        };
        found.map_err(|why| self.fail(Diagnostic::error(why).at(&written.place))).ok()
    }

    pub(crate) fn read_curve(&mut self, id: &'p str, query: Query, x: Node, scope: Scope<'p>) -> Node {
        let kind = if matches!(query, Query::Fragility) { CurveKind::Fragility } else { CurveKind::Hazard };
        let Some(CompiledCurve { recipe, mut arguments }) = self.curve(id, kind, scope) else {
            return self.graph.invalid();
        };
        arguments.push(x);
        let function = self.explained_function(format!("{query:?} {id}"), || Reading {
            id: id.to_owned(),
            recipe,
            query,
        });
        self.graph.call(function, &arguments)
    }

    pub(crate) fn integral(
        &mut self,
        hazard_id: &'p str,
        fragility_id: &'p str,
        scope: Scope<'p>,
    ) -> Option<Node> {
        let (hazard, fragility) = (
            self.curve(hazard_id, CurveKind::Hazard, scope)?,
            self.curve(fragility_id, CurveKind::Fragility, scope)?,
        );
        let integral = Integral {
            hazard: Named { id: hazard_id.to_owned(), recipe: hazard.recipe },
            fragility: Named { id: fragility_id.to_owned(), recipe: fragility.recipe },
            is_adaptive: self.project.has(qra_model::Correction::AdaptiveFailureFrequency),
        };
        let function =
            self.explained_function(format!("integral {hazard_id:?} {fragility_id:?}"), || integral);
        Some(self.graph.call(function, &[hazard.arguments, fragility.arguments].concat()))
    }
}
