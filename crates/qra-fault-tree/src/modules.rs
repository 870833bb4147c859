//! Modules: parts of a circuit that share no event with the rest, and so can be solved alone.

use rustc_hash::FxHashMap;

use crate::circuit::{Circuit, Edge, Kind};

/// Simplifying further rarely finds anything.
const ROUNDS: usize = 8;

impl Circuit {
    pub(crate) fn simplified(mut self) -> Self {
        let size = |circuit: &Self| {
            let used = circuit.nodes.iter().zip(circuit.uses()).filter(|(_, uses)| *uses > 0);
            used.map(|(node, _)| node.inputs.len()).sum::<usize>()
        };
        for _ in 0..ROUNDS {
            let before = size(&self);
            self = self.coalesced().factored().coalesced().grouped();
            if size(&self) == before {
                break;
            }
        }
        self
    }

    /// Whether each node is an event or the top of a module, by the visiting times of Dutuit and Rauzy
    /// (1996): all that lies under a module is visited only between entering and leaving it.
    pub(crate) fn independent(&self) -> Vec<bool> {
        let count = self.nodes.len();
        let (mut entered, mut left, mut last) = (vec![0; count], vec![0; count], vec![0; count]);
        let mut pending = vec![(self.top.node(), false)];
        let mut clock = 0_usize;
        while let Some((node, leaving)) = pending.pop() {
            clock += 1;
            last[node] = clock;
            if leaving {
                left[node] = clock;
            } else if entered[node] == 0 {
                entered[node] = clock;
                pending.push((node, true));
                pending.extend(self.nodes[node].inputs.iter().map(|input| (input.node(), false)));
            }
        }
        let mut spans: Vec<(usize, usize)> = Vec::with_capacity(count);
        let mut independent = Vec::with_capacity(count);
        for (index, node) in self.nodes.iter().enumerate() {
            let below = node.inputs.iter().map(|input| spans[input.node()]);
            let (earliest, latest) = below.fold((usize::MAX, 0), |a, b| (a.0.min(b.0), a.1.max(b.1)));
            independent.push(earliest > entered[index] && latest < left[index]);
            spans.push((earliest.min(entered[index]), latest.max(last[index])));
        }
        independent
    }

    /// Independent inputs that always appear together, in ANDs alone, become one module.
    fn grouped(&self) -> Self {
        let (uses, independent) = (self.uses(), self.independent());
        let mut parents: FxHashMap<Edge, Vec<usize>> = FxHashMap::default();
        for (index, node) in
            self.nodes.iter().enumerate().filter(|(index, node)| uses[*index] > 0 && node.kind == Kind::And)
        {
            for &input in node.inputs.iter().filter(|input| independent[input.node()]) {
                parents.entry(input).or_default().push(index);
            }
        }
        let mut companies: FxHashMap<&[usize], Vec<Edge>> = FxHashMap::default();
        for (&input, parents) in parents.iter().filter(|(input, parents)| parents.len() == uses[input.node()])
        {
            companies.entry(parents).or_default().push(input);
        }
        let mut company_of: FxHashMap<Edge, &[Edge]> = FxHashMap::default();
        for company in companies.values_mut() {
            company.sort_unstable();
            company_of.extend(company.iter().map(|&member| (member, &company[..])));
        }
        self.rewritten(|out, node, edges| {
            let stand_in = |input: &Edge| match company_of.get(input) {
                Some(company) if company[0] != *input => None,
                Some(company) => Some(out.and(company.iter().map(|member| member.through(edges)).collect())),
                None => Some(input.through(edges)),
            };
            node.iter().filter_map(stand_in).collect()
        })
    }

