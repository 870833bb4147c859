//! Curves to nodes.

use std::sync::Arc;

use qra_expr::Node;
use qra_functions::curve::{Integral, Query, Reading, Recipe, Soundness};
use qra_graph::{CompiledCurve, Rule};
use qra_hazard::Interpolation;
use qra_model::CurveForm;

use crate::compiler::Compiler;
use crate::context::Scope;
use crate::expression::Want;

impl<'p> Compiler<'p> {
    /// None after an error.
    pub(super) fn curve(
        &mut self,
        id: &'p str,
        is_fragility: bool,
        scope: Scope<'p>,
    ) -> Option<CompiledCurve> {
        if let Some(known) = self.curves.get(&(id, is_fragility, scope)) {
            return known.clone();
        }
        let written = if is_fragility { &self.project.fragilities } else { &self.project.curves }.get(id)?;
        let mut compiled = None;
        self.unless_circular(&format!("curves.{is_fragility}.{id}"), id, &written.place, |compiler| {
            compiled = compiler.compile_curve(id, written, is_fragility, scope);
            compiler.always
        });
        self.curves.entry((id, is_fragility, scope)).or_insert(compiled).clone()
    }

    fn compile_curve(
        &mut self,
        id: &str,
        written: &'p qra_model::Curve,
        is_fragility: bool,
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
                (Recipe::Points { count: table.len(), interpolation, extrapolate }, Vec::new(), &table[..])
            }
            CurveForm::Distribution(distribution) => {
                let (law, parameters) = self.distribution(distribution, context);
                (Recipe::Law(law), parameters, &[][..])
            }
            CurveForm::Rated(other, table) => {
                let mut other = self.curve(other, false, scope)?;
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
                .get(&format!("sound false {other}"))
                .map_or_else(Vec::new, |other| self.argument_places[other].clone()),
            CurveForm::Distribution(distribution) => vec![distribution.place.clone(); arguments.len()],
            CurveForm::Points(..) => Vec::new(),
        };
        places.extend(table.iter().map(|formula| formula.place().clone()));
        arguments.extend(table.iter().map(|formula| self.formula(formula, Want::Number, context)));

        let recipe = Arc::new(recipe);
        let function = self.function(format!("sound {is_fragility} {id}"), || {
            Arc::new(Soundness { recipe: recipe.clone(), is_fragility })
        });
        let sound = self.graph.call(function, &arguments);
        self.places.insert(sound, places.first().unwrap_or(&written.place).clone());
        self.argument_places.insert(function, places);
        self.check(sound, Rule::Finite, &written.place, &|| format!("the curve `{id}`"), context);
        arguments.push(sound);
        Some(CompiledCurve { recipe, arguments })
    }

    pub(super) fn read_curve(&mut self, id: &'p str, query: Query, x: Node, scope: Scope<'p>) -> Node {
        let Some(CompiledCurve { recipe, mut arguments }) =
            self.curve(id, matches!(query, Query::Fragility), scope)
        else {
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

    pub(super) fn integral(
        &mut self,
        hazard_id: &'p str,
        fragility_id: &'p str,
        scope: Scope<'p>,
    ) -> Option<Node> {
        let (hazard, fragility) =
            (self.curve(hazard_id, false, scope)?, self.curve(fragility_id, true, scope)?);
        let integral = Integral {
            hazard: (hazard_id.to_owned(), hazard.recipe),
            fragility: (fragility_id.to_owned(), fragility.recipe),
            is_adaptive: self.project.has(qra_model::Correction::AdaptiveFailureFrequency),
        };
        let function =
            self.explained_function(format!("integral {hazard_id:?} {fragility_id:?}"), || integral);
        Some(self.graph.call(function, &[hazard.arguments, fragility.arguments].concat()))
    }
}
