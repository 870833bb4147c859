//! A programme's works over the years. What one year leaves unspent is carried over, so a large work waits until
//! enough has been set aside.

use qra_results::{Work, Year, record};

/// The first year by whose end so much can have been spent.
pub(crate) fn year_of(spent: f64, yearly_budget: f64) -> usize {
    ((spent / yearly_budget * (1.0 - 1e-12)).ceil() as usize).max(1)
}

/// `unacceptable` has the number of slopes that are so after each work.
pub(crate) fn years(works: &[Work], yearly_budget: Option<f64>, unacceptable: &[usize]) -> Vec<Year> {
    let mut done = 0;
    let year = |works: &[Work]| {
        let last = works.last()?;
        done += works.len();
        Some(record!(Year {
            year: last.year?,
            works: works.len(),
            capital_cost: works.iter().map(|it| it.capital_cost).sum(),
            carried_over: (yearly_budget? * last.year? as f64 - last.cumulative_cost).max(0.0),
            pll: last.remaining_pll,
            unacceptable: unacceptable[done - 1],
        }))
    };
    works.chunk_by(|a, b| a.year == b.year).filter_map(year).collect()
}
