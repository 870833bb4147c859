//! An event tree drawn as a tree, a page at a time.

use qra_results::{Hazard, Question, Scenario, Tree};
use qra_stats::{deaths, scientific, significant};

use crate::canvas::{Canvas, Pen, Type, WIDTH, draw, rectangle};
use crate::style::{FAINT, INK, MUTED, Style, tint};

/// A larger tree is drawn only this far; nobody reads more pages of it.
const MAX_DRAWN_SCENARIOS: usize = 400;

const ROWS_PER_PAGE: usize = 40;
const QUESTIONS_PER_PAGE: usize = 6;
const MAX_PAGES: usize = 30;
const HEAD: f64 = 32.0;
/// The stub from which the first question branches.
const ROOT: f64 = 16.0;
/// The right edges of the columns of results, and their headings.
const RESULTS: [(f64, &str); 4] = [
    (WIDTH - 134.0, "No."),
    (WIDTH - 90.0, "Frequency per year"),
    (WIDTH - 45.0, "Deaths N"),
    (WIDTH - 1.0, "PLL per year"),
];
const TREE_END: f64 = WIDTH - 152.0;
const LABEL: Type = Type::new(7.5);

/// One page of a drawn tree.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct TreePage {
    /// The drawing.
    pub svg: String,
    /// The numbers of its first and last scenarios.
    pub scenarios: (usize, usize),
    /// The numbers of its first and last questions, if it does not have them all.
    pub questions: Option<(usize, usize)>,
}

/// The pages of a hazard's tree; none if the tree has no questions.
pub fn event_tree(hazard: &Hazard, tree: &Tree, style: &Style) -> Vec<TreePage> {
    let questions = &tree.questions;
    let across = questions.len().div_ceil(questions.len().div_ceil(QUESTIONS_PER_PAGE).max(1)).max(1);
    let most =
        MAX_DRAWN_SCENARIOS / if hazard.scenarios.len() > qra_results::MANY_SCENARIOS { 10 } else { 1 };
    let mut rest = &hazard.scenarios[..hazard.scenarios.len().min(most)];
    let mut pages = Vec::new();
    while !rest.is_empty() && pages.len() < MAX_PAGES {
        let (rows, after) = rest.split_at(page_break(rest, questions));
        for first in (0..questions.len()).step_by(across) {
            let last = (first + across).min(questions.len());
            let row = (546.0 / rows.len() as f64).min(17.0);
            let height = HEAD + row * rows.len() as f64 + 7.0;
            let svg = draw(style, height, |canvas| {
                let edges = column_edges(canvas, rows, &questions[first..last]);
                Page { canvas, questions, first, edges, row }.draw(hazard, rows);
                height
            });
            let scenarios = (rows[0].number, rows[rows.len() - 1].number);
            pages.push(TreePage {
                svg,
                scenarios,
                questions: (across < questions.len()).then_some((first + 1, last)),
            });
        }
        rest = after;
    }
    pages
}

fn branch<'s>(scenario: &'s Scenario, question: &Question) -> Option<(&'s str, f64)> {
    let (index, _, answer) = scenario.path.get_full(question.id.as_str())?;
    Some((answer, scenario.branches[index]))
}

/// How many questions two scenarios answer alike before they part.
fn shared(a: &Scenario, b: &Scenario, questions: &[Question]) -> usize {
    questions.iter().take_while(|question| branch(a, question) == branch(b, question)).count()
}

/// Where to end a page: as near the root as can be, in its second half.
fn page_break(rows: &[Scenario], questions: &[Question]) -> usize {
    if rows.len() <= ROWS_PER_PAGE {
        return rows.len();
    }
    let breaks = (ROWS_PER_PAGE / 2..=ROWS_PER_PAGE).rev();
    breaks.min_by_key(|&at| shared(&rows[at - 1], &rows[at], questions)).unwrap_or(ROWS_PER_PAGE)
}

fn branch_pen(is_possible: bool) -> Pen {
    if is_possible { Pen::solid(INK, 0.7) } else { Pen::solid(FAINT, 0.5) }
}

fn probability_label(probability: f64) -> String {
    let text = significant(probability);
    if text == "1.00" && probability < 1.0 {
        ">0.999".into()
    } else if text.contains('×') || !text.contains('.') {
        text
    } else {
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    }
}

/// The left edge of each question's column, and the right edge of the last. Room goes where it is needed.
fn column_edges(canvas: &Canvas, rows: &[Scenario], questions: &[Question]) -> Vec<f64> {
    let need = |question: &Question| {
        let branches = rows.iter().filter_map(|scenario| branch(scenario, question));
        let labels = branches.map(|(answer, p)| {
            canvas.width(answer, LABEL) + canvas.width(&probability_label(p), LABEL) + 12.0
        });
        let words = question.title.split(' ').map(|word| canvas.width(word, LABEL.bold()) + 7.0);
        labels.chain(words).fold(38.0, f64::max).min(110.0)
    };
    let needs: Vec<f64> = questions.iter().map(need).collect();
    let scale = (TREE_END - ROOT) / needs.iter().sum::<f64>();
    let edges =
        needs.iter().scan(ROOT, |edge, need| Some(*edge + need * scale).inspect(|next| *edge = *next));
    [ROOT].into_iter().chain(edges).collect()
}

