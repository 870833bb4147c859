//! Section drawings to nodes.

use std::sync::Arc;

use qra_bind::Scope;
use qra_expr::Node;
use qra_functions::section::SectionGeometry;
use qra_graph::Rule;
use qra_model::Section;

use crate::compiler::Compiler;

impl<'p> Compiler<'p> {
    /// The arguments of [`SectionGeometry::new`].
    pub(super) fn section(&mut self, section: &'p Section) -> Vec<Node> {
        let context = self.context(Scope::default());
        let place = section.shadow_angle.as_ref().or(section.distance.as_ref());
        let given =
            [Some(&section.height), Some(&section.slope_angle), place, section.facility_height.as_ref()];
        let number = |quantity: Option<&'p qra_model::Quantity>| match quantity {
            Some(quantity) => self.quantity(
                quantity,
                Rule::NonNegative,
                &|| "each length and angle of a section".into(),
                context,
            ),
            None => self.graph.constant(0.0),
        };
        let arguments: Vec<Node> =
            given.into_iter().chain(section.travel_angles.iter().map(Some)).map(number).collect();
        let by_angle = section.shadow_angle.is_some();
        let sound = move |values: &[f64]| {
            SectionGeometry::new(values, by_angle).map(|_| 0.0).map_err(|error| error.to_string())
        };
        let function = self.function(format!("section {by_angle}"), || Arc::new(sound));
        let node = self.graph.call(function, &arguments);
        self.check(node, Rule::Finite, &section.place, &|| "the section".into(), context);
        arguments
    }
}
