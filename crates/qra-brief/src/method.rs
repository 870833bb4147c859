//! The methods among which a project may choose.

use serde::Serialize;

/// The ways to find the probability that an expression fails.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Method {
    /// The first-order reliability method.
    Form,
    /// Plain random samples.
    MonteCarlo,
    /// Samples around FORM's design point.
    ImportanceSampling,
}

/// How the probabilities of several modes are made into those of one failure.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum ModeRule {
    /// Each is scaled by the union over the sum.
    CommonCause,
    /// The mode that fails at the lowest load counts.
    WeakestFirst,
    /// Each is scaled by the largest over the sum.
    LowerBound,
    /// They exclude each other already, and stay as they are.
    Exclusive,
}

/// How the losses of modes that occur together make one loss.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum JointLoss {
    /// They are added.
    Sum,
    /// Their mean is taken.
    Average,
    /// The largest counts.
    Maximum,
    /// The least counts.
    Minimum,
}