struct Page<'c, 'a> {
    canvas: &'c Canvas<'a>,
    questions: &'c [Question],
    /// The index of the first question on this page.
    first: usize,
    edges: Vec<f64>,
    row: f64,
}

impl Page<'_, '_> {
    fn y(&self, row: usize) -> f64 {
        HEAD + 3.0 + (row as f64 + 0.75) * self.row
    }

    fn draw(&self, hazard: &Hazard, rows: &[Scenario]) {
        let canvas = self.canvas;
        let heading = LABEL.bold().colour(canvas.accent);
        canvas.fill(&rectangle((0.0, 0.0), (WIDTH, HEAD)), tint(canvas.accent, 0.09));
        for (question, edges) in self.questions[self.first..].iter().zip(self.edges.windows(2)) {
            canvas.lines(
                &canvas.wrap(&question.title, edges[1] - edges[0] - 5.0, 3, heading),
                (edges[0] + 3.0, HEAD / 2.0),
                heading,
            );
        }
        for (right, title) in RESULTS {
            canvas.lines(
                &canvas.wrap(title, if title.len() > 8 { 40.0 } else { 26.0 }, 2, heading),
                (right - 1.0, HEAD / 2.0),
                heading.right(),
            );
        }
        let has_small_losses = rows.iter().any(|scenario| deaths(scenario.fatalities).contains('×'));
        for (index, scenario) in rows.iter().enumerate() {
            let y = self.y(index);
            if scenario.pll > 0.0 {
                let half = self.row / 2.0 - 0.5;
                canvas.fill(
                    &rectangle((TREE_END + 2.0, y - half), (WIDTH, y + half)),
                    tint(canvas.accent, 0.09),
                );
            }
            let figures = [
                scenario.number.to_string(),
                scientific(scenario.frequency),
                if has_small_losses { scientific(scenario.fatalities) } else { deaths(scenario.fatalities) },
                scientific(scenario.pll),
            ];
            let set = LABEL.right().colour(if scenario.frequency > 0.0 { INK } else { MUTED });
            figures
                .iter()
                .zip(RESULTS)
                .for_each(|(figure, (right, _))| canvas.text(figure, (right - 1.0, y), set));
        }

        let mut start = 0;
        for group in rows.chunk_by(|a, b| shared(a, b, self.questions) >= self.first) {
            let y = self.subtree(group, start, 0);
            let stub = Pen::solid(INK, 0.7);
            if self.first == 0 {
                canvas.line(&[(11.0, y), (ROOT, y)], stub);
                let room = 2.0 * (y - HEAD).min(self.y(rows.len()) - self.row / 2.0 - y);
                let label = format!("{} per year", scientific(hazard.frequency));
                if canvas.width(&label, heading) < room {
                    canvas.text(&label, (5.0, y), heading.centred().upright());
                }
            } else {
                canvas.line(&[(0.0, y), (ROOT, y)], stub.dashed(2.0, 2.0));
            }
            start += group.len();
        }
    }

    /// Draws the branches of `rows` from a column on, and gives the y at which they leave their parent.
    fn subtree(&self, rows: &[Scenario], start: usize, column: usize) -> f64 {
        let canvas = self.canvas;
        let Some(&[left, right]) = self.edges.get(column..column + 2) else {
            // Rows that part on a later page are tied together.
            let (top, bottom) = (self.y(start), self.y(start + rows.len() - 1));
            canvas.line(&[(TREE_END, top), (TREE_END, bottom)], Pen::solid(FAINT, 0.7));
            return (top + bottom) / 2.0;
        };
        let question = &self.questions[self.first + column];
        let (mut next, mut ys) = (start, Vec::new());
        for group in rows.chunk_by(|a, b| branch(a, question) == branch(b, question)) {
            let y = self.subtree(group, next, column + 1);
            let possible = group.iter().any(|scenario| scenario.probability > 0.0);
            canvas.line(&[(left, y), (right, y)], branch_pen(possible));
            if let Some((answer, probability)) = branch(&group[0], question) {
                let (set, figure) =
                    (LABEL.colour(if possible { INK } else { MUTED }), probability_label(probability));
                let room = right - left - 9.0 - canvas.width(&figure, set);
                canvas.text(
                    &canvas.shorten(&qra_wording::spaced(answer), room, set),
                    (left + 3.0, y - 5.0),
                    set,
                );
                canvas.text(&figure, (right - 3.0, y - 5.0), set.right());
            }
            next += group.len();
            ys.push(y);
        }
        let (top, bottom) = (ys[0], ys[ys.len() - 1]);
        let possible = rows.iter().any(|scenario| scenario.probability > 0.0);
        canvas.line(&[(left, top), (left, bottom)], branch_pen(possible));
        (top + bottom) / 2.0
    }
}
