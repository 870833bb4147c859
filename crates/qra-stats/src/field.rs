//! Random fields on a grid.

use crate::Stream;

/// A field of standard normal scores whose correlation is exp(−|dx|/lx − |dy|/ly).
///
/// That correlation is a Markov chain along each axis, so a field is drawn exactly, with one number for each cell.
#[derive(Debug, Clone, Copy)]
pub struct Field {
    /// The cells in a row.
    pub columns: usize,
    /// The cells in a column.
    pub rows: usize,
    /// The correlation of two cells side by side.
    pub across: f64,
    /// The correlation of a cell with the one above it.
    pub down: f64,
}

impl Field {
    /// Draws `LANES` fields, row by row. Single precision doubles the lanes of a vector instruction.
    pub fn draw<const LANES: usize>(&self, stream: &mut Stream, cells: &mut Vec<[f32; LANES]>) {
        cells.resize(self.columns * self.rows, [0.0; LANES]);
        let link = |is_first: bool, correlation: f64| {
            if is_first {
                (0.0, 1.0)
            } else {
                (correlation as f32, (1.0 - correlation * correlation).sqrt() as f32)
            }
        };
        let (across, mut noise) = (link(false, self.across), vec![[0.0; LANES]; self.columns]);
        for row in 0..self.rows {
            stream.fill_normal(noise.as_flattened_mut());
            let (down, mut along) = (link(row == 0, self.down), [0.0; LANES]);
            for (column, noise) in noise.iter().enumerate() {
                let (kept, fresh) = if column == 0 { (0.0, 1.0) } else { across };
                along = std::array::from_fn(|lane| kept * along[lane] + fresh * noise[lane] as f32);
                let before = cells[row.saturating_sub(1) * self.columns + column];
                cells[row * self.columns + column] =
                    std::array::from_fn(|lane| down.0 * before[lane] + down.1 * along[lane]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_cells_have_the_correlation_of_their_distance() {
        let (field, mut stream) =
            (Field { columns: 5, rows: 4, across: 0.9, down: 0.6 }, Stream::new(1, "field", 0));
        let (mut cells, mut sums) = (Vec::<[f32; 16]>::new(), [0.0; 20]);
        for _ in 0..5000 {
            field.draw(&mut stream, &mut cells);
            for (sum, cell) in sums.iter_mut().zip(&cells) {
                *sum += cell.iter().zip(cells[6]).map(|(a, b)| f64::from(a * b)).sum::<f64>() / 80_000.0;
            }
        }
        for (at, sum) in (0_i32..).zip(sums) {
            let expected = 0.9_f64.powi((at % 5 - 1).abs()) * 0.6_f64.powi((at / 5 - 1).abs());
            assert!((sum / expected - 1.0).abs() < 0.04, "{at}: {sum}, not {expected}");
        }
    }
}
