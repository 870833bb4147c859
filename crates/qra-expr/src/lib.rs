//! The expression language.
//!
//! Text is [`parse`]d to an [`Expr`]. Its user binds the names and builds a [`Graph`], in which equal
//! sub-expressions are one node. A graph is evaluated once for a point estimate, or turned into a
//! [`Kernel`] that evaluates blocks of samples.
//!
//! A result that does not exist (a division by zero, the root of a negative number, an overflow) is NaN
//! or infinite and stays so through every operator, unless an `if` passes it by.
//! [`Graph::origin_of_undefined`] finds where it began.
//!
//! ```
//! use qra_expr::{Binary, Graph};
//!
//! let mut graph = Graph::default();
//! let (default, density) = (graph.constant(540.0), graph.constant(0.05));
//! let slot = graph.new_slot();
//! let area = graph.slot(slot, default);
//! let people = graph.binary(Binary::Multiply, area, density);
//! assert_eq!(graph.evaluate(&[], None)[people], 27.0);
//! assert_eq!(graph.evaluate(&[(slot, 100.0)], None)[people], 5.0);
//! ```

mod evaluate;
mod graph;
mod kernel;
mod lexer;
mod operator;
mod parser;
mod syntax;
mod syntax_error;

pub use evaluate::Values;
pub use graph::{Function, FunctionId, Graph, Node, Op, Slot, call_each};
pub use kernel::block::Block;
pub use kernel::{Kernel, Slots, Stage};
pub use operator::{Binary, Unary};
pub use parser::{MAX_DEPTH, is_name, parse};
pub use syntax::{Expr, ExprKind};
pub use syntax_error::SyntaxError;