    /// Takes out what alternatives have in common: (a and b) or (a and c) becomes a and (b or c).
    fn factored(&self) -> Self {
        let uses = self.uses();
        self.rewritten(|out, node, edges| {
            let sole = |input: &Edge| {
                uses[input.node()] == 1 && input.is_negated() && self.nodes[input.node()].kind == Kind::And
            };
            let mut inputs: Vec<Option<Edge>> = node.iter().map(|input| Some(input.through(edges))).collect();
            let mut holders: FxHashMap<Edge, Vec<usize>> = FxHashMap::default();
            for (at, _) in node.iter().enumerate().filter(|(_, input)| sole(input)) {
                let edge = node[at].through(edges);
                if edge.is_negated() && out.nodes[edge.node()].kind == Kind::And {
                    out.nodes[edge.node()]
                        .inputs
                        .iter()
                        .for_each(|&inner| holders.entry(inner).or_default().push(at));
                }
            }
            let mut holders: Vec<(Edge, Vec<usize>)> =
                holders.into_iter().filter(|(_, at)| at.len() > 1).collect();
            holders.sort_unstable_by_key(|(common, at)| (std::cmp::Reverse(at.len()), *common));
            let mut taken = vec![false; node.len()];
            for (common, mut at) in holders {
                at.retain(|&at| !taken[at]);
                if at.len() > 1 {
                    let mut rests = Vec::new();
                    for edge in at.iter().filter_map(|&at| inputs[at].take()) {
                        let rest = out.nodes[edge.node()]
                            .inputs
                            .iter()
                            .copied()
                            .filter(|&inner| inner != common)
                            .collect();
                        rests.push(out.and(rest));
                    }
                    let any = out.or(rests);
                    inputs[at[0]] = Some(!out.and(vec![common, any]));
                    at.iter().for_each(|&at| taken[at] = true);
                }
            }
            inputs.into_iter().flatten().collect()
        })
    }

    /// A copy in which `rewrite` gives each AND its new inputs, from its old ones and the new edge of each
    /// old node.
    fn rewritten(&self, mut rewrite: impl FnMut(&mut Self, &[Edge], &[Edge]) -> Vec<Edge>) -> Self {
        let mut out = Self::empty();
        let mut edges = Vec::with_capacity(self.nodes.len());
        for (node, uses) in self.nodes.iter().zip(self.uses()) {
            let (kind, inputs) = match node.kind {
                _ if uses == 0 => (Kind::False, Vec::new()),
                Kind::And => (Kind::And, rewrite(&mut out, &node.inputs, &edges)),
                kind => (kind, node.inputs.iter().map(|input| input.through(&edges)).collect()),
            };
            edges.push(out.gate(kind, inputs));
        }
        out.top = self.top.through(&edges);
        out
    }
}

/// One module on its own. Its variables are numbered first, then its gates, each after its inputs.
pub(crate) struct Module {
    /// The circuit's node for each variable: an event, or the top of another module.
    pub variables: Vec<usize>,
    pub gates: Vec<(Kind, Vec<Edge>)>,
}

impl Module {
    /// A variable is negated, if need be, so that it is false when no event occurs. Cut sets can then be put
    /// together from those of the modules, even under a NOT.
    pub(crate) fn under(circuit: &Circuit, top: usize, independent: &[bool], at_rest: &[bool]) -> Self {
        let mut seen = rustc_hash::FxHashSet::from_iter([top]);
        let (mut gates, mut variables, mut next) = (vec![top], Vec::new(), 0);
        while let Some(&gate) = gates.get(next) {
            for node in
                circuit.nodes[gate].inputs.iter().map(|input| input.node()).filter(|&node| seen.insert(node))
            {
                if independent[node] { &mut variables } else { &mut gates }.push(node);
            }
            next += 1;
        }
        gates.sort_unstable();
        let local: FxHashMap<usize, usize> = variables.iter().chain(&gates).copied().zip(0..).collect();
        let renumber = |input: &Edge| {
            let turned = independent[input.node()] && at_rest[input.node()];
            Edge::to(local[&input.node()]).negated_if(input.is_negated() != turned)
        };
        let gates = gates
            .iter()
            .map(|&gate| &circuit.nodes[gate])
            .map(|node| (node.kind, node.inputs.iter().map(renumber).collect()));
        Self { gates: gates.collect(), variables }
    }

    pub(crate) fn size(&self) -> usize {
        self.variables.len() + self.gates.len()
    }

    /// None for a variable.
    pub(crate) fn inputs(&self, node: usize) -> &[Edge] {
        node.checked_sub(self.variables.len()).map_or(&[], |gate| &self.gates[gate].1)
    }

    /// Whether no variable's occurrence can ever prevent the top, which is the last gate, negated if
    /// `turned`.
    pub(crate) fn is_coherent(&self, turned: bool) -> bool {
        // For each node: whether it can rise, and whether it can fall, as a variable rises.
        let mut moves = vec![(true, false); self.variables.len()];
        for (kind, inputs) in &self.gates {
            let each = inputs.iter().map(|input| (moves[input.node()], input.is_negated()));
            let each =
                each.map(|((rises, falls), negated)| if negated { (falls, rises) } else { (rises, falls) });
            moves.push(each.fold((*kind == Kind::Xor, *kind == Kind::Xor), |a, b| (a.0 | b.0, a.1 | b.1)));
        }
        moves.last().is_none_or(|&(rises, falls)| !if turned { rises } else { falls })
    }
}
