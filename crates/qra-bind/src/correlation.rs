//! Rank correlations, between uncertain inputs or between a limit state's random variables.

use qra_functions::limit_state::Correlated;
use qra_model::{Diagnostic, did_you_mean};

use crate::binder::Binder;

impl<'p> Binder<'p> {
    /// A correlation names a parameter, an event, or any uncertain input by its key.
    pub fn correlate_inputs(&mut self) {
        let written = &self.project.sampling.correlations;
        let keys: Vec<&'p str> =
            self.inputs.iter().filter(|(_, input)| input.draw.is_some()).map(|(&key, _)| key).collect();
        let names: Vec<&str> = keys
            .iter()
            .map(|key| {
                ["parameters.", "events."].iter().find_map(|table| key.strip_prefix(table)).unwrap_or(key)
            })
            .collect();
        for correlation in written.iter().filter(|it| {
            it.between.iter().any(|name| names.iter().filter(|known| *known == name).count() > 1)
        }) {
            let error = Diagnostic::error("one of these is the name of both a parameter and an event");
            self.model.diagnostics.push(error.at(&correlation.place).hint("rename one of them"));
        }
        // A faulty distribution would be missing from the names, and has its own error.
        if !self.diagnostics.has_errors() {
            let pairs = self.correlations(written, &names, "uncertain input").unwrap_or_default();
            self.model.correlations =
                pairs.into_iter().filter_map(|pair| pair.renamed(|at| keys.get(at).copied())).collect();
        }
    }

    /// The pairs by their places among `names`; none if a name is unknown or the whole is impossible.
    pub(crate) fn correlations(
        &mut self,
        written: &[qra_model::Correlation],
        names: &[&str],
        what: &str,
    ) -> Option<Vec<Correlated<usize>>> {
        let mut pairs = Vec::new();
        for correlation in written {
            let [a, b] = correlation.between.each_ref().map(|name| {
                names.iter().position(|known| known == name).or_else(|| {
                    let error = Diagnostic::error(format!("there is no {what} `{name}` to correlate"))
                        .at(&correlation.place);
                    self.diagnostics.push(error.hint(did_you_mean(name, names.iter().copied())));
                    None
                })
            });
            pairs.push(a.zip(b).map(|(first, second)| Correlated { first, second, rank: correlation.rank }));
        }
        let pairs: Vec<_> = pairs.into_iter().collect::<Option<_>>()?;
        let Err(impossible) = qra_stats::Correlation::of_ranks(names.len(), &Correlated::triples(&pairs))
        else {
            return Some(pairs);
        };
        let involved = pairs
            .iter()
            .zip(written)
            .filter(|(pair, _)| [pair.first, pair.second].iter().all(|it| impossible.variables.contains(it)));
        let (listed, places): (Vec<_>, Vec<_>) = involved
            .map(|(_, it)| {
                (format!("`{}` with `{}` at {}", it.between[0], it.between[1], it.rank), &it.place)
            })
            .unzip();
        let error = Diagnostic::error(format!(
            "the correlation matrix is impossible: no variables can have {}",
            listed.join(", and ")
        ));
        self.diagnostics.push(
            places
                .first()
                .into_iter()
                .fold(error, |error, place| error.at(place))
                .hint("a pair that is not listed has a correlation of 0; list it, or weaken the others"),
        );
        None
    }
}
