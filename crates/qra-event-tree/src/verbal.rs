//! Judged probabilities in words.

/// The scale that Scott and Fiedler adapt from Vick (2002).
pub const VERBAL_PROBABILITIES: [(&str, f64); 5] = [
    ("virtually impossible", 0.01),
    ("very unlikely", 0.1),
    ("equally likely", 0.5),
    ("very likely", 0.9),
    ("virtually certain", 0.99),
];

/// The Bureau of Reclamation's scale of 2012, second-hand. It gives some of the same words other numbers.
pub const RECLAMATION_PROBABILITIES: [(&str, f64); 7] = [
    ("virtually impossible", 0.001),
    ("very unlikely", 0.01),
    ("unlikely", 0.1),
    ("neutral", 0.5),
    ("likely", 0.9),
    ("very likely", 0.99),
    ("virtually certain", 0.999),
];
